"""Seal a backup with a passphrase, and unpack a backup whether it is sealed or plain.

A sealed backup is the plain one's zip, encrypted. That zip only ever exists as a temporary file which the system itself
removes, however the program ends.
"""

import os
import secrets
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from assets.text import _
from biomech.errors import InputError
from biomech.formats._drafts import drafted
from game.clinic.exchange._sealing import SALT_BYTES, Kind, Sealed, WrongKeyError, inspect, key_from, kind_of, seal
from game.clinic.storage import backup_format

SUFFIX = ".mimique-backup"
SHORTEST_PASSPHRASE = 12
_COST = 2**17  # each guess takes 128 MB. It is part of the format, so another would not open earlier files.


def check_passphrase(typed: str) -> None:
    """Raise InputError if a new passphrase is too short, or could not be typed again."""
    passphrase = _normalised(typed)
    if len(passphrase.strip()) < SHORTEST_PASSPHRASE:
        message = _("A passphrase needs at least {least} characters. Take four or five unrelated words.")
        raise InputError(message.format(least=SHORTEST_PASSPHRASE))
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in passphrase):
        raise InputError(_("The passphrase holds a character that cannot be typed, such as a line break. Remove it."))


def is_sealed(path: Path) -> bool:
    return kind_of(path) is Kind.BACKUP


def pack_sealed(scratch: Path, path: Path, passphrase: str) -> None:
    """Seal the files of a scratch folder into a backup at `path`. Raises InputError.

    What was at `path` stays until the new file is whole, is on the disk, and has been opened again.
    """
    salt = secrets.token_bytes(SALT_BYTES)
    key = _key(passphrase, salt)
    with drafted(path, private=True) as draft:
        with _vanishing_file() as archive, draft.open("wb") as file:
            backup_format._zip(scratch, archive)
            archive.seek(0)
            seal(archive, file, Kind.BACKUP, salt, key)
            file.flush()
            os.fsync(file.fileno())
        with _unsealed(inspect(draft, Kind.BACKUP, backup_format.MOST_BYTES), key):
            pass


def unpacked_backup(path: Path, passphrase: str | None) -> AbstractContextManager[Path]:
    """Unpack a backup as `backup_format.unpacked` does. A plain one needs no passphrase. Raises InputError."""
    if kind_of(path) is None:
        return backup_format.unpacked(path)
    sealed = inspect(path, Kind.BACKUP, backup_format.MOST_BYTES)
    if passphrase is None:
        raise InputError(_("{path} is sealed. Give its passphrase with --passphrase.").format(path=path))
    return _unsealed(sealed, _key(passphrase, sealed.label[:SALT_BYTES]))


@contextmanager
def _unsealed(sealed: Sealed, key: bytes) -> Iterator[Path]:
    """Yield a private scratch folder with a sealed backup's files. The zip's room on the disk is freed first."""
    with ExitStack() as stack:
        with _vanishing_file() as archive:
            try:
                sealed.open_into(archive, key)
            except WrongKeyError:
                message = _("That passphrase does not open {path}. Check its capitals and spaces.")
                raise WrongKeyError(message.format(path=sealed.path)) from None
            scratch = stack.enter_context(backup_format.unpacked(sealed.path, archive))
        yield scratch


def _vanishing_file() -> AbstractContextManager[BinaryIO]:
    """Open a temporary file. On Windows it comes in a wrapper, which serves as the file does."""
    return cast(AbstractContextManager[BinaryIO], tempfile.TemporaryFile())


def _key(passphrase: str, salt: bytes) -> bytes:
    return key_from(_normalised(passphrase), salt, _COST)


def _normalised(typed: str) -> str:
    """Give a passphrase one spelling, however a keyboard composes its accents and spaces."""
    return unicodedata.normalize("NFKC", typed)
