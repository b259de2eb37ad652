"""The cameras that are plugged in, known by what they are. Their numbers change whenever one comes or goes."""

import ctypes.util
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import cv2

from engine._workers import report

# The driver whose numbers `Webcam` opens.
BACKEND = {"win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION}.get(sys.platform, cv2.CAP_V4L2)
UNKNOWN_MODEL = "unknown"
VIDEO_DEVICES = Path("/sys/class/video4linux")


@dataclass(frozen=True)
class Camera:
    name: str
    model: str  # the USB ids of its maker and product, and its serial number where the system tells it
    place: str  # tells two of one model apart. It is the socket, unless the camera has an identifier of its own.
    twin_places: tuple[str, ...] = field(default=(), compare=False)  # of others like it that were plugged in with it
    number: int = field(default=0, compare=False)  # OpenCV's, at this moment

    @classmethod
    def numbered(cls, number: int) -> "Camera":
        """A camera of which the system says nothing."""
        return cls(f"Webcam {number}", UNKNOWN_MODEL, str(number), number=number)

    def is_like(self, other: "Camera") -> bool:
        return (self.name, self.model) == (other.name, other.model)

    def among(self, cameras: Sequence["Camera"]) -> "Camera | None":
        """This camera as it is plugged in now, also in another socket. Another of its model is never taken for it."""
        if self.model == UNKNOWN_MODEL:
            return self  # its number is all that is known of it
        alike = [
            camera
            for camera in cameras
            if camera.is_like(self) and camera.place not in self.twin_places and self.place not in camera.twin_places
        ]
        in_place = [camera for camera in alike if camera.place == self.place]
        return in_place[0] if in_place else alike[0] if len(alike) == 1 else None


KINECT = Camera("Kinect v2 (3D)", "kinect", "", number=-1)  # through its own driver, which gives depth too


def attached_cameras() -> list[Camera]:
    """In the order of their numbers, and then a Kinect if its driver is installed. It opens none of them."""
    try:
        from cv2_enumerate_cameras import enumerate_cameras

        listed = sorted(enumerate_cameras(BACKEND), key=lambda info: info.index)
    except (ImportError, OSError, RuntimeError) as error:  # as on the N editions of Windows, with no media features
        report("camera list", error)
        return [Camera.numbered(0), Camera.numbered(1)]
    found = []
    for info in listed:
        serial, place = (
            _serial_and_socket(info.index) if sys.platform == "linux" else ("", info.path or str(info.index))
        )
        model = f"{info.vid or 0:04x}:{info.pid or 0:04x} {serial}".strip()
        found.append(Camera(info.name or Camera.numbered(info.index).name, model, place, number=info.index))
    cameras = [replace(camera, twin_places=_twin_places(camera, found)) for camera in found]
    if sys.platform == "win32" and ctypes.util.find_library("Kinect20"):
        cameras.append(KINECT)
    return cameras


def _twin_places(camera: Camera, cameras: Sequence[Camera]) -> tuple[str, ...]:
    return tuple(other.place for other in cameras if other.is_like(camera) and other.place != camera.place)


def _serial_and_socket(number: int) -> tuple[str, str]:
    """On Linux a camera's path only repeats its number. The kernel knows its USB interface, such as 1-2:1.0."""
    interface, serial = (VIDEO_DEVICES / f"video{number}" / "device").resolve(), ""
    with suppress(OSError, ValueError):
        serial = (interface.parent / "serial").read_text(encoding="utf-8").strip()
    return serial, interface.name if interface.exists() else str(number)
