"""What the bubble levels share: a movement changes a bubble's size until it pops or floats away."""

from enum import Enum, StrEnum, auto
from statistics import fmean
from typing import ClassVar

from assets.text import N_
from biomech.sides import Side
from game.levels.rules.level import Lane, Level
from game.levels.rules.parameters import Parameters, parameter


class Combine(StrEnum):
    WEAKER = "weaker"
    AVERAGE = "average"


COMBINE = N_("Whether the bubble follows the side that is further from its target, or the average of both.")


class BubbleParameters(Parameters):
    combine: Combine = parameter(Combine.WEAKER, "", COMBINE, N_("The bubble follows"))


class Fate(Enum):
    POPS = auto()  # after growing
    RISES = auto()  # and pops at the top
    FLOATS = auto()  # through a ring, after shrinking


class BubbleLevel(Level):
    parameter_model: ClassVar[type[Parameters]] = BubbleParameters
    fate: ClassVar[Fate] = Fate.POPS

    def fullness(self, lane: Lane) -> float:
        """0 at rest and 1 at the threshold."""
        parts = [self._part(side) for side in lane.sides if side in self.reach.moving]
        averaged = isinstance(self.parameters, BubbleParameters) and self.parameters.combine is Combine.AVERAGE
        return fmean(parts) if averaged else min(parts)

    def on_target(self, lane: Lane) -> bool:
        return self.fullness(lane) >= 1

    def _part(self, side: Side) -> float:
        return self.effort[side] / self.bands[side].low
