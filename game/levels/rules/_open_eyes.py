"""Judge whether the eyes stay open while the mouth works."""

from collections import deque

from biomech.measures.movement import Movement
from biomech.measures.synkinesis import BLINK_S
from biomech.sides import Side
from game.levels.rules.parameters import Watched

HALF_SHUT = 0.55  # of the resting gap; a broad, healthy smile narrows both eyes by less


class OpenEyes:
    """Follows the eyes' narrowing, without their blinks, as a share of what is allowed.

    `SynkinesisMeter` reads nothing until the mouth has moved by a millimetre, which a weak face's target may not ask.
    """

    def __init__(self, limit_mm: float, watched: Watched) -> None:
        self._limit_mm = limit_mm
        self._watched = watched
        self._time_s = 0.0
        self._least: deque[tuple[float, float]] = deque([(0.0, 0.0)])  # times and shares, both rising

    @property
    def narrowing(self) -> float:
        """Return the narrowing that has outlasted a blink: 0 with both eyes as at rest, and 1 at the limit."""
        return self._least[0][1]

    def see(self, movement: Movement, dt: float) -> None:
        """Take the face as it is after another `dt` seconds."""
        self._time_s += dt
        share = self._share(movement)
        while self._least and self._least[-1][1] >= share:
            self._least.pop()
        self._least.append((self._time_s, share))
        while self._least[0][0] < self._time_s - BLINK_S:
            self._least.popleft()

    def _share(self, movement: Movement) -> float:
        """Return this moment's narrowing. A covered eye is unknown, so the other is then not compared with it."""
        seen_mm = {side: max(movement.closure_mm[side], 0.0) for side in Side if side not in movement.covered.eyes}
        shares = [mm / (HALF_SHUT * max(movement.rest_eye_mm[side], 1.0)) for side, mm in seen_mm.items()]
        if self._watched is Watched.EITHER:
            shares += [mm / self._limit_mm for mm in seen_mm.values()]
        elif len(seen_mm) == len(Side):
            shares.append(abs(seen_mm[Side.LEFT] - seen_mm[Side.RIGHT]) / self._limit_mm)
        return max(shares, default=0.0)
