"""Make QR codes, and read them from a camera without holding up the picture."""

from concurrent.futures import Future

import cv2
import numpy as np

from biomech.arrays import Array
from engine._workers import Worker

QUIET_MODULES = 2  # the width of blank border that is added to the encoder's own two modules


def qr_modules(text: str) -> Array:
    """Encode a text as a QR code: a grey picture with one pixel for each module, or square, of the code."""
    options = cv2.QRCodeEncoder.Params()
    options.correction_level = cv2.QRCodeEncoder_CORRECT_LEVEL_M
    return np.pad(cv2.QRCodeEncoder.create(options).encode(text), QUIET_MODULES, constant_values=255)


def read_qr(picture: Array) -> str:
    """Return the text of the QR code in an RGB picture, mirrored or not. It is empty if the picture shows none."""
    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
    try:
        text, corners, _modules = cv2.QRCodeDetectorAruco().detectAndDecode(grey)
        if not text and corners is not None:  # each detector reads some that the other cannot
            text = cv2.QRCodeDetector().detectAndDecode(grey)[0]
    except (cv2.error, UnicodeDecodeError):  # a pattern that only looks like a code
        return ""
    return text


class Scanner:
    """Reads QR codes from a stream of pictures, on a thread of its own."""

    def __init__(self) -> None:
        self._worker = Worker("scanner")
        self._reading: Future[str] | None = None

    def offer(self, picture: Array) -> str:
        """Start reading a picture, and return the text of the last one that was read, or "" if there is none.

        A picture that is offered while another is still being read is skipped.
        """
        if self._reading and not self._reading.done():
            return ""
        done = self._reading
        self._reading = self._worker.submit(read_qr, picture)
        return done.result() if done else ""

    def forget(self) -> None:
        """Discard the picture that is still being read, since the person in it has gone."""
        self._reading = None
