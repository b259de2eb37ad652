"""Measure synkinesis, in which one movement drags another along."""

import math
from collections import deque
from dataclasses import dataclass

from biomech.measures.movement import Exercise, Movement
from biomech.sides import Side, Sides, each_side

BLINK_S = 0.5  # what has not lasted this long is a blink
ONSET_S = 0.5  # how long a closure or a raise takes to get under way
MOUTH_AT_WORK_MM = 1.0
EYE_AT_WORK = 0.4  # of the resting gap
BROW_AT_WORK_MM = 1.5


@dataclass(frozen=True)
class Synkinesis:
    """`Synkinesis` holds how far the eyes and the mouth corners move unintentionally with another movement."""

    eye_mm: Sides[float] = Sides(0.0, 0.0)  # the eye's narrowing while the mouth works
    mouth_mm: Sides[float] = Sides(0.0, 0.0)  # the corner's travel since the eyes closed or the brows rose
    covered_eyes: tuple[Side, ...] = ()  # their narrowing is unknown, although eye_mm has 0 for it

    def known_during(self, exercise: Exercise) -> bool:
        """Return whether both sides of the value that `during` gives were seen."""
        return exercise in (Exercise.EYE, Exercise.BROW) or not self.covered_eyes

    def during(self, exercise: Exercise) -> Sides[float]:
        """Return what moves unintentionally: the mouth in an eye or brow exercise, and otherwise the eyes."""
        return self.mouth_mm if exercise in (Exercise.EYE, Exercise.BROW) else self.eye_mm


class SynkinesisMeter:
    """`SynkinesisMeter` follows a stream of movements and measures their synkinesis, ignoring blinks."""

    def __init__(self) -> None:
        self._history: deque[tuple[float, Movement]] = deque()
        self._before: Movement | None = None  # the face before the eyes or brows began

    def reset(self) -> None:
        """Forget the earlier movements."""
        self._history.clear()
        self._before = None

    def read(self, time_s: float, movement: Movement) -> Synkinesis:
        """Add a frame's movement, and return the synkinesis at that moment."""
        history = self._history
        history.append((time_s, movement))
        while history[0][0] < time_s - BLINK_S - ONSET_S and len(history) > 2:
            history.popleft()
        older = sum(then <= time_s - BLINK_S + 1e-9 for then, _movement in history)
        if not older:
            return Synkinesis(covered_eyes=movement.covered.eyes)
        recent = list(history)[older - 1 :]
        narrowed = each_side(lambda side: max(min(past.closure_mm[side] for _time_s, past in recent), 0.0))
        raised = min(max(past.brow_mm.both) for _time_s, past in recent) > BROW_AT_WORK_MM
        if raised or any(narrowed[side] > EYE_AT_WORK * movement.rest_eye_mm[side] for side in Side):
            before = self._before or history[0][1]
            mouth = each_side(lambda side: corner_travel_mm(before, movement, side))
            self._before = before
        else:
            mouth = Sides(0.0, 0.0)
            self._before = None
        working = max(*(corner_travel_mm(Movement(), movement, side) for side in Side), *movement.snarl_mm.both)
        return Synkinesis(narrowed if working > MOUTH_AT_WORK_MM else Sides(0.0, 0.0), mouth, movement.covered.eyes)


def corner_travel_mm(start: Movement, end: Movement, side: Side) -> float:
    """Return how far one mouth corner has moved between two movements, in the frontal plane."""
    return math.hypot(end.outward_mm[side] - start.outward_mm[side], end.upward_mm[side] - start.upward_mm[side])
