"""Describe a player's comfortable range for one exercise, and fit target bands into it."""

import math
from dataclasses import dataclass
from functools import cached_property

from biomech.sides import Side, Sides, each_side
from game.levels.rules.parameters import NARROWEST_BAND

NOISE_SDS = 4.0  # noise passes this many standard deviations in one frame of 30,000, before any filtering
LEAST_FLOOR_MM = 0.7  # a relaxed face wanders by half a millimetre, which a short rest does not show
HIGHEST_FLOOR = 0.8  # as a fraction of the range; above it there is no room left for a band
RELEASE_OF_FLOOR = 0.6  # the release is at least this fraction of the noise floor


@dataclass(frozen=True)
class Band:
    """Holds the efforts between which a movement counts, and the one below which the face is relaxed.

    All three are fractions of the comfortable range.
    """

    low: float
    high: float
    release: float

    def __contains__(self, effort: float) -> bool:
        return self.low <= effort <= self.high

    def release_after(self, furthest: float) -> float:
        """Return the effort that counts as relaxed after a movement that went as far as `furthest`.

        Skin that was stretched beyond the range settles that much further from rest, for some seconds. So the release
        rises in proportion, but no further than half way to the band.
        """
        return max(self.release, min(self.release * max(furthest, 1.0), (self.release + self.low) / 2))

    @property
    def aim(self) -> float:
        """Return the effort to aim for, which is the middle of the comfortable part of the band."""
        return (self.low + min(self.high, max(1.0, self.low + 2 * NARROWEST_BAND))) / 2


@dataclass(frozen=True)
class Reach:
    """Holds each side's comfortable range for one exercise, and the standard deviation of its noise at rest."""

    range_mm: Sides[float]
    noise_mm: Sides[float] = Sides(0.0, 0.0)

    def floor_mm(self, side: Side) -> float:
        """Return the least reading on this side that is surely a movement."""
        return max(LEAST_FLOOR_MM, NOISE_SDS * self.noise_mm[side])

    @cached_property
    def moving(self) -> tuple[Side, ...]:
        """Return the sides whose range stands clear of their noise.

        Any other side is still measured, but is never asked to score.
        """
        return tuple(side for side in Side if self.floor_mm(side) <= HIGHEST_FLOOR * self.range_mm[side])

    def effort(self, excursion_mm: Sides[float]) -> Sides[float]:
        """Return each side's excursion as a fraction of its range, or 0 for a side that does not move."""
        moving = self.moving
        return each_side(lambda side: excursion_mm[side] / self.range_mm[side] if side in moving else 0.0)

    def band(self, side: Side, threshold: float, release: float | None, ceiling: float | None) -> Band:
        """Return the band as asked for, raised where noise could otherwise reach it or keep the face from relaxing."""
        floor = self.floor_mm(side) / self.range_mm[side] if side in self.moving else 0.0
        low = max(threshold, floor)
        least_width = 2 * NARROWEST_BAND if floor > threshold else 0
        high = math.inf if ceiling is None else max(ceiling, low + least_width)
        relaxed = math.inf if release is None else max(release, RELEASE_OF_FLOOR * floor)
        return Band(low, high, relaxed)
