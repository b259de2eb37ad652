"""Describe the columns of an exported table. The files' headers and their explanation are both made from this."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from assets.text import N_, _
from biomech.assessment.findings import STANDARD_MOVEMENTS
from biomech.assessment.grading import ITEMS, Part
from biomech.sides import Side

PLACEHOLDERS: dict[str, Sequence[str]] = {
    "REGION": [item.subject for item in ITEMS if item.part is Part.REST],
    "MOVEMENT": STANDARD_MOVEMENTS,
    "SIDE": tuple(Side),
}
LEGEND = N_(
    "SIDE is left or right, the patient's own. MOVEMENT is brow, eye, smile, snarl or pucker. "
    "REGION is eye, cheek or mouth. What is unknown is empty, never 0."
)


@dataclass(frozen=True)
class Columns:
    """Describes one column, or several that differ only in the `PLACEHOLDERS` of their names."""

    patterns: str  # separated by spaces
    meaning: str  # with the unit
    empty: str = ""  # when a cell is empty, if ever

    @property
    def names(self) -> list[str]:
        """List the columns' names, with every placeholder filled in every way."""
        return [
            "_".join(words)
            for pattern in self.patterns.split()
            for words in product(*(PLACEHOLDERS.get(word, [word]) for word in pattern.split("_")))
        ]

    @property
    def explanation(self) -> str:
        """Say what the columns hold and when they are empty, in the language in use."""
        return f"{_(self.meaning)} {_(self.empty)}" if self.empty else _(self.meaning)


def header_of(table: Sequence[Columns]) -> tuple[str, ...]:
    return tuple(name for columns in table for name in columns.names)


WHOSE = Columns(
    "code name",
    N_("The patient's code and name."),
    N_("Empty for a guest or a simulated face. The name is also empty if none was given."),
)
SIMULATED = Columns("simulated", N_("True if the face was simulated. Such a row is never a patient's."))
AT_HOME = Columns(
    "at_home",
    N_("True if it was done at home, unsupervised and with another camera. Do not compare millimetres across places."),
)
MEASURE_VERSION = Columns(
    "measure_version", N_("The version of Mimique's way of measuring. Do not compare millimetres across versions.")
)
