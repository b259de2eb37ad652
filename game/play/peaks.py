"""The most that each side has done in one repetition."""

from collections.abc import Sequence
from dataclasses import dataclass

from biomech.arrays import Array
from biomech.measures._hidden import hidden_sides
from biomech.measures.movement import Covered
from biomech.muscles.network import NAMES, MuscleState
from biomech.sides import Side, Sides, each_side
from biomech.surrogate.muscles import GROUP_NAMES
from game.clinic.results import Repetition


@dataclass(frozen=True)
class Peaks:
    excursion_mm: Sides[float]
    synkinesis_mm: Sides[float]
    muscles: Sides[MuscleState | None]  # each side's at its own furthest
    covered: Covered = Covered()  # at any time in it

    def raised_to(self, now: "Peaks") -> "Peaks":
        muscles = each_side(
            lambda side: (now if now.excursion_mm[side] > self.excursion_mm[side] else self).muscles[side]
        )
        return Peaks(
            highest(self.excursion_mm, now.excursion_mm),
            highest(self.synkinesis_mm, now.synkinesis_mm),
            muscles,
            self.covered | now.covered,
        )

    def repetition(self, side: Side | None, time_s: float) -> Repetition:
        left, right = self.muscles.both
        strains = _by_name(NAMES, left.strains, right.strains, self.covered) if left and right else None
        activations = (
            _by_name(GROUP_NAMES, left.activations, right.activations, self.covered) if left and right else None
        )
        synkinesis_mm = None if self.covered.eyes else self.synkinesis_mm
        return Repetition(side, time_s, self.excursion_mm, synkinesis_mm, strains, activations)


def highest(first: Sides[float], second: Sides[float]) -> Sides[float]:
    return each_side(lambda side: max(first[side], second[side]))


def _by_name(names: Sequence[str], left: Array, right: Array, covered: Covered) -> dict[str, Sides[float]]:
    """Pair each side's own column, leaving out the muscles that a cover hides."""
    pairs = zip(names, map(Sides, left[:, 0].round(4).tolist(), right[:, 1].round(4).tolist()), strict=True)
    return {name: pair for name, pair in pairs if not hidden_sides(name, covered)}
