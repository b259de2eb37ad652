"""List the cameras that are plugged in, by name and model. Their numbers change whenever one comes or goes."""

import ctypes.util
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import cv2

from engine._workers import report

# Each driver numbers the cameras in its own way, so this must be the driver that `Webcam` uses.
BACKEND = {"win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION}.get(sys.platform, cv2.CAP_V4L2)
UNKNOWN_MODEL = "unknown"
VIDEO_DEVICES = Path("/sys/class/video4linux")


@dataclass(frozen=True)
class Camera:
    """Identifies a camera in a way that survives a change of its number."""

    name: str
    model: str  # the USB ids of its maker and product, and its serial number where the system tells it
    place: str  # tells two of one model apart. It is the socket, unless the camera has an identifier of its own.
    twin_places: tuple[str, ...] = field(default=(), compare=False)  # the places of like cameras attached with it
    number: int = field(default=0, compare=False)  # OpenCV's number for it at this moment

    @classmethod
    def numbered(cls, number: int) -> "Camera":
        """Make a camera that is known only by its number, since the system says nothing about it."""
        return cls(f"Webcam {number}", UNKNOWN_MODEL, str(number), number=number)

    def is_like(self, other: "Camera") -> bool:
        """Tell whether two cameras have the same name and model."""
        return (self.name, self.model) == (other.name, other.model)

    def among(self, cameras: Sequence["Camera"]) -> "Camera | None":
        """Find this camera among those that are plugged in now, even in another socket, or return None.

        Another camera of its model that was plugged in beside it is never taken for it.
        """
        if self.model == UNKNOWN_MODEL:
            return self  # its number is all that is known of it
        alike = [
            camera
            for camera in cameras
            if camera.is_like(self) and camera.place not in self.twin_places and self.place not in camera.twin_places
        ]
        in_place = [camera for camera in alike if camera.place == self.place]
        if in_place:
            return in_place[0]
        return alike[0] if len(alike) == 1 else None


KINECT = Camera("Kinect v2 (3D)", "kinect", "", number=-1)  # opened through its own driver, which gives depth too


def attached_cameras() -> list[Camera]:
    """List the cameras in the order of their numbers, then a Kinect if its driver is installed. None is opened."""
    try:
        from cv2_enumerate_cameras import enumerate_cameras

        listed = sorted(enumerate_cameras(BACKEND), key=lambda info: info.index)
    except (ImportError, OSError, RuntimeError) as error:  # as on the N editions of Windows, with no media features
        report("camera list", error)
        return [Camera.numbered(0), Camera.numbered(1)]
    found = []
    for info in listed:
        if sys.platform == "linux":
            serial, place = _serial_and_socket(info.index)
        else:
            serial = ""
            place = info.path or str(info.index)
        model = f"{info.vid or 0:04x}:{info.pid or 0:04x} {serial}".strip()
        found.append(Camera(info.name or Camera.numbered(info.index).name, model, place, number=info.index))
    cameras = [replace(camera, twin_places=_twin_places(camera, found)) for camera in found]
    if sys.platform == "win32" and ctypes.util.find_library("Kinect20"):
        cameras.append(KINECT)
    return cameras


def _twin_places(camera: Camera, cameras: Sequence[Camera]) -> tuple[str, ...]:
    return tuple(other.place for other in cameras if other.is_like(camera) and other.place != camera.place)


def _serial_and_socket(number: int) -> tuple[str, str]:
    """Return a camera's serial number and USB socket, on Linux.

    There a camera's path only repeats its number, but the kernel knows its USB interface, such as 1-2:1.0.
    """
    interface = (VIDEO_DEVICES / f"video{number}" / "device").resolve()
    serial = ""
    with suppress(OSError, ValueError):
        serial = (interface.parent / "serial").read_text(encoding="utf-8").strip()
    return serial, interface.name if interface.exists() else str(number)
