"""Track the most that each side has done in one repetition."""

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
    """Holds each side's largest excursion and synkinesis in a repetition, and its muscles at that excursion."""

    excursion_mm: Sides[float]
    synkinesis_mm: Sides[float]
    muscles: Sides[MuscleState | None]  # for each side, the state when that side had moved furthest
    covered: Covered = Covered()  # whatever was covered at any time in the repetition

    def raised_to(self, now: "Peaks") -> "Peaks":
        """Return these peaks, raised wherever `now` is higher."""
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
        """Return the record of a repetition with these peaks, leaving out whatever a cover hid."""
        left, right = self.muscles.both
        strains = activations = None
        if left and right:
            strains = _by_name(NAMES, left.strains, right.strains, self.covered)
            activations = _by_name(GROUP_NAMES, left.activations, right.activations, self.covered)
        synkinesis_mm = None if self.covered.eyes else self.synkinesis_mm
        return Repetition(side, time_s, self.excursion_mm, synkinesis_mm, strains, activations)


def highest(first: Sides[float], second: Sides[float]) -> Sides[float]:
    """Return the larger of the two values on each side."""
    return each_side(lambda side: max(first[side], second[side]))


def _by_name(names: Sequence[str], left: Array, right: Array, covered: Covered) -> dict[str, Sides[float]]:
    """Return each muscle's left value from `left` and right value from `right`, unless a cover hides the muscle."""
    left_values = left[:, 0].round(4).tolist()
    right_values = right[:, 1].round(4).tolist()
    pairs = zip(names, map(Sides, left_values, right_values), strict=True)
    return {name: pair for name, pair in pairs if not hidden_sides(name, covered)}
