"""Cut a steady picture of the head and shoulders out of the camera's, flipped as a mirror shows it."""

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import locate_head
from engine.easing import approach

HEIGHT_MM = 310.0  # from above the hair to the collarbones
_MIDDLE_MM = np.array([0.0, -28.0, -50.0])  # inside the head, so that a turn or a nod hardly moves it
_SLACK = 0.05  # of the view's height; a head that sways less than this moves in a still frame, as in a real mirror
_LAG_S = 0.35
_LEAP = 0.2  # of the view's height; the view never falls further behind than this, or the face would leave it


class Framing:
    """Follows a head lazily with a view that stays inside the camera's picture."""

    def __init__(self, size_px: tuple[int, int]) -> None:
        self._size_px = size_px
        self._view_px: Array | None = None  # its middle's x and y, and its height, in the camera's picture
        self._time_s = 0.0

    def cut(self, time_s: float, picture: Array, landmarks: Array) -> tuple[Array, Array]:
        """Return the view of a picture, and the map (2, 3) from the picture's pixels to the view's."""
        head = locate_head(landmarks)
        middle_px = (head.apply(_MIDDLE_MM) * lm.FLIP_TO_CAMERA)[:2]
        view_px = self._follow(time_s, np.append(middle_px, HEIGHT_MM * head.scale))
        size_px = np.array(self._size_px)
        whole_px = np.array(picture.shape[1::-1])
        scale = max(size_px[1] / view_px[2], *(size_px / whole_px))
        reach_px = size_px / scale / 2
        left, top = np.clip(view_px[:2], reach_px, whole_px - reach_px) - reach_px
        placing = np.array([[-scale, 0, size_px[0] - 1 + scale * left], [0, scale, -scale * top]])
        return _placed(picture, placing, self._size_px), placing

    def _follow(self, time_s: float, wanted_px: Array) -> Array:
        """Ease the view toward the one that is wanted, until it is near enough, and return it."""
        view_px = wanted_px if self._view_px is None else self._view_px
        leap_px = _LEAP * wanted_px[2]
        slack_px = _SLACK * wanted_px[2]
        view_px = np.clip(view_px, wanted_px - leap_px, wanted_px + leap_px)
        near_px = np.clip(view_px, wanted_px - slack_px, wanted_px + slack_px)
        self._view_px = view_px + (near_px - view_px) * approach(0, 1, _LAG_S, abs(time_s - self._time_s))
        self._time_s = time_s
        return np.asarray(self._view_px)


def _placed(picture: Array, placing: Array, size_px: tuple[int, int]) -> Array:
    """Warp a picture. One that shrinks to less than half is halved first, or stubble and hair would sparkle."""
    while placing[1, 1] < 0.5:
        picture = cv2.pyrDown(picture)
        placing = placing * (2, 2, 1)
    return cv2.warpAffine(picture, placing, size_px, borderMode=cv2.BORDER_REPLICATE)
