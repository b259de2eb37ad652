"""Pack and unpack a backup, which is a zip of the database, the clinic's own models and a manifest of hashes."""

import hashlib
import json
import os
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from assets.text import _
from biomech.errors import InputError
from game.clinic.calendar import now

FORMAT_VERSION = 1
DATABASE = "mimique.db"
MANIFEST = "manifest.json"
MEMBERS = (DATABASE, "skull.npz")  # nothing else is ever taken out of an archive
AUTOMATIC = "backups"  # the subfolder for automatic backups, such as those before a migration or a restore
BUSY_WAIT_S = 20
MOST_BYTES = 50e9
MOST_MANIFEST_BYTES = 1e6


def copy_database(source: Path, target: Path) -> None:
    """Copy an SQLite database in one transaction, so that the copy is consistent even while either is in use."""
    with (
        closing(sqlite3.connect(source, timeout=BUSY_WAIT_S)) as reading,
        closing(sqlite3.connect(target, timeout=BUSY_WAIT_S)) as writing,
    ):
        reading.backup(writing)


@contextmanager
def snapshot(folder: Path, copy_to: Callable[[Path], None] | None = None) -> Iterator[Path]:
    """Yield a private scratch folder with a copy of everything stored.

    If `copy_to` is given, it writes the database's copy, for records that are not in `folder`.
    """
    with tempfile.TemporaryDirectory(prefix="mimique-") as scratch:
        write_copy = copy_to or partial(copy_database, folder / DATABASE)
        write_copy(Path(scratch, DATABASE))
        for name in MEMBERS[1:]:
            if (folder / name).exists():
                shutil.copyfile(folder / name, Path(scratch, name))
        yield Path(scratch)


def pack(scratch: Path, path: Path) -> None:
    """Zip the files of a scratch folder into a backup at `path`.

    What was at `path` stays until the new archive is whole, is on the disk, and has been read back.
    """
    draft = path.with_name(f".{path.name}.draft")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with open(draft, "w+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            _zip(scratch, file)
            file.flush()
            os.fsync(file.fileno())
        with unpacked(draft):
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def pack_automatic(folder: Path, reason: str, copy_to: Callable[[Path], None] | None = None) -> Path:
    """Write a backup among the data folder's own, named after the time and the reason, and return its path."""
    path = folder / AUTOMATIC / f"{now():%Y-%m-%d_%H%M%S_%f}_before-{reason}.zip"
    with snapshot(folder, copy_to) as scratch:
        pack(scratch, path)
    return path


@contextmanager
def unpacked(path: Path, content: BinaryIO | None = None) -> Iterator[Path]:
    """Yield a private scratch folder with a backup's files, verified. Raises InputError.

    If `content` is given, it is the zip that was sealed in the file at `path`.
    """
    if not path.is_file():
        raise InputError(_("The file {path} was not found. Check its name.").format(path=path))
    with tempfile.TemporaryDirectory(prefix="mimique-") as scratch:
        try:
            whole = _extract(path, content, Path(scratch)) and _sound(Path(scratch, DATABASE))
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            sqlite3.Error,
            EOFError,
            LookupError,
            RuntimeError,
            TypeError,
            ValueError,
        ):
            whole = False
        if not whole:
            raise _not_whole(path)
        yield Path(scratch)


def patient_ids(scratch: Path) -> list[str]:
    with closing(sqlite3.connect(scratch / DATABASE)) as database:
        return [row[0] for row in database.execute("SELECT id FROM patients")]


def _not_whole(path: Path) -> InputError:
    return InputError(_("{path} is not a whole backup of Mimique. Nothing was changed.").format(path=path))


def _zip(scratch: Path, file: BinaryIO) -> None:
    """Write the files of a scratch folder, and their manifest, to an empty file."""
    hashes = {name: _hash(scratch / name) for name in MEMBERS if (scratch / name).exists()}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        manifest = {"version": FORMAT_VERSION, "made_at": now().isoformat(), "sha256": hashes}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=2))
        for name in hashes:
            archive.write(scratch / name, name)


def _extract(path: Path, content: BinaryIO | None, scratch: Path) -> bool:
    """Extract a backup's files, and say whether they include the database and match the manifest's hashes."""
    with zipfile.ZipFile(content or path) as archive:
        if archive.getinfo(MANIFEST).file_size > MOST_MANIFEST_BYTES:
            return False
        manifest = json.loads(archive.read(MANIFEST))
        if manifest["version"] > FORMAT_VERSION:
            raise InputError(_("{path} was written by a newer Mimique. Update Mimique to open it.").format(path=path))
        names = [name for name in MEMBERS if name in manifest["sha256"]]
        # The reader stops at a member's stated size, so an archive cannot expand beyond this.
        size = sum(archive.getinfo(name).file_size for name in names)
        if size > min(MOST_BYTES, shutil.disk_usage(scratch).free):
            message = _(
                "{path} unpacks to {size:.1f} GB, which is more than the free space or the limit of {most:.0f} GB."
            )
            raise InputError(message.format(path=path, size=size / 1e9, most=MOST_BYTES / 1e9))
        if DATABASE not in names:
            return False
        for name in names:
            extracted = Path(archive.extract(name, scratch))
            if _hash(extracted) != manifest["sha256"][name]:
                return False
        return True


def _sound(path: Path) -> bool:
    """Say whether a database passes SQLite's integrity check. Raises sqlite3.Error if it has no version table."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("SELECT version_num FROM alembic_version")
        return bool(database.execute("PRAGMA integrity_check").fetchone()[0] == "ok")


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
