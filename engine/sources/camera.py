"""Use a webcam as a source. One thread reads the camera and another tracks, so the newest frame always wins."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, Protocol, TypeVar

import cv2
import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.face_meter import Trouble
from engine._workers import described, report
from engine.sources.source import Source
from engine.tracking.depth import Survey
from engine.tracking.face_frame import FaceFrame
from engine.tracking.keyframes import KeyframeTracker
from engine.tracking.tracker import LandmarkTracker

WANTED_SIZE_PX = (1280, 720)
WARM_UP_READS = 5  # some cameras deliver nothing for their first few frames
SILENT_S = 1.0  # with no picture for this long, the camera counts as gone
RECONNECT_S = 1.0
FROZEN_S = 0.5  # a live sensor never gives the same picture for this long
REOPEN_S = 3.0  # a frozen camera is then opened afresh
DARK = 24  # of 255; a picture is too dark if less than a fiftieth of it is brighter than this
GLANCE = np.s_[::8, ::8]  # the sample of pixels by which a picture is judged dark or unchanged
_RATE_S, _RATE_PICTURES = 3.0, 360  # the frame rate is counted over this long, at up to 120 a second

T = TypeVar("T")


class CameraError(InputError):
    """The camera is missing, busy or forbidden."""


@dataclass(frozen=True)
class Shot:
    """Holds one picture from a camera, and a way to look up its depths if the camera measures them."""

    picture: Array  # RGB
    survey: Survey | None = None

    def flipped(self) -> "Shot":
        """Return the shot's mirror image, with its depths mirrored too."""
        survey = self.survey
        last = self.picture.shape[1] - 1
        return Shot(cv2.flip(self.picture, 1), survey and (lambda pixels: survey(pixels * (-1, 1) + (last, 0))))


class Device(Protocol):
    """Gives pictures one at a time, as a webcam or a Kinect does."""

    def shot(self) -> Shot | None:
        """Wait for the next picture and return it, or None if the device gives none."""

    def release(self) -> None: ...


class Webcam:
    """Reads a webcam through OpenCV. Creating one opens the camera, or raises CameraError."""

    def __init__(self, index: int = 0) -> None:
        # Each driver of Windows numbers the cameras in its own way, and the headless OpenCV has only this one.
        self._capture = cv2.VideoCapture(index + cv2.CAP_DSHOW if sys.platform == "win32" else index)
        opened = self._capture.isOpened()
        try:
            working = opened and self._start()
        except cv2.error as error:  # some drivers raise where others return nothing
            report("camera", error)
            working = False
        if not working:
            self.release()
            raise CameraError(_why_not(index, opened).format(number=index))

    def shot(self) -> Shot | None:
        ok, picture = self._capture.read()
        return Shot(cv2.cvtColor(picture, cv2.COLOR_BGR2RGB)) if ok else None

    def release(self) -> None:
        self._capture.release()

    def _start(self) -> bool:
        """Ask for a compressed 720p picture, since a raw one often comes at 10 fps. Returns whether any comes."""
        # Video4Linux offers sizes by the format, and DirectShow forgets the format with each new size.
        compression = cv2.CAP_PROP_FOURCC, cv2.VideoWriter.fourcc(*"MJPG")
        size = zip((cv2.CAP_PROP_FRAME_WIDTH, cv2.CAP_PROP_FRAME_HEIGHT), WANTED_SIZE_PX, strict=True)
        settings = (*size, compression) if sys.platform == "win32" else (compression, *size)
        for setting in settings:
            self._capture.set(*setting)
        return any(self.shot() is not None for _read in range(WARM_UP_READS))


def _why_not(index: int, opened: bool) -> str:
    """Return the message that says why a camera does not work, with `{number}` still to be filled in."""
    node = Path(f"/dev/video{index}")
    if node.exists() and not os.access(node, os.R_OK | os.W_OK):
        return _("This account may not use camera {number}. Add it to the “video” group and sign in again.")
    if opened or node.exists():
        return _("Camera {number} is busy. Close any other program that uses it, then try again.")
    if index > 0:
        return _("No camera was found as number {number}, or it is busy. The first camera is number 0.")
    if sys.platform.startswith("linux"):
        return _("No camera was found. Plug one in, then try again.")
    return _("No camera was found, or it is busy. Check its cable, other programs and the privacy settings.")


class _Newest(Generic[T]):
    """Passes items between threads, one at a time. A new item replaces one that has not been taken."""

    def __init__(self) -> None:
        self._item: T | None = None
        self._filled = threading.Condition()

    def put(self, item: T) -> None:
        with self._filled:
            self._item = item
            self._filled.notify()

    def take(self, timeout_s: float) -> T | None:
        with self._filled:
            self._filled.wait_for(lambda: self._item is not None, timeout_s)
            item, self._item = self._item, None
            return item


