"""Guide the capture of the views that a head is built from, and build the head off the render thread."""

from concurrent.futures import Future

import numpy as np

from assets.text import N_, _
from biomech.face_meter import Trouble
from biomech.geometry.rigid import Pose
from biomech.measures.head_frame import locate_head
from biomech.measures.movement import Movement
from engine._workers import Worker
from engine.head_building._repose import ReposeJudge, Unrest, unrest_in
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
FRONT_S = 2.0
HOLD_S = 0.5
FRONT_DEG = (10.0, 22.0)  # the most yaw and pitch of a front view; cameras often stand above or below the eyes
NEAR_DEG = 8.0
LOST_S = 4.0
_LASTING_S = 0.8  # an expression that ends sooner, such as a blink, is passed over in silence
_INSIST_AFTER_S = 6.0
LOST = N_("The face was lost, so nothing was changed. Sit where the camera can see you, and try again.")


class Capture:
    """Asks for the front, left, right and raised views in turn, and keeps each once its pose has been held.

    The front view waits for the face to rest, since the head would keep any expression.
    """

    def __init__(self) -> None:
        self.index = 0
        self.lost = False
        self.request = ""  # how the player is asked to relax, while the face is not at rest
        self._judge: ReposeJudge | None = ReposeJudge()  # None once the player has insisted
        self._unrest_s = 0.0  # how long the present expression has lasted
        self._waited_s = 0.0  # how long all of them have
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
        """Return the pose that is asked for now, relative to the front view."""
        ahead = (0.0, 0.0)
        turns = (ahead, *TURNS, ahead)  # the last is for when the capture is done
        return Pose(*turns[self.index])

    @property
    def progress(self) -> float:
        """Return how much of the present view's hold is done, from 0 to 1."""
        return min(self._held_s / (HOLD_S if self.index else FRONT_S), 1.0)

    @property
    def may_insist(self) -> bool:
        """Return whether the face has seemed not to rest for so long that this may be how it rests."""
        return not self.index and self._judge is not None and self._waited_s > _INSIST_AFTER_S

    def insist(self) -> None:
        """Take the face as it is to be at rest."""
        self._judge = None
        self.request = ""

    def instruction(self) -> str:
        """Return the words to show now."""
        if self.request:
            return self.request
        if self.index and self._held_s:
            return _("Hold it there")
        _title, instruction = STEPS[min(self.index, len(STEPS) - 1)]
        return _(instruction)

    def skip(self) -> None:
        """Leave out the present view, as a stiff neck may need to. The front view cannot be left out."""
        if 0 < self.index < len(STEPS):
            self._advance()

    def views(self) -> Views:
        """Return the views that have been captured. It raises RuntimeError until the front has been seen."""
        if self._front is None:
            raise RuntimeError("there are no views until the front has been seen")
        return Views(self._front[0], self._others)

    def feed(self, frame: FaceFrame, movement: Movement | None = None) -> None:
        """Advance by one frame. The capture is `lost` if the face stays unseen for too long.

        The `movement` since the player's calibrated rest, if it is known, shows up fainter expressions.
        """
        if self.done or self.lost:
            return
        dt = 0.0 if self._last_s is None else frame.time_s - self._last_s
        self._last_s = frame.time_s
        sighting = frame.sighting
        self._unseen_s = 0.0 if sighting else self._unseen_s + dt
        self.lost = self._unseen_s > LOST_S
        pose = Pose.of(locate_head(sighting.landmarks).rotation) if sighting else None
        front_hidden = not self.index and frame.trouble in (Trouble.COVERED, Trouble.OUT_OF_PICTURE)
        if not (sighting and pose and self._is_wanted(pose)) or front_hidden:
            self._held = []
            self._held_s = 0.0
            self.request = ""
            return
        if not self.index and not self._rests(sighting, movement, min(dt, LONGEST_FRAME_S)):
            return
        self._held = [*self._held[-15:], sighting]
        self._held_s += min(dt, LONGEST_FRAME_S)
        if self.progress >= 1:
            if self.index:
                self._others.append(sighting)
            else:
                self._front = views_among(self._held).front, pose
            self._advance()

    def _rests(self, sighting: Sighting, movement: Movement | None, dt: float) -> bool:
        """Tell whether the face is at rest. An expression that lasts undoes the hold, and sets the `request`."""
        unrest: Unrest | None = None
        if self._judge:
            unrest = self._judge.demeanour(sighting.landmarks).unrest or (unrest_in(movement) if movement else None)
        if unrest is None:
            self._unrest_s = max(min(self._unrest_s, _LASTING_S) - dt, 0.0)
            self.request = self.request if self._unrest_s else ""
            return not self.request
        self._unrest_s += dt
        self._waited_s += dt
        if self._unrest_s > _LASTING_S:
            self.request = self.request or _(unrest.request)
            self._held = []
            self._held_s = 0.0
        return False

    def _is_wanted(self, pose: Pose) -> bool:
        if self._front is None:
            return abs(pose.yaw_deg) < FRONT_DEG[0] and abs(pose.pitch_deg) < FRONT_DEG[1]
        front = self._front[1]
        wanted = self.wanted
        yaw_off_deg = pose.yaw_deg - front.yaw_deg - wanted.yaw_deg
        pitch_off_deg = pose.pitch_deg - front.pitch_deg - wanted.pitch_deg
        return bool(np.hypot(yaw_off_deg, pitch_off_deg) < NEAR_DEG)

    def _advance(self) -> None:
        self.index += 1
        self.request = ""
        self._held = []
        self._held_s = 0.0


class Workshop:
    """Loads the head builder on a worker thread while the views are taken, and then builds the head there."""

    def __init__(self) -> None:
        self.stage = 0
        self._worker = Worker("builder")
        self._builder = self._worker.submit(lambda: HeadBuilder(clinic_skull_model()))

    def build(self, views: Views, pupil_distance_mm: float | None = None) -> Future[Likeness]:
        """Start to build a likeness from the views. Meanwhile `stage` says which stage the builder has begun."""

        def begun(stage: int) -> None:
            self.stage = stage

        def _build() -> Likeness:
            head = self._builder.result().build(views, pupil_distance_mm, begun)
            return Likeness(head).ready()

        return self._worker.submit(_build)

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)
