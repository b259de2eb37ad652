"""Webcams that can be plugged in and pulled out, behind the same two library calls that reach real ones."""

import sys
import time
from dataclasses import dataclass, field
from types import SimpleNamespace

import cv2
import cv2_enumerate_cameras
import numpy as np

from engine.sources import _attached_cameras
from tests.faces import pictures, public


@dataclass(eq=False)
class Webcam:
    name: str
    product: int
    socket: int
    serial: str = ""
    mirrors: bool = False
    busy: bool = False
    settings: list = field(default_factory=list)


class Sockets:
    """Each webcam sees `scene()`, an RGB picture. Numbers follow the order of plugging in, as a system's do."""

    def __init__(self, monkeypatch, folder):
        self.plugged, self.open, self._folder = [], [], folder
        self.scene = lambda: pictures(public("single_face.mp4"), 1)[0]
        of_file = cv2.VideoCapture

        def capture(source, *options):
            return Capture(self, source % 100) if isinstance(source, int) else of_file(source, *options)

        monkeypatch.setattr(cv2, "VideoCapture", capture)
        monkeypatch.setattr(cv2_enumerate_cameras, "enumerate_cameras", self._listed)
        monkeypatch.setattr(_attached_cameras, "VIDEO_DEVICES", folder / "0")
        self._monkeypatch, self._changes = monkeypatch, 0

    def hold(self, *webcams):
        """These are plugged in from now on."""
        self._changes += 1
        devices = self._folder / str(self._changes)
        for number, webcam in enumerate(webcams if sys.platform == "linux" else ()):
            (interface := devices / f"1-{webcam.socket}" / f"1-{webcam.socket}:1.0").mkdir(parents=True)
            (interface.parent / "serial").write_text(webcam.serial)
            (devices / f"video{number}").mkdir()
            (devices / f"video{number}" / "device").symlink_to(interface)
        self.plugged = []
        self._monkeypatch.setattr(_attached_cameras, "VIDEO_DEVICES", devices)
        self.plugged = list(webcams)

    def _listed(self, _backend):
        return [
            SimpleNamespace(
                index=number,
                name=webcam.name,
                vid=0x46D,
                pid=webcam.product,
                path=f"/dev/video{number}" if sys.platform == "linux" else f"usb#{webcam.serial or webcam.socket}",
            )
            for number, webcam in enumerate(self.plugged)
        ]


class Capture:
    def __init__(self, sockets, number):
        self._sockets, self._noise = sockets, np.random.default_rng(0)
        self._webcam = next(iter(sockets.plugged[number : number + 1]), None)
        if self._webcam and (self._webcam.busy or self._webcam in sockets.open):
            self._webcam = None
        if self._webcam:
            sockets.open.append(self._webcam)

    def isOpened(self):  # noqa: N802
        return self._webcam is not None

    def set(self, setting, value):
        self._webcam.settings.append(setting)

    def read(self):
        time.sleep(1 / 30)
        if self._webcam not in self._sockets.plugged:
            return False, None
        picture = cv2.cvtColor(self._sockets.scene(), cv2.COLOR_RGB2BGR)
        picture[:16, :16] = self._noise.integers(0, 256, (16, 16, 3))
        return True, cv2.flip(picture, 1) if self._webcam.mirrors else picture

    def release(self):
        if self._webcam:
            self._sockets.open.remove(self._webcam)
        self._webcam = None
