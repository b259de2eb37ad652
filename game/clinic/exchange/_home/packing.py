"""Compress and seal what travels between the clinic and a home, and open it again within a limit of memory."""

import hashlib
import io
import json
import lzma
import os
from collections.abc import Collection
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from assets.text import _
from biomech.errors import InputError
from biomech.formats._drafts import drafted
from game.clinic.exchange._sealing import Kind, Sealed, kind_of, seal

_MOST_DECODER_BYTES = 2**25
_MOST_KEYS = 100  # of one object
_LONGEST_KEY = 200
_LONGEST_TEXT = 1000

_Model = TypeVar("_Model", bound=BaseModel)


def write_sealed(path: Path, content: bytes, kind: Kind, label: bytes, key: bytes) -> None:
    """Write a sealed file in one step, and wait until it is on the disk, since a stick may be pulled out at once.

    Raises InputError rather than replace a sealed file of another kind.
    """
    if kind_of(path) not in (None, kind):
        message = _("{path} is another kind of Mimique file, which would be lost. Choose another name.")
        raise InputError(message.format(path=path))
    packed = io.BytesIO(lzma.compress(content))
    with drafted(path) as draft, draft.open("wb") as file:
        seal(packed, file, kind, label, key)
        file.flush()
        os.fsync(file.fileno())


def read_sealed(sealed: Sealed, key: bytes, most_bytes: int) -> bytes:
    """Return a file's content. Raises WrongKeyError, or InputError if it would unpack to more than `most_bytes`."""
    packed = io.BytesIO()
    sealed.open_into(packed, key)
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=_MOST_DECODER_BYTES)
    try:
        content = decompressor.decompress(packed.getvalue(), most_bytes + 1)
    except lzma.LZMAError:
        raise malformed(sealed.path) from None
    if len(content) > most_bytes:
        message = _("{path} is too large: it unpacks to more than {most:.0f} MB.")
        raise InputError(message.format(path=sealed.path, most=most_bytes / 1e6))
    if not decompressor.eof or decompressor.unused_data:
        raise malformed(sealed.path)
    return content


def malformed(path: Path) -> InputError:
    """Return the refusal of a file that has the right seal and the wrong content."""
    return InputError(_("{path} holds something that Mimique would never write. Ask for a new file.").format(path=path))


def patient_mark(patient_id: str) -> str:
    """Return what stands for a patient on the outside of a file. Only their own clinic can tell whose it is."""
    return hashlib.sha256(patient_id.encode()).hexdigest()[:32]


def parsed(model: type[_Model], text: bytes, most_values: int, bulky: Collection[str] = ()) -> _Model:
    """Read a JSON text as a model, or raise ValueError. Only the keys in `bulky` may have long texts.

    Validation takes memory for every value, and far more for every fault, so the text's shape is bounded first.
    """

    def check(pairs: list[tuple[str, object]]) -> None:
        if len(pairs) > _MOST_KEYS or len(dict(pairs)) < len(pairs):
            raise ValueError("An object has too many keys, or one twice.")
        for key, value in pairs:
            if len(key) > _LONGEST_KEY or (isinstance(value, str) and len(value) > _LONGEST_TEXT and key not in bulky):
                raise ValueError("A text is too long.")

    if sum(map(text.count, (b",", b"[", b"{"))) > most_values:
        raise ValueError("There are too many values.")
    try:
        json.loads(text, object_pairs_hook=check)
    except RecursionError:
        raise ValueError("The values are nested too deeply.") from None
    return model.model_validate_json(text)
