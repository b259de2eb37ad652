"""Simulate faces that belong to no real person: the demo patient, and a face worked from the keyboard.

Both produce landmarks, with head sway and noise, which take the same path as a camera's.
"""

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Mapping

import numpy as np

from biomech.geometry.rigid import Pose
from biomech.head.simulation import LID_GAP_MM, photographed, simulated_shape
from biomech.measures.movement import Exercise, Movement
from biomech.sides import Side, Sides, each_side
from engine.sources.source import Cue, Source
from engine.tracking.face_frame import FaceFrame

FPS = 30
SIZE_PX = (960, 720)
PX_PER_MM = 2.2
NOISE_MM = 0.1
SMILE_ANGLE = math.radians(42)  # above the horizontal
MUSCLE_LAG_S = 0.16  # the time constant of each of two stages of smoothing, so that a movement eases in and out
BLINK_EVERY_S, BLINK_S = 4.7, 0.2

Excursions = Mapping[Exercise, Sides[float]]
HEALTHY_MM: Excursions = {
    Exercise.SMILE: Sides(10.0, 10.0),
    Exercise.PUCKER: Sides(6.5, 6.5),
    Exercise.BROW: Sides(6.0, 6.0),
    Exercise.EYE: Sides(LID_GAP_MM, LID_GAP_MM),
    Exercise.SNARL: Sides(5.0, 5.0),
}
WEAK_RIGHT_MM: Excursions = {
    Exercise.SMILE: Sides(10.0, 4.0),
    Exercise.PUCKER: Sides(6.5, 3.5),
    Exercise.BROW: Sides(6.0, 2.5),
    Exercise.EYE: Sides(LID_GAP_MM, 6.0),
    Exercise.SNARL: Sides(5.0, 2.0),
}


class SimulatedFace(Source):
    """Turns the movements that a subclass intends into landmarks, and adds blinks, head sway and noise."""

    simulated = True

    def __init__(self, comfortable_mm: Excursions, seed: int = 0) -> None:
        super().__init__()
        self.comfortable_mm = comfortable_mm
        self._random = np.random.default_rng(seed)
        self._count = 0
        self._stages = np.zeros((2, len(Exercise), 2))

    @abstractmethod
    def _intention(self) -> Excursions:
        """Return the movements that the face is trying to make."""

    def read(self, wait: bool) -> FaceFrame | None:
        time_s = self._count / FPS
        self._count += 1
        intention = self._intention()
        wanted = np.array([intention.get(exercise, Sides(0.0, 0.0)).both for exercise in Exercise])
        for stage in self._stages:
            stage += (wanted - stage) * (1 - math.exp(-1 / FPS / MUSCLE_LAG_S))
            wanted = stage
        smile, pucker, brow, eye, snarl = self._stages[-1]
        blink = max(0.0, 1 - abs(time_s % BLINK_EVERY_S - BLINK_EVERY_S / 2) / (BLINK_S / 2))
        movement = Movement(
            outward_mm=Sides(*(smile * math.cos(SMILE_ANGLE) - pucker)),
            upward_mm=Sides(*(smile * math.sin(SMILE_ANGLE))),
            brow_mm=Sides(*brow),
            snarl_mm=Sides(*snarl),
            closure_mm=Sides(*np.clip(blink * np.array(self.comfortable_mm[Exercise.EYE].both), eye, LID_GAP_MM)),
        )
        shape = simulated_shape(movement)
        shape += self._random.normal(0, NOISE_MM, shape.shape)
        pose = Pose(4 * math.sin(0.5 * time_s), 2 * math.sin(0.37 * time_s), 1.5 * math.sin(0.29 * time_s))
        centre = (SIZE_PX[0] / 2 + 12 * math.sin(0.4 * time_s), SIZE_PX[1] * 0.42)
        return FaceFrame(time_s, SIZE_PX, photographed(shape, pose, centre, PX_PER_MM))


class DemoPatient(SimulatedFace):
    """Plays a patient with a weak right side, who does what the screen asks, a moment later and not quite exactly."""

    kind = "demo"
    REACTION_S = 0.35
    UTMOST = 1.2  # the largest movement, as a multiple of the comfortable one

    def __init__(self, comfortable_mm: Excursions = WEAK_RIGHT_MM, seed: int = 0) -> None:
        super().__init__(comfortable_mm, seed)
        delay = round(self.REACTION_S * FPS)
        self._noticed: deque[Cue | None] = deque([None] * delay, maxlen=delay)

    def _intention(self) -> Excursions:
        self._noticed.append(self.cue)
        if (cue := self._noticed[0]) is None:
            return {}
        comfortable = self.comfortable_mm[cue.exercise]
        target = cue.target_mm or comfortable

        def aim(side: Side) -> float:
            waver = 1 + 0.03 * math.sin(1.7 * self._count / FPS + side.sign)
            return min(target[side], self.UTMOST * comfortable[side]) * waver

        return {cue.exercise: each_side(aim)}


class KeyboardFace(SimulatedFace):
    """Moves a simulated face by the keyboard.

    A, D and S smile on the left, the right and both sides. K kisses, N snarls, W lifts the brows and E shuts the eyes.
    The digits 1 to 9 set how far.
    """

    kind = "keyboard"

    def __init__(self, is_down: Callable[[str], bool]) -> None:
        super().__init__(HEALTHY_MM)
        self._is_down = is_down
        self._strength = 0.7

    def _intention(self) -> Excursions:
        down = self._is_down
        self._strength = next((digit / 10 for digit in range(1, 10) if down(str(digit))), self._strength)
        pressed = {
            Exercise.SMILE: Sides(down("a") or down("s"), down("d") or down("s")),
            Exercise.PUCKER: Sides(down("k"), down("k")),
            Exercise.BROW: Sides(down("w"), down("w")),
            Exercise.EYE: Sides(down("e"), down("e")),
            Exercise.SNARL: Sides(down("n"), down("n")),
        }
        return {
            exercise: Sides(*(self._strength * np.multiply(keys.both, self.comfortable_mm[exercise].both)))
            for exercise, keys in pressed.items()
        }
