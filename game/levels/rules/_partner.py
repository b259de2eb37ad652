"""Stand for the second player of a level: a real one at the keys or the screen, or else a simulated one."""

import math
from dataclasses import dataclass

from engine.easing import approach

GONE_AFTER_S = 20.0  # of play without a touch; so a stray touch cannot leave a patient who is alone unable to score
REACTION_S = 0.3  # of the simulated partner
ARM_LAG_S = 0.3


@dataclass
class Partner:
    """Lifts one end. Set `pressing` while a real partner holds their control, and they take over at once."""

    pressing: bool = False
    lift: float = 0.0  # 0 with the end down, and 1 at the right height, which is as far as it goes
    lifting: bool = False
    _untouched_s: float = math.inf
    _needed_s: float = 0.0

    @property
    def simulated(self) -> bool:
        """Return whether nobody has touched the control lately, so that the computer plays."""
        return not self.pressing and self._untouched_s > GONE_AFTER_S

    def step(self, needed: bool, dt: float) -> None:
        """Move on by `dt` seconds. A simulated partner lifts a moment after they are `needed`."""
        self._untouched_s = 0.0 if self.pressing else self._untouched_s + dt
        self._needed_s = self._needed_s + dt if needed else 0.0
        self.lifting = self._needed_s > REACTION_S if self.simulated else self.pressing
        self.lift = approach(self.lift, float(self.lifting), ARM_LAG_S, dt)
