"""Trying this computer's cameras one after another, and remembering what is chosen and found."""

from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from biomech.errors import InputError
from engine._workers import in_background
from engine.sources._attached_cameras import Camera, attached_cameras
from engine.sources._opening import Opening
from engine.sources.camera import CameraSource
from engine.sources.simulated import DemoPatient
from game.play._chosen_camera import CameraSettings, camera_of, open_camera
from game.play.visit import Visit

LOOK_EVERY_S = 2.0  # for cameras that have come or gone, and for one that was busy


class CameraChoice:
    """The camera that is being tried is the visit's own source, so it is still running when the choice is made."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._folder = visit, visit.records.folder
        self.cameras: list[Camera] | None = None  # None until they have been listed
        self.complaint = ""
        self._settings = CameraSettings()
        with suppress(InputError):  # choosing again is how a damaged file is mended
            self._settings = CameraSettings.of(self._folder)
        self.selected = camera_of(visit.player.source) or self._settings.chosen
        self._listing: Future[list[Camera]] | None = None
        self._opening: Opening | None = None
        self._waited_s = LOOK_EVERY_S
        if self.source:
            visit.hand_over(visit)  # forget the resting face: another person may sit here, and turn far

    @property
    def source(self) -> CameraSource | None:
        """The selected camera, once it runs."""
        source = self._visit.player.source
        return source if isinstance(source, CameraSource) else None

    @property
    def mirrored(self) -> bool | None:
        """None until the selected camera's left and right have been checked."""
        return self._settings.mirrored(self.selected) if self.selected else None

    def select(self, camera: Camera) -> None:
        if camera != self.selected:
            self.close()
            if self.source:
                self._visit.use(DemoPatient())  # two cameras on one USB controller may not both run
            self.selected, self.complaint = camera, ""
            self._open(camera)

    def settle(self, swapped: bool) -> None:
        """Take the outcome of a turn, which was seen in the source's frames as they are now. Raises InputError."""
        if (source := self.source) and self.selected:
            source.mirrored ^= swapped
            self._settings = self._settings.with_check(self.selected, source.mirrored)
            self.keep()

    def keep(self) -> None:
        """Remember the selected camera, if it works. Raises InputError."""
        if self.source and self.selected:
            self._settings = self._settings.choosing(self.selected)
            self._settings.save(self._folder)

    def update(self, dt: float) -> None:
        self._waited_s += dt
        if self._opening and self._opening.done:
            opening, self._opening = self._opening, None
            try:
                self._visit.use(opening.source())
                self.complaint = ""
            except InputError as error:
                self.complaint = str(error)
        if self._listing and self._listing.done():
            listing, self._listing = self._listing, None
            self._take(listing.result())
        elif not self._listing and self._waited_s >= LOOK_EVERY_S:
            self._listing, self._waited_s = in_background("camera list", attached_cameras), 0.0

    def close(self) -> None:
        if self._opening:
            self._opening.abandon()
        self._opening = None

    def _take(self, cameras: list[Camera]) -> None:
        self.cameras = cameras
        if self.selected:
            self.selected = self.selected.among(cameras) or self.selected
        elif cameras:
            self.selected = cameras[0]
        if self.selected and not (self.source or self._opening):
            self._open(self.selected)

    def _open(self, camera: Camera) -> None:
        self._opening = Opening(partial(open_camera, camera, bool(self._settings.mirrored(camera))))