class CameraSource(Source):
    """Tracks the face in a live camera's pictures, and reconnects if the camera is lost."""

    kind = "camera"
    live = True

    def __init__(self, open_device: Callable[[], Device] = Webcam, mirrored: bool = False) -> None:
        """Open the device, which can take seconds, and start tracking. Raises CameraError if it cannot be opened."""
        super().__init__()
        self._open_device = open_device
        self.mirrored = mirrored
        self._tracker = LandmarkTracker()
        self._pictures: _Newest[tuple[float, Shot, bool]] = _Newest()
        self._frames: _Newest[FaceFrame | Exception] = _Newest()
        self._closed = threading.Event()
        self._started = time.perf_counter()
        self._last_glance: Array = np.empty(0)
        self._arrivals_s: deque[float] = deque(maxlen=_RATE_PICTURES)
        opened: Future[None] = Future()
        capturing = threading.Thread(target=self._capture, args=(opened,), name="camera", daemon=True)
        tracking = threading.Thread(target=self._track, name="tracker", daemon=True)
        self._workers = [capturing, tracking]
        capturing.start()
        opened.result()
        tracking.start()

    @property
    def pictures_per_s(self) -> float | None:
        """Return the recent rate of new pictures, whatever the driver claims. It is None at first."""
        arrivals_s = list(self._arrivals_s)
        recent_s = [time_s for time_s in arrivals_s if time_s > arrivals_s[-1] - _RATE_S]
        span_s = recent_s[-1] - recent_s[0] if recent_s else 0.0
        return (len(recent_s) - 1) / span_s if span_s > _RATE_S / 3 else None

    def read(self, wait: bool) -> FaceFrame | None:
        while not self.ended:
            item = self._frames.take(SILENT_S if wait else 0)
            if isinstance(item, Exception):
                raise item
            if item is not None or not wait:
                return item
        return None

    def anchor(self, resting: Sequence[FaceFrame]) -> None:
        self._tracker.anchor(resting)

    def close(self) -> None:
        super().close()
        self._closed.set()
        for worker in self._workers:
            worker.join(timeout=2 * SILENT_S)  # a frozen driver never returns

    def now_s(self) -> float:
        """Return the present time, on the clock that this source's frames use."""
        return time.perf_counter() - self._started

    def _capture(self, first_opened: Future[None]) -> None:
        """Read the device until the source is closed, and open it again whenever it fails.

        One thread opens, reads and releases the device, as DirectShow requires. The outcome of the first opening goes
        to `first_opened`. After that, no fault of a driver ends the thread.
        """
        last_fault = None
        while not self._closed.is_set():
            try:
                device = self._open_device()
                try:
                    if not first_opened.done():
                        first_opened.set_result(None)
                    self._empty(device)
                finally:
                    device.release()
            except Exception as error:
                if not first_opened.done():
                    first_opened.set_exception(error)
                    return
                if (fault := described(error)) != last_fault:  # a repeated fault would fill the log, once a second
                    report("camera", error)
                last_fault = fault
            self._closed.wait(RECONNECT_S)

    def _empty(self, device: Device) -> None:
        """Pass on the device's pictures until it gives none, or has been frozen for long."""
        changed_s = self.now_s()
        while not self._closed.is_set() and (shot := device.shot()):
            time_s = self.now_s()
            glance = shot.picture[GLANCE]
            if not np.array_equal(glance, self._last_glance):
                self._last_glance = glance.copy()
                changed_s = time_s
                self._arrivals_s.append(time_s)
                self._pictures.put((time_s, shot, False))
            elif time_s - changed_s > FROZEN_S:  # a repeated picture must not count toward a hold
                self._pictures.put((time_s, shot, True))
            if time_s - changed_s > REOPEN_S:
                return

    def _track(self) -> None:
        """Turn the newest picture into a frame for `read`, over and over until the source is closed."""
        try:
            with closing(KeyframeTracker(self._tracker)) as keyframe_tracker:
                while not self._closed.is_set():
                    newest = self._pictures.take(SILENT_S)
                    silence = FaceFrame(self.now_s(), WANTED_SIZE_PX, trouble=Trouble.NO_PICTURE)
                    frame = self._frame_of(keyframe_tracker, *newest) if newest else silence
                    if frame:
                        self._frames.put(frame)
        except Exception as error:  # raised again by `read`, on the thread that can report it
            self._frames.put(error)

    def _frame_of(self, keyframe_tracker: KeyframeTracker, time_s: float, shot: Shot, frozen: bool) -> FaceFrame | None:
        """Track a shot, unless it is dark or frozen. Returns None if the tracker has no new frame yet."""
        shot = shot.flipped() if self.mirrored else shot
        dark = np.mean(shot.picture[GLANCE] > DARK) < 0.02
        if dark or frozen:
            size_px = shot.picture.shape[1], shot.picture.shape[0]
            return FaceFrame(time_s, size_px, picture=shot.picture, trouble=Trouble.DARK if dark else Trouble.FROZEN)
        return keyframe_tracker.frame(time_s, shot.picture, shot.survey)
