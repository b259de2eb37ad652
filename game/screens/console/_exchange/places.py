"""Name the places where people keep files. A stick may be slow to answer, so look for them on a worker."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import platformdirs
import psutil

from assets.text import N_, _
from game.clinic.reports.exports import exports_folder
from game.clinic.storage.background_writer import BackgroundWriter

_MOUNTED_UNDER = ("/media/", "/run/media/", "/Volumes/")  # where Linux and macOS put a stick
_MOST_STICKS = 2
_LOOK_EVERY_S = 2.0


@dataclass(frozen=True)
class Place:
    """Describes a folder as its owner knows it."""

    name: str  # of its button, the same in every language
    title: str  # untranslated
    folder: Path
    stick: bool = False

    @property
    def label(self) -> str:
        return _(self.title).format(name=self.folder.name or self.folder.drive)


class PlaceWatch:
    """Keeps a list of places up to date, so that a page notices a stick which is plugged in while it shows."""

    def __init__(self, writer: BackgroundWriter, find: Callable[[], list[Place]]) -> None:
        self._writer = writer
        self._find = find
        self._looking = writer.ask(find)
        self._looked_s = 0.0
        self.places: list[Place] = []  # empty until the first look is over

    def update(self, dt: float) -> bool:
        """Collect the last look and begin the next when it is due. Say whether the places have changed."""
        self._looked_s += dt
        if not self._looking.done():
            return False
        before = self.places
        self.places = self._looking.result()
        if self._looked_s > _LOOK_EVERY_S:
            self._looked_s = 0.0
            self._looking = self._writer.ask(self._find)
        return self.places != before


def places_to_look() -> list[Place]:
    """List the places in which a file from the therapist is likely to be."""
    usual = (
        Place("downloads", N_("Downloads"), platformdirs.user_downloads_path()),
        _desktop(),
        Place("documents", N_("Documents"), platformdirs.user_documents_path()),
    )
    return [*(place for place in usual if _is_there(place)), *sticks()]


def places_to_write() -> list[Place]:
    """List the places that a file can be put in, the usual one first."""
    desktop = _desktop()
    documents = Place("documents", N_("Documents"), exports_folder())
    return [documents, *([desktop] if _is_there(desktop) else []), *sticks()]


def sticks() -> list[Place]:
    """List the removable drives that are plugged in. Where the system will not say, one can still browse to them."""
    try:
        drives = psutil.disk_partitions()
    except OSError:
        return []
    folders = [
        Path(drive.mountpoint)
        for drive in drives
        if "removable" in drive.opts.split(",") or drive.mountpoint.startswith(_MOUNTED_UNDER)
    ]
    return [
        Place(f"stick {number}", N_("USB stick {name}"), folder, stick=True)
        for number, folder in enumerate(folders[:_MOST_STICKS], 1)
    ]


def _is_there(place: Place) -> bool:
    try:
        return place.folder.is_dir()
    except OSError:  # such as a desktop on a network drive that has gone
        return False


def _desktop() -> Place:
    return Place("desktop", N_("Desktop"), platformdirs.user_desktop_path())
