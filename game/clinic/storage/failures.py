"""Explain why the records cannot be used, in words that say what to do."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from assets.text import _
from biomech.errors import InputError


class StorageError(InputError):
    """The data folder or the database cannot be used."""

    def __init__(self, message: str, remedy: str = "") -> None:
        super().__init__(f"{message} {remedy}".strip())
        self.remedy = remedy or message


class ServerError(StorageError):
    """The clinic's server does not answer, or does not let this computer in."""


@contextmanager
def storage_errors(folder: Path) -> Iterator[None]:
    """Turn the errors of the disk and of SQLite into StorageErrors that name the folder and a remedy."""
    try:
        yield
    except Exception as error:
        cause = getattr(error, "orig", error)  # SQLAlchemy wraps the driver's error, and keeps it in `orig`
        if not isinstance(cause, OSError | sqlite3.DatabaseError):
            raise
        message = _("The records in {folder} cannot be used: {reason}.")
        reason = getattr(cause, "strerror", None) or cause
        raise StorageError(message.format(folder=folder, reason=reason), _remedy(cause)) from error


def _remedy(cause: BaseException) -> str:
    code = getattr(cause, "sqlite_errorcode", 0) & 0xFF  # the low byte is SQLite's primary result code
    number = getattr(cause, "errno", None)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return _("The database is damaged, and has been left as it is. Bring back a backup with `mimique restore`.")
    if code == sqlite3.SQLITE_FULL or number in (errno.ENOSPC, errno.EDQUOT):
        return _("The disk is full. Free some space on it.")
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN) or number in (errno.EACCES, errno.EPERM, errno.EROFS):
        return _("The folder is read-only. Let this account write to it, or name another in MIMIQUE_DATA.")
    if code == sqlite3.SQLITE_BUSY:
        return _("Another program is holding the database. Close it.")
    return _("Check the folder's permissions and free space, or name another folder in MIMIQUE_DATA.")
