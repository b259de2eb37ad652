"""Seal a file against reading and alteration, and say why one cannot be opened.

The encryption is Cobblestone-128, from `cryptography`, with the file's header as its context. Around it stand the
file's length and a plain hash. They add no safety: they only tell damage from a wrong key, so that a refusal can give
the true reason. Every version of the format keeps this frame.
"""

import hashlib
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from functools import partial
from pathlib import Path
from typing import BinaryIO

from cryptography.cobblestone import Cobblestone128Decryptor, Cobblestone128Encryptor
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from assets.text import N_, _
from biomech.errors import InputError

FORMAT_VERSION = 1
KEY_BYTES = 16
SALT_BYTES = 16
LABEL_BYTES = 40
_MAGIC = b"\x89MIMIQUE"
_FRAME = struct.Struct(f">{len(_MAGIC)}sQ32s")  # then the whole file's length, and the hash of all that follows
_HEADER = struct.Struct(f">cB{LABEL_BYTES}s")  # the kind, the version and the label
_CHUNK_BYTES = 2**20


class Kind(Enum):
    """Names what a sealed file holds. The values are stored."""

    PROGRAMME = b"P"
    RESULTS = b"R"
    BACKUP = b"B"


_NOT_THIS_KIND = {
    Kind.PROGRAMME: N_("{path} is not a programme from a therapist."),
    Kind.RESULTS: N_("{path} is not a file of results from a patient's home."),
    Kind.BACKUP: N_("{path} is not a sealed backup."),
}
_BUT_THAT_KIND = {
    Kind.PROGRAMME: N_("It is a programme, which the patient opens at home."),
    Kind.RESULTS: N_("It holds results from home, which the therapist receives in the console."),
    Kind.BACKUP: N_("It is a clinic's backup."),
}


class WrongKeyError(InputError):
    """The file is whole, and the key does not open it: the key is wrong, or the file was altered on purpose."""


@dataclass(frozen=True)
class Sealed:
    """Describes a sealed file that has been found whole. Its label may be believed only once it has been opened."""

    path: Path
    kind: Kind
    label: bytes  # in the clear, it tells the reader which key to use
    digest: bytes

    def open_into(self, target: BinaryIO, key: bytes) -> None:
        """Write the content to `target`. Raises WrongKeyError, and then whatever was written must be thrown away."""
        decryptor = Cobblestone128Decryptor(key, _HEADER.pack(self.kind.value, FORMAT_VERSION, self.label))
        try:
            for chunk in self._ciphertext():
                target.write(decryptor.update(chunk))
            target.write(decryptor.finalize())
        except InvalidTag:
            raise WrongKeyError(altered(self.path)) from None

    def _ciphertext(self) -> Iterator[bytes]:
        with _reading(self.path) as file:
            file.seek(_FRAME.size + _HEADER.size)
            yield from iter(partial(file.read, _CHUNK_BYTES), b"")


def seal(source: BinaryIO, target: BinaryIO, kind: Kind, label: bytes, key: bytes) -> None:
    """Write the content of `source`, sealed, to an empty file. A label of fewer than `LABEL_BYTES` is padded."""
    header = _HEADER.pack(kind.value, FORMAT_VERSION, label)
    encryptor = Cobblestone128Encryptor(key, header)
    digest = hashlib.sha256()

    def write(content: bytes) -> None:
        digest.update(content)
        target.write(content)

    target.write(bytes(_FRAME.size))
    write(header)
    for chunk in iter(partial(source.read, _CHUNK_BYTES), b""):
        write(encryptor.update(chunk))
    write(encryptor.finalize())
    length = target.tell()
    target.seek(0)
    target.write(_FRAME.pack(_MAGIC, length, digest.digest()))


def kind_of(path: Path) -> Kind | None:
    """Say what a file claims to hold, going by its first bytes. Return None for any other file, or for no file."""
    try:
        with _reading(path) as file:
            start = file.read(_FRAME.size + 1)
    except InputError:
        return None
    return _kind_named(start[_FRAME.size :]) if start.startswith(_MAGIC) else None


def inspect(path: Path, kind: Kind, most_bytes: float) -> Sealed:
    """Check that a file is whole, of this kind and of a version that can be read. Raises InputError."""
    with _reading(path) as file:
        size = path.stat().st_size
        if size > most_bytes:
            message = _("{path} is too large: no file of this kind is over {most:.0f} MB.")
            raise InputError(message.format(path=path, most=most_bytes / 1e6))
        frame = file.read(_FRAME.size)
        if not _MAGIC.startswith(frame[: len(_MAGIC)]):
            raise InputError(_(_NOT_THIS_KIND[kind]).format(path=path))
        if size < _FRAME.size + _HEADER.size or size < _FRAME.unpack(frame)[1]:
            raise InputError(_("{path} is cut short. Have it sent or copied again.").format(path=path))
        _magic, length, digest = _FRAME.unpack(frame)
        header = file.read(_HEADER.size)
        found = hashlib.sha256(header)
        for chunk in iter(partial(file.read, _CHUNK_BYTES), b""):
            found.update(chunk)
    if (size, found.digest()) != (length, digest):
        raise InputError(altered(path))
    letter, version, label = _HEADER.unpack(header)
    other = _kind_named(letter)
    if version > FORMAT_VERSION or other is None:
        raise InputError(_("{path} was written by a newer Mimique. Update Mimique to open it.").format(path=path))
    if version < FORMAT_VERSION:
        raise InputError(altered(path))
    if other is not kind:
        raise InputError(f"{_(_NOT_THIS_KIND[kind]).format(path=path)} {_(_BUT_THAT_KIND[other])}")
    return Sealed(path, kind, label, digest)


def key_from(secret: str, salt: bytes, cost: int) -> bytes:
    """Derive a key from what a person types. Each guess takes `cost` kilobytes, and time in proportion."""
    return Scrypt(salt, KEY_BYTES, cost, r=8, p=1).derive(secret.encode(errors="replace"))


def altered(path: Path) -> str:
    """Word the refusal of a file that is not as it was written."""
    return _("{path} has been altered or damaged. Have it sent or copied again.").format(path=path)


def _kind_named(letter: bytes) -> Kind | None:
    return next((kind for kind in Kind if kind.value == letter), None)


@contextmanager
def _reading(path: Path) -> Iterator[BinaryIO]:
    """Open an ordinary file. Raises InputError for anything else, since a pipe or a device might never end."""
    try:
        if not path.is_file():
            raise InputError(_("The file {path} was not found. Check its name.").format(path=path))
        with path.open("rb") as file:
            yield file
    except OSError as error:
        message = _("{path} cannot be read: {reason}. Check its name.")
        raise InputError(message.format(path=path, reason=error.strerror)) from None
