"""Try this computer's cameras one after another, and remember which is chosen and whether it mirrors."""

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

LOOK_EVERY_S = 2.0  # how often to look for cameras that have come or gone, and to retry one that was busy


class CameraChoice:
    """Lists the cameras and opens the selected one, both in the background.

    The camera that is being tried is the visit's own source, so it is still running when the choice is made.
    """

    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._folder = visit.records.folder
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
        """Return the selected camera's source, or None until it runs."""
        source = self._visit.player.source
        return source if isinstance(source, CameraSource) else None

    @property
    def mirrored(self) -> bool | None:
        """Return whether the selected camera mirrors its picture, or None until that has been checked."""
        return self._settings.mirrored(self.selected) if self.selected else None

    def select(self, camera: Camera) -> None:
        """Stop the camera that is being tried and start to open another, unless it is already selected."""
        if camera != self.selected:
            self.close()
            if self.source:
                self._visit.use(DemoPatient())  # two cameras on one USB controller may not both run
            self.selected = camera
            self.complaint = ""
            self._open(camera)

    def settle(self, swapped: bool) -> None:
        """Correct the source's mirroring after the check with a turn of the head, and store the outcome.

        `swapped` says that left and right were the wrong way round in the source's frames as they are now. A failure to
        store it raises InputError.
        """
        if (source := self.source) and self.selected:
            source.mirrored ^= swapped
            self._settings = self._settings.with_check(self.selected, source.mirrored)
            self.keep()

    def keep(self) -> None:
        """Remember the selected camera, if it works. A failure to store it raises InputError."""
        if self.source and self.selected:
            self._settings = self._settings.choosing(self.selected)
            self._settings.save(self._folder)

    def update(self, dt: float) -> None:
        """Collect a camera that has opened or a list that is ready, and list the cameras again when that is due."""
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
            self._listing = in_background("camera list", attached_cameras)
            self._waited_s = 0.0

    def close(self) -> None:
        """Abandon a camera that is still opening. One that already runs stays with the visit."""
        if self._opening:
            self._opening.abandon()
        self._opening = None

    def _take(self, cameras: list[Camera]) -> None:
        """Adopt a new list of cameras, and open the selected one, or else the first, if none is running or opening."""
        self.cameras = cameras
        if self.selected:
            self.selected = self.selected.among(cameras) or self.selected
        elif cameras:
            self.selected = cameras[0]
        if self.selected and not (self.source or self._opening):
            self._open(self.selected)

    def _open(self, camera: Camera) -> None:
        self._opening = Opening(partial(open_camera, camera, bool(self._settings.mirrored(camera))))
