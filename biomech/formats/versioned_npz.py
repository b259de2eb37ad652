"""Pack and unpack compressed NumPy archives that state their format's version. They hold no pickles."""

import io
import math
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from assets.text import _
from biomech.arrays import Array, checked
from biomech.errors import InputError
from biomech.formats._archives import honest_chunks

MOST_BYTES = 400e6  # the limit on the unpacked arrays, however small the file


def packed(version: int, **arrays: Any) -> bytes:
    """Return the bytes of an archive that holds the arrays and the version."""
    file = io.BytesIO()
    np.savez_compressed(file, allow_pickle=False, version=version, **arrays)
    return file.getvalue()


@contextmanager
def unpacked(
    content: bytes, version: int, name: object, damaged: str, most_bytes: float | None = None
) -> Iterator[Mapping[str, Array]]:
    """Open an archive and yield its arrays, refusing one that is too large or newer than `version`.

    `name` stands for the archive in those refusals. Any other error, also inside the block, becomes an InputError with
    the message `damaged`. `most_bytes` takes the place of MOST_BYTES.
    """
    most_bytes = most_bytes or MOST_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > most_bytes:
                message = _("{path} unpacks to more than the limit of {most:.0f} MB. Check the file.")
                raise InputError(message.format(path=name, most=most_bytes / 1e6))
            for member in archive.infolist():
                _check_array(archive, member)
        with np.load(io.BytesIO(content)) as file:
            if int(file["version"]) > version:
                raise InputError(
                    _("{path} was written by a newer Mimique. Update Mimique to open it.").format(path=name)
                )
            yield file
    except InputError:
        raise
    except Exception:  # a damaged archive or array can raise many kinds of error
        raise InputError(damaged) from None


def _check_array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Raise an error unless a member holds as much as its header says. NumPy reserves that memory on trust."""
    chunks = honest_chunks(archive, member)
    start = io.BytesIO(next(chunks))
    np.lib.format.read_magic(start)
    shape, _order, dtype = np.lib.format.read_array_header_1_0(start)
    if math.prod(shape) * max(dtype.itemsize, 1) > len(start.getvalue()) + sum(map(len, chunks)):
        raise ValueError("An array is cut short.")


def _numbers(array: Array, largest: float, *shape: int | None) -> Array:
    """Return a stored array, or raise ValueError unless it has this shape and real numbers no larger than `largest`."""
    if array.dtype.kind != "f" or not (np.abs(array) <= largest).all():
        raise ValueError("An array's values are out of range.")
    return checked("array", array, *shape)
