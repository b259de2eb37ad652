"""The guided capture of the views that a head is built from, and the building, off the render thread."""

from concurrent.futures import Future

import numpy as np

from assets.text import N_, _
from biomech.face_meter import Trouble
from biomech.geometry.rigid import Pose
from biomech.measures.head_frame import locate_head
from engine._workers import Worker
from engine.head_building.builder import HeadBuilder
from engine.head_building.views import TURNS, Views, views_among
from engine.tracking.face_frame import FaceFrame
from engine.tracking.per_side.anchor import Sighting
from game.clinic.storage.skull_model import clinic_skull_model
from game.play.guide import LONGEST_FRAME_S
from game.play.likeness import Likeness

STEPS = (
    (N_("Front"), N_("Look straight ahead, and let your face rest.")),
    (N_("Left"), N_("Turn slowly to your left, like the head beside this.")),
    (N_("Right"), N_("Now turn slowly to your right.")),
    (N_("Up"), N_("Face the front, and lift your chin a little.")),
)
FRONT_S, HOLD_S = 2.0, 0.5
FRONT_DEG = (10.0, 22.0)  # of yaw and pitch; cameras often stand above or below the eyes
NEAR_DEG = 8.0
LOST_S = 4.0
LOST = N_("The face was lost, so nothing was changed. Sit where the camera can see you, and try again.")


class Capture:
    def __init__(self) -> None:
        self.index, self.lost = 0, False
        self._front: tuple[Sighting, Pose] | None = None
        self._others: list[Sighting] = []
        self._held: list[Sighting] = []
        self._last_s: float | None = None
        self._held_s = self._unseen_s = 0.0

    @property
    def done(self) -> bool:
        return self.index == len(STEPS)

    @property
    def wanted(self) -> Pose:
        """From the front view."""
        return Pose(*((0.0, 0.0), *TURNS, (0.0, 0.0))[self.index])

    @property
    def progress(self) -> float:
        return min(self._held_s / (HOLD_S if self.index else FRONT_S), 1.0)

    def instruction(self) -> str:
        return _("Hold it there") if self.index and self._held_s else _(STEPS[min(self.index, len(STEPS) - 1)][1])

    def skip(self) -> None:
        """A stiff neck may leave out any view but the front."""
        if 0 < self.index < len(STEPS):
            self._advance()

    def views(self) -> Views:
        if self._front is None:
            raise RuntimeError("there are no views until the front has been seen")
        return Views(self._front[0], self._others)

    def feed(self, frame: FaceFrame) -> None:
        if self.done or self.lost:
            return
        dt = 0.0 if self._last_s is None else frame.time_s - self._last_s
        self._last_s, sighting = frame.time_s, frame.sighting
        self._unseen_s = 0.0 if sighting else self._unseen_s + dt
        self.lost = self._unseen_s > LOST_S
        pose = Pose.of(locate_head(sighting.landmarks).rotation) if sighting else None
        if not (sighting and pose and self._is_wanted(pose)) or (
            not self.index and frame.trouble in (Trouble.COVERED, Trouble.OUT_OF_PICTURE)
        ):
            self._held, self._held_s = [], 0.0
            return
        self._held, self._held_s = [*self._held[-15:], sighting], self._held_s + min(dt, LONGEST_FRAME_S)
        if self.progress >= 1:
            if self.index:
                self._others.append(sighting)
            else:
                self._front = views_among(self._held).front, pose
            self._advance()

    def _is_wanted(self, pose: Pose) -> bool:
        if self._front is None:
            return abs(pose.yaw_deg) < FRONT_DEG[0] and abs(pose.pitch_deg) < FRONT_DEG[1]
        front, wanted = self._front[1], self.wanted
        off = pose.yaw_deg - front.yaw_deg - wanted.yaw_deg, pose.pitch_deg - front.pitch_deg - wanted.pitch_deg
        return bool(np.hypot(*off) < NEAR_DEG)

    def _advance(self) -> None:
        self.index, self._held, self._held_s = self.index + 1, [], 0.0


class Workshop:
    """Gets ready while the views are taken, and then builds."""

    def __init__(self) -> None:
        self.stage = 0
        self._worker = Worker("builder")
        self._builder = self._worker.submit(lambda: HeadBuilder(clinic_skull_model()))

    def build(self, views: Views, pupil_distance_mm: float | None = None) -> Future[Likeness]:
        def begun(stage: int) -> None:
            self.stage = stage

        return self._worker.submit(
            lambda: Likeness(self._builder.result().build(views, pupil_distance_mm, begun)).ready()
        )

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)
