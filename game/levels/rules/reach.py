"""A player's comfortable range for one exercise, and the target bands that fit in it."""

import math
from dataclasses import dataclass
from functools import cached_property

from biomech.sides import Side, Sides, each_side
from game.levels.rules.parameters import NARROWEST_BAND

NOISE_SDS = 4.0  # noise passes this many standard deviations in one frame of 30,000, before any filtering
LEAST_FLOOR_MM = 0.7  # a relaxed face wanders by half a millimetre, which a short rest does not show
HIGHEST_FLOOR = 0.8  # of the range; above it there is no room left for a band
RELEASE_OF_FLOOR = 0.6


@dataclass(frozen=True)
class Band:
    """Efforts, as fractions of the range."""

    low: float
    high: float
    release: float

    def __contains__(self, effort: float) -> bool:
        return self.low <= effort <= self.high

    def release_after(self, furthest: float) -> float:
        """Skin that was stretched beyond the range settles that much further from rest, for some seconds."""
        return max(self.release, min(self.release * max(furthest, 1.0), (self.release + self.low) / 2))

    @property
    def aim(self) -> float:
        """The middle of the part that is comfortable."""
        return (self.low + min(self.high, max(1.0, self.low + 2 * NARROWEST_BAND))) / 2


@dataclass(frozen=True)
class Reach:
    range_mm: Sides[float]
    noise_mm: Sides[float] = Sides(0.0, 0.0)

    def floor_mm(self, side: Side) -> float:
        """The least reading that is surely a movement."""
        return max(LEAST_FLOOR_MM, NOISE_SDS * self.noise_mm[side])

    @cached_property
    def moving(self) -> tuple[Side, ...]:
        """The sides whose range stands clear of their noise. Another side is measured, and never asked to score."""
        return tuple(side for side in Side if self.floor_mm(side) <= HIGHEST_FLOOR * self.range_mm[side])

    def effort(self, excursion_mm: Sides[float]) -> Sides[float]:
        moving = self.moving
        return each_side(lambda side: excursion_mm[side] / self.range_mm[side] if side in moving else 0.0)

    def band(self, side: Side, threshold: float, release: float | None, ceiling: float | None) -> Band:
        """The band as asked for, raised where noise could otherwise reach it or keep the face from relaxing."""
        floor = self.floor_mm(side) / self.range_mm[side] if side in self.moving else 0.0
        low = max(threshold, floor)
        high = math.inf if ceiling is None else max(ceiling, low + (2 * NARROWEST_BAND if floor > threshold else 0))
        return Band(low, high, math.inf if release is None else max(release, RELEASE_OF_FLOOR * floor))
