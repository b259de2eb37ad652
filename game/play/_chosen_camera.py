"""Remember which camera this computer uses and which of its cameras mirror their picture, and open a camera.

The settings are kept in `cameras.json` in the data folder.
"""

from functools import partial
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from assets.text import _
from biomech.errors import InputError
from biomech.formats.text_encodings import decoded
from biomech.formats.whole_files import read_bytes, write_whole
from engine.sources._attached_cameras import KINECT, Camera, attached_cameras
from engine.sources.camera import CameraError, CameraSource, Webcam
from engine.sources.kinect import KinectSource
from game.clinic.storage.computer_settings import data_folder

FILE_NAME = "cameras.json"
MOST_BYTES = 1e6


class Checked(BaseModel):
    """Records whether one camera mirrors its picture, as a turn of the head showed."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    camera: Camera
    mirrored: bool


class CameraSettings(BaseModel):
    """Holds the contents of `cameras.json`: the chosen camera, and the cameras that have been checked."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    chosen: Camera | None = None
    checked: tuple[Checked, ...] = ()

    @classmethod
    def of(cls, folder: Path) -> Self:
        """Read the settings in a folder, or return the defaults if it has none.

        A file that cannot be read raises CameraError, because a guess could swap the patient's left and right.
        """
        if not (path := folder / FILE_NAME).exists():
            return cls()
        try:
            text = decoded(read_bytes(path, MOST_BYTES))[0]
            return cls.model_validate_json(text)
        except (InputError, ValidationError):
            message = _("{name} is damaged, or from a newer Mimique. Choose the camera again under “Camera and sound”.")
            raise CameraError(message.format(name=FILE_NAME)) from None

    def save(self, folder: Path) -> None:
        write_whole(folder / FILE_NAME, self.model_dump_json(indent=2).encode())

    def mirrored(self, camera: Camera) -> bool | None:
        """Return whether the latest check of this very camera found it mirrored, or None if it has had no check."""
        for check in reversed(self.checked):
            if check.camera.among([camera]) == camera:
                return check.mirrored
        return None

    def choosing(self, camera: Camera) -> Self:
        """Return a copy in which this camera is the chosen one."""
        return self.model_copy(update={"chosen": camera})

    def with_check(self, camera: Camera, mirrored: bool) -> Self:
        """Return a copy with a new check of this camera in place of any earlier one."""
        others = [check for check in self.checked if check.camera != camera]
        return self.model_copy(update={"checked": (*others, Checked(camera=camera, mirrored=mirrored))})


class NamedWebcam(CameraSource):
    """Reads a webcam that is looked up again at each reconnection, so that no other camera can take its place."""

    def __init__(self, camera: Camera, mirrored: bool) -> None:
        self.camera = camera
        super().__init__(partial(_connect, camera), mirrored)


def open_chosen_camera(number: int | None = None, mirrored: bool = False) -> CameraSource:
    """Open the camera of that number, or else the chosen one, or else the first webcam. A failure raises CameraError.

    Its picture is taken as a mirror image if `mirrored` or the set-up screen's check says so.
    """
    settings = CameraSettings.of(data_folder())
    cameras = attached_cameras()
    if number is not None:
        camera = next((camera for camera in cameras if camera.number == number), Camera.numbered(number))
    elif settings.chosen:
        camera = _found(settings.chosen, cameras)
    else:
        camera = next((camera for camera in cameras if camera != KINECT), Camera.numbered(0))
    return open_camera(camera, mirrored or bool(settings.mirrored(camera)))


def open_camera(camera: Camera, mirrored: bool) -> CameraSource:
    return KinectSource(mirrored) if camera == KINECT else NamedWebcam(camera, mirrored)


def camera_of(source: object) -> Camera | None:
    """Return the camera that a source reads, or None if it is neither a named webcam nor the Kinect."""
    if isinstance(source, NamedWebcam):
        return source.camera
    return KINECT if isinstance(source, KinectSource) else None


def _connect(camera: Camera) -> Webcam:
    return Webcam(_found(camera, attached_cameras()).number)


def _found(camera: Camera, cameras: list[Camera]) -> Camera:
    """Return the camera as it is plugged in now, or raise CameraError if it is not among `cameras`."""
    if found := camera.among(cameras):
        return found
    message = _("“{name}” is not plugged in. Plug it in, or choose another under “Camera and sound”.")
    raise CameraError(message.format(name=camera.name))
