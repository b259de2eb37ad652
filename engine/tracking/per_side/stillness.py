"""Notice that a picture has hardly changed, so that the landmark network's last answer can be used again."""

import cv2
import numpy as np

from biomech.arrays import Array

MOST_REPEATS = 7


class Stillness:
    """Notices when a picture has not changed, for up to MOST_REPEATS pictures in a row."""

    def __init__(self, tolerance: float) -> None:
        """Set the `tolerance`, which is the largest local change of contrast that counts as none."""
        self._tolerance = tolerance
        self._known: Array | None = None
        self._repeats = 0

    def forget(self) -> None:
        """Make the next picture count as changed."""
        self._known = None

    def unchanged(self, picture: Array) -> bool:
        """Tell whether an RGB picture is the same, but for light and noise, as the last that counted as changed."""
        grey = cv2.GaussianBlur(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(np.float32), (0, 0), 1)
        contrast = grey / (cv2.blur(grey, (15, 15)) + 12)
        self._repeats += 1
        known = self._known if self._repeats <= MOST_REPEATS else None
        if known is not None and cv2.blur(np.abs(contrast - known), (5, 5)).max() < self._tolerance:
            return True
        self._known = contrast
        self._repeats = 0
        return False
