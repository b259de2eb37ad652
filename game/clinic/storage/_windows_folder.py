"""Carry records out of `%LOCALAPPDATA%`, where the first release kept them on Windows.

For the Microsoft Store's Python, Windows redirects that folder into the Python's own package, and deletes it with the
Python. The root of the profile is never redirected, and unlike Documents it is not synchronised with OneDrive.
"""

import errno
import shutil
import sqlite3
import sys
from contextlib import closing, suppress
from pathlib import Path

from assets.text import _
from game.clinic.calendar import now
from game.clinic.storage.backup_format import AUTOMATIC, DATABASE

STORE_PYTHONS = "Packages/PythonSoftwareFoundation.*/LocalCache/Local"
SETTINGS = "settings.toml"
KEPT_ASIDE = "other-records"
SIGNS_OF_RECORDS = (DATABASE, SETTINGS, "outbox")


def carried_over(former: Path, present: Path) -> Path:
    """Move the records from `former`, or from a Store Python's copy of it, and return the folder to use.

    Each Python had records of its own. The set that was used last becomes the clinic's, and any other is kept whole
    among its backups. A folder that cannot be moved yet, as while another Mimique has it open, is used where it is.
    """
    places = [*(local / former.name for local in former.parent.glob(STORE_PYTHONS)), former]
    # A Store Python sees its own copy under both names, and only the resolved one says where it really is.
    found = {place.resolve() for place in places if any((place / name).exists() for name in SIGNS_OF_RECORDS)}
    for folder in sorted(found - {present.resolve()}, key=_importance, reverse=True):
        with suppress(OSError):
            present.rmdir()  # this succeeds only if it is empty
        first = not present.exists()
        target = present if first else present / AUTOMATIC / f"{now():%Y-%m-%d_%H%M%S_%f}_{KEPT_ASIDE}"
        try:
            _move(folder, target)
        except OSError:
            if not present.exists():  # it may exist because another Mimique, started at the same time, made the move
                return folder
        else:
            moved = _("The records have moved from {former} to {path}.").format(former=folder, path=target)
            print(moved if first else kept_aside_notice(target), file=sys.stderr)
    return present


def sets_kept_aside(folder: Path) -> list[Path]:
    """List the folders of other Pythons' records that `carried_over` has kept among the backups."""
    return sorted((folder / AUTOMATIC).glob(f"*_{KEPT_ASIDE}"))


def kept_aside_notice(path: Path) -> str:
    message = _("Another Python had records of its own, now in {path}. Name that in MIMIQUE_DATA to open them.")
    return message.format(path=path)


def _importance(folder: Path) -> tuple[bool, float]:
    """Return a sort key that ranks records in use above those that a trial left empty, and then later above earlier."""
    in_use = True  # assumed if the records are on a server, or the database is damaged
    with suppress(sqlite3.Error):
        if (folder / DATABASE).exists():
            with closing(sqlite3.connect(folder / DATABASE)) as database:
                in_use = database.execute("SELECT 1 FROM patients").fetchone() is not None
    changed = 0.0
    for name in (DATABASE, SETTINGS):
        with suppress(OSError):
            changed = max(changed, (folder / name).stat().st_mtime)
    return in_use, changed


def _move(folder: Path, target: Path) -> None:
    """Move a folder, either all of it or none. No copy stays behind, in which a patient would outlive their erasure."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        folder.rename(target)
        return
    except OSError as error:
        if error.errno != errno.EXDEV:  # EXDEV means that the target is on another drive, so the folder is copied
            raise
    draft = target.with_name(f"{target.name}.draft")
    shutil.rmtree(draft, ignore_errors=True)
    try:
        shutil.copytree(folder, draft)
        draft.rename(target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    shutil.rmtree(folder)
