"""Judge a camera by what it shows: its frame rate, the light, the size of the face, and whether it mirrors."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from assets.text import _
from biomech.face_meter import Trouble
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures import seating
from biomech.measures.head_frame import locate_head
from engine.tracking.face_frame import FaceFrame
from game.play.guide import FAULT_ADVICE, TROUBLE_ADVICE

LEAST_FPS = 20  # a camera that is short of light halves its 30 frames a second
STILL_DEG, STILL_S = 5.0, 1.5  # the head looks ahead once it has stayed this near to one direction for this long
AHEAD_DEG = 30.0  # a camera may stand beside the screen, but no further round than this
TURNED_DEG, TURNED_S = 15.0, 0.5  # a glance or a bad frame is no turn
PAST_MIDDLE_DEG = 10.0
PATIENCE_S = 25.0


@dataclass(frozen=True)
class Finding:
    """Holds the outcome of one check of a camera, in words for the screen."""

    value: str
    advice: str
    good: bool | None  # None while it is unknown


def rate_finding(pictures_per_s: float | None) -> Finding:
    """Judge whether the camera gives enough pictures a second. The rate is None while it is being measured."""
    if pictures_per_s is None:
        return Finding(_("Measuring…"), "", None)
    value = _("{count:.0f} a second").format(count=pictures_per_s)
    if round(pictures_per_s) < LEAST_FPS:
        return Finding(value, _("Add light, close other programs, or try another USB socket."), False)
    return Finding(value, _("Quick enough to follow a face."), True)


def light_finding(frame: FaceFrame) -> Finding:
    """Judge the light on the face in a frame."""
    if frame.trouble is Trouble.DARK:
        return Finding(_("Too dark"), _(TROUBLE_ADVICE[Trouble.DARK]), False)
    if frame.landmarks is None or frame.picture is None:
        return Finding(_("No face"), _("Light is judged on the face."), None)
    names = {
        seating.Fault.DARK: _("Too dark"),
        seating.Fault.GLARE: _("Too bright"),
        seating.Fault.SIDE_LIT: _("Uneven"),
    }
    if fault := seating.light_fault(frame.landmarks, frame.picture):
        return Finding(names[fault], _(FAULT_ADVICE[fault]), False)
    return Finding(_("Good"), _("Both sides are well lit."), True)


def size_finding(frame: FaceFrame) -> Finding:
    """Judge whether the face in a frame is too far or too near, and give its width between the eyes' outer corners."""
    if frame.landmarks is None:
        return Finding(_("No face"), _(TROUBLE_ADVICE[Trouble.NO_FACE]), None)
    span_px = np.linalg.norm(frame.landmarks[lm.OUTER_CANTHUS.left] - frame.landmarks[lm.OUTER_CANTHUS.right])
    value = _("{count:.0f} pixels").format(count=span_px)
    if fault := seating.distance_fault(frame.landmarks, frame.size_px):
        return Finding(value, _(FAULT_ADVICE[fault]), False)
    return Finding(value, _("From eye to eye. Large enough to measure."), True)


class Step(Enum):
    """Says how far the check for a mirror image has come."""

    AHEAD = auto()
    TURN = auto()
    DONE = auto()
    GAVE_UP = auto()


class TurnCheck:
    """Finds out whether a camera mirrors its picture.

    The person looks ahead, and then turns toward their own left. In a mirror image they seem to turn right.
    """

    def __init__(self) -> None:
        self.step = Step.AHEAD
        self.swapped = False  # once it is done: whether the frames had left and right the wrong way round
        self._began_s: float | None = None
        self._ahead_deg = 0.0
        self._held: tuple[float, float] | None = None  # since when, and at which yaw

    def feed(self, frame: FaceFrame) -> None:
        """Advance the check by one frame, or give up if it has taken too long."""
        if self.step not in (Step.AHEAD, Step.TURN):
            return
        if self._began_s is None:
            self._began_s = frame.time_s
        if frame.time_s - self._began_s > PATIENCE_S:
            self.step = Step.GAVE_UP
        elif frame.landmarks is None:
            self._held = None
        else:
            yaw_deg = Pose.of(locate_head(frame.landmarks).rotation).yaw_deg
            if self.step is Step.AHEAD:
                self._look_ahead(frame.time_s, yaw_deg)
            else:
                self._turn(frame.time_s, yaw_deg)

    def _look_ahead(self, time_s: float, yaw_deg: float) -> None:
        """Wait until the head has stayed still, and take that direction as ahead."""
        if self._held is None or abs(yaw_deg - self._held[1]) > STILL_DEG or abs(yaw_deg) > AHEAD_DEG:
            self._held = time_s, yaw_deg
        elif time_s - self._held[0] >= STILL_S:
            self.step = Step.TURN
            self._ahead_deg = yaw_deg
            self._held = None

    def _turn(self, time_s: float, yaw_deg: float) -> None:
        """Wait until a turn has been held, and note which way it seemed to go."""
        turn_deg = yaw_deg - self._ahead_deg
        # The head must end on that side of the camera too, or coming back from an early turn would count the wrong way.
        if abs(turn_deg) < TURNED_DEG or yaw_deg * np.sign(turn_deg) < PAST_MIDDLE_DEG:
            self._held = None
        elif self._held is None or self._held[1] * turn_deg < 0:
            self._held = time_s, turn_deg
        elif time_s - self._held[0] >= TURNED_S:
            self.step = Step.DONE
            self.swapped = turn_deg < 0
