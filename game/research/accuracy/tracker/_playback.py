"""Play pictures through the camera's source at their own pace, as a webcam would deliver them."""

import threading
import time
from collections.abc import Sequence

from biomech.arrays import Array
from biomech.face_meter import Trouble
from engine.sources.camera import CameraSource, Shot
from engine.tracking.face_frame import FaceFrame

Film = Sequence[tuple[float, Array]]  # seconds, and an RGB picture
ANCHORING_PICTURES = 4


class _Projector:
    """A projector stands in for a camera. It shows the resting pictures until it is told to start the film."""

    def __init__(self, resting: Sequence[Array], film: Film) -> None:
        self.start = threading.Event()
        self._resting = resting
        self._film = iter(film)
        self._shown = 0
        self._started_s = 0.0
        self._first_s = film[0][0]

    def shot(self) -> Shot | None:
        """Wait until the next picture is due and return it, or return None once the film is over."""
        if not self.start.wait(1 / 30):
            self._shown += 1
            picture = self._resting[self._shown % len(self._resting)].copy()
            picture[0, 0, 0] = self._shown % 256  # a sensor never gives the same picture twice
            return Shot(picture)
        if (due := next(self._film, None)) is None:
            return None
        due_s, due_picture = due
        self._started_s = self._started_s or time.perf_counter() - self._first_s
        time.sleep(max(self._started_s + due_s - time.perf_counter(), 0))
        return Shot(due_picture)

    def release(self) -> None:
        """Do nothing, since there is no device to release."""


def through_camera(resting: Sequence[FaceFrame], film: Film) -> list[FaceFrame | None]:
    """Play a film through the camera's source, once that is anchored on the `resting` frames.

    Returns the tracked frame for each picture of the film, or None for a picture that the source skipped.
    """
    projector = _Projector([frame.picture for frame in resting if frame.picture is not None], film)
    numbers = {id(picture): number for number, (_time_s, picture) in enumerate(film)}
    frames: list[FaceFrame | None] = [None] * len(film)
    with CameraSource(lambda: projector) as source:
        source.anchor(resting)
        anchored = 0
        for frame in source:
            anchored += not frame.provisional
            if anchored >= ANCHORING_PICTURES:
                projector.start.set()
            if (number := numbers.get(id(frame.picture))) is not None:
                frames[number] = frame
            if number == len(film) - 1 or (projector.start.is_set() and frame.trouble is Trouble.NO_PICTURE):
                break
    return frames
