"""Pack and unpack compressed NumPy archives that state their format's version. They hold no pickles."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError

MOST_BYTES = 400e6  # the limit on the unpacked arrays, however small the file


def packed(version: int, **arrays: Any) -> bytes:
    """Return the bytes of an archive that holds the arrays and the version."""
    file = io.BytesIO()
    np.savez_compressed(file, allow_pickle=False, version=version, **arrays)
    return file.getvalue()


@contextmanager
def unpacked(content: bytes, version: int, name: object, damaged: str) -> Iterator[Mapping[str, Array]]:
    """Open an archive and yield its arrays, refusing one that is too large or newer than `version`.

    `name` stands for the archive in those refusals. Any other error, also inside the block, becomes an InputError with
    the message `damaged`.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                message = _("{path} unpacks to more than the limit of {most:.0f} MB. Check the file.")
                raise InputError(message.format(path=name, most=MOST_BYTES / 1e6))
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
