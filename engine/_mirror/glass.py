"""Turn a stream of frames into what the mirror shows: a reflected face, or a calm blank while there is none."""

from concurrent.futures import Future

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.sides import Side
from engine._mirror.framing import Framing
from engine._mirror.reflection import reflected
from engine._workers import Worker
from engine.easing import ease
from engine.render.mesh import Colour
from engine.tracking.face_frame import FaceFrame

HOLD_S = 0.5  # the last reflection stays this long, so that a few lost frames go unseen
FADE_S = 0.4
MOST_TURN_DEG = 28.0  # from the camera; further on, too little of the far side is seen


class Glass:
    """Reflects the newest frame on a thread of its own. It keeps one picture, in memory, and only while it shows it.

    A frame that cannot be reflected is never shown, since it holds the true face or somebody else's.
    """

    def __init__(self, healthy: Side, blend: float, size_px: tuple[int, int], blank: Colour, waits: bool) -> None:
        """If the glass `waits` for each reflection, what it shows does not depend on the computer's speed."""
        self.size_px = size_px
        self.blank = np.full((*size_px[::-1], 3), np.multiply(blank, 255).round(), np.uint8)
        self._healthy = healthy
        self._blend = blend
        self._waits = waits
        self._framing = Framing(size_px)
        self._worker = Worker("mirror")
        self._newest: FaceFrame | None = None
        self._making: Future[Array] | None = None
        self._reflection: Array | None = None
        self._age_s = 0.0
        self._clearness = 0.0

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        """Take a frame to be reflected, if it shows the player's face well enough to be measured."""
        facing = reading.pose is not None and abs(reading.pose.yaw_deg) <= MOST_TURN_DEG
        if facing and not reading.trouble and frame.picture is not None:
            self._newest = frame

    def update(self, dt: float) -> Array | None:
        """Let `dt` seconds pass, and return the RGB picture to show, or None if it is the same as before."""
        if self._waits:
            self._begin()
        self._age_s += dt
        fresh = self._collect()
        self._begin()
        if self._reflection is None:
            return None
        before = self._clearness
        self._clearness = min(max(before + (dt if self._age_s < HOLD_S else -dt) / FADE_S, 0.0), 1.0)
        if self._clearness == 1:
            return self._reflection if fresh or before < 1 else None
        picture = cv2.addWeighted(self._reflection, ease(self._clearness), self.blank, 1 - ease(self._clearness), 0)
        if self._clearness == 0 and self._age_s >= HOLD_S:
            self._reflection = None
        return picture

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)
        self._newest = self._making = self._reflection = None

    def _begin(self) -> None:
        if self._newest and not self._making:
            self._making = self._worker.submit(self._reflect, self._newest)
            self._newest = None

    def _collect(self) -> bool:
        """Take over the reflection that was being made, if it is ready, and return whether there is a new one."""
        making = self._making
        if making is None or not (self._waits or making.done()):
            return False
        self._making = None
        if making.exception():  # the worker has logged it, and the game can go on without its mirror
            return False
        self._reflection = making.result()
        self._age_s = 0.0
        return True

    def _reflect(self, frame: FaceFrame) -> Array:
        assert frame.picture is not None
        assert frame.landmarks is not None
        view, placing = self._framing.cut(frame.time_s, frame.picture, frame.landmarks)
        return reflected(view, placing, frame, self._healthy, self._blend)
