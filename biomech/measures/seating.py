"""Check whether the light, the distance and the pose are good enough to measure."""

from enum import Enum, auto

import numpy as np

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import locate_head

# Light is judged by the face's highlights and by clipping, never by its mean, which is mostly skin tone.
DARKEST_HIGHLIGHT = 50
CLIPPED_LEVEL, MAX_CLIPPED_FRACTION = 250, 0.3
MAX_SIDE_RATIO = 2.0
MIN_EYE_SPAN_PX = 80  # between the outer eye corners: about one pixel a millimetre
MAX_FACE_FRACTION = 0.8  # of the picture's height
EDGE_FRACTION = 0.02
MAX_YAW_DEG, MAX_PITCH_DEG, MAX_ROLL_DEG = 12.0, 18.0, 15.0


class Fault(Enum):
    """`Fault` names something about the light or the patient's position that needs correcting."""

    DARK = auto()
    GLARE = auto()
    SIDE_LIT = auto()
    FAR = auto()
    NEAR = auto()
    OFF_CENTRE = auto()
    TURNED_LEFT = auto()
    TURNED_RIGHT = auto()
    CHIN_UP = auto()
    CHIN_DOWN = auto()
    TILTED = auto()


def light_fault(landmarks: Array, picture: Array) -> Fault | None:
    """Return what is wrong with the light on the face, if anything. `picture` is (height, width, 3) RGB."""
    columns, rows = np.clip(landmarks[:, :2].round().astype(int), 0, np.array(picture.shape[1::-1]) - 1).T
    grey = picture[rows, columns].mean(axis=1)
    on_left = landmarks[:, 0] > np.median(landmarks[:, 0])
    dim, bright = sorted((grey[on_left].mean(), grey[~on_left].mean()))
    if np.percentile(grey, 95) < DARKEST_HIGHLIGHT:
        return Fault.DARK
    if np.mean(grey >= CLIPPED_LEVEL) > MAX_CLIPPED_FRACTION:
        return Fault.GLARE
    return Fault.SIDE_LIT if bright > MAX_SIDE_RATIO * dim else None


def distance_fault(landmarks: Array, size_px: tuple[int, int]) -> Fault | None:
    """Return the fault if the face is too near, off centre or too far. `size_px` is the picture's width and height."""
    low, high = landmarks[:, :2].min(axis=0) / size_px, landmarks[:, :2].max(axis=0) / size_px
    if high[1] - low[1] > MAX_FACE_FRACTION:
        return Fault.NEAR
    if low.min() < EDGE_FRACTION or high.max() > 1 - EDGE_FRACTION:
        return Fault.OFF_CENTRE
    span = np.linalg.norm(landmarks[lm.OUTER_CANTHUS.left] - landmarks[lm.OUTER_CANTHUS.right])
    return Fault.FAR if span < MIN_EYE_SPAN_PX else None


def pose_fault(landmarks: Array) -> Fault | None:
    """Return the way in which the head is turned or tilted too far, if it is."""
    pose = Pose.of(locate_head(landmarks).rotation)
    if abs(pose.yaw_deg) > MAX_YAW_DEG:
        return Fault.TURNED_LEFT if pose.yaw_deg > 0 else Fault.TURNED_RIGHT
    if abs(pose.pitch_deg) > MAX_PITCH_DEG:
        return Fault.CHIN_UP if pose.pitch_deg > 0 else Fault.CHIN_DOWN
    return Fault.TILTED if abs(pose.roll_deg) > MAX_ROLL_DEG else None
