"""Make QR codes, and read them from a camera without holding up the picture."""

from concurrent.futures import Future

import cv2
import numpy as np

from biomech.arrays import Array
from engine._workers import Worker

QUIET_MODULES = 2  # beyond the encoder's own two


def qr_modules(text: str) -> Array:
    """A grey picture with one pixel to a module."""
    options = cv2.QRCodeEncoder.Params()
    options.correction_level = cv2.QRCodeEncoder_CORRECT_LEVEL_M
    return np.pad(cv2.QRCodeEncoder.create(options).encode(text), QUIET_MODULES, constant_values=255)


def read_qr(picture: Array) -> str:
    """Of an RGB picture, mirrored or not. Empty if it shows none."""
    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
    try:
        text, corners, _modules = cv2.QRCodeDetectorAruco().detectAndDecode(grey)
        if not text and corners is not None:  # each detector reads some that the other cannot
            text = cv2.QRCodeDetector().detectAndDecode(grey)[0]
    except (cv2.error, UnicodeDecodeError):  # a pattern that only looks like a code
        return ""
    return text


class Scanner:
    def __init__(self) -> None:
        self._worker = Worker("scanner")
        self._reading: Future[str] | None = None

    def offer(self, picture: Array) -> str:
        """What an earlier picture showed, if it has just been read. Pictures that come meanwhile are passed over."""
        if self._reading and not self._reading.done():
            return ""
        done, self._reading = self._reading, self._worker.submit(read_qr, picture)
        return done.result() if done else ""

    def forget(self) -> None:
        """A picture that is still being read is of somebody who has gone."""
        self._reading = None
