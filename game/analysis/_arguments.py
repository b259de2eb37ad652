"""Check what a program passes to the library. Every fault is an InputError that names the argument."""

import os
from collections.abc import Iterable, Sequence
from enum import StrEnum
from numbers import Integral, Real
from pathlib import Path
from typing import TypeVar

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError, unknown_name
from biomech.formats.whole_files import keep_inputs
from biomech.measures.filtering import _CUTOFF_LIMITS_HZ
from engine.sources._pictures_in_memory import Footage, PicturesInMemory
from engine.sources.video_file import FALLBACK_FPS, MOST_FRAMES
from game.clinic import _pupil_distance
from game.clinic.patients import AffectedSide

Choice = TypeVar("Choice", bound=StrEnum)
FilePath = str | os.PathLike[str]
Frames = Sequence[int] | range  # the first frame, and the one after the last

LEAST_SIDE_PX = 16  # no face can be found in less
FPS_LIMITS = (1, 1000)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(_("{name} must be the path of a file; got {given}.").format(name=name, given=_shown(value)))
    return Path(os.fsdecode(value))


def as_output(name: str, value: object, footage: Footage) -> Path:
    """Read the path of a file to write, which must not be the one that is read."""
    path = as_path(name, value)
    if isinstance(footage, Path):
        keep_inputs(path, footage)
    return path


def as_number(name: str, value: object, least: float, most: float) -> float:
    """Read a real number from `least` to `most`. True and False do not count as numbers."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        message = _("{name} must be a number from {least} to {most}; got {given}.")
        raise InputError(message.format(name=name, least=least, most=most, given=_shown(value)))
    return float(value)


def as_whole_number(name: str, value: object, least: int, most: int = 2**31 - 1) -> int:
    """Read a whole number from `least` to `most`. True and False do not count as numbers."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        message = _("{name} must be a whole number from {least} to {most}; got {given}.")
        raise InputError(message.format(name=name, least=least, most=most, given=_shown(value)))
    return int(value)


def as_pupil_distance(value: object) -> float | None:
    if value is None:
        return None
    return as_number("pupil_distance_mm", value, _pupil_distance.LEAST_MM, _pupil_distance.MOST_MM)


def as_cutoff(value: object) -> float:
    return as_number("cutoff_hz", value, *_CUTOFF_LIMITS_HZ)


def as_rest_frames(value: object) -> range | None:
    """Read a pair of frame numbers, or a range, as the frames in which a face rests."""
    if value is None:
        return None
    ends = (value.start, value.stop) if isinstance(value, range) and value.step == 1 else value
    match ends.tolist() if isinstance(ends, np.ndarray) else ends:
        case [Integral() as first, Integral() as stop] if 0 <= int(first) < int(stop) < 2**31:
            return range(int(first), int(stop))
    message = _("rest must be two frame numbers with the first below the second, such as (0, 15); got {given}.")
    raise InputError(message.format(given=_shown(value)))


def as_method(kind: type[Choice], value: object) -> Choice:
    """Read the name of a method, in any case, as a member of `kind`."""
    return _as_choice(kind, value, _("Unknown method “{name}”."))


def as_affected_side(value: object) -> AffectedSide | None:
    return None if value is None else _as_choice(AffectedSide, value, _("Unknown side “{name}”."))


def _as_choice(kind: type[Choice], value: object, complaint: str) -> Choice:
    """Read a word as one member of `kind`. `complaint` is the error's message, with `{name}` for the unknown word."""
    word = str(value)
    if word.lower() not in list(kind):
        raise InputError(unknown_name(complaint, word, list(kind)))
    return kind(word.lower())


def as_array(name: str, value: object, *shape: int | None, gaps: bool = False) -> Array:
    """Read an array of numbers that is not empty. `None` in `shape` allows any length, and `gaps` allows NaN."""
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        array = np.empty(0)
    fits = array.ndim == len(shape) and all(n in (None, got) for n, got in zip(shape, array.shape, strict=True))
    if not fits or array.size == 0:
        wanted = ", ".join("n" if n is None else str(n) for n in shape)
        message = _("{name} must be an array of numbers with the shape ({shape}); got {given}.")
        raise InputError(message.format(name=name, shape=wanted, given=_shown(value)))
    if np.isinf(array).any() or (np.isnan(array).any() and not gaps):
        raise InputError(_("{name} holds values that are not finite numbers.").format(name=name))
    return array


def as_picture(name: str, value: object) -> Array:
    """Read an RGB, RGBA or grey picture of bytes as RGB (height, width, 3)."""
    picture = np.asarray(value) if hasattr(value, "__array_interface__") else np.empty(0)
    if picture.dtype != np.uint8 or not _has_picture_shape(picture) or min(picture.shape[:2]) < LEAST_SIDE_PX:
        message = _("{name} must be an RGB picture: a uint8 array (height, width, 3), at least 16 by 16; got {given}.")
        raise InputError(message.format(name=name, given=_shown(value)))
    return np.ascontiguousarray(np.dstack([picture] * 3) if picture.ndim == 2 else picture[..., :3])


def as_footage(name: str, value: object, fps: object = FALLBACK_FPS) -> Footage:
    """Read a path, one picture, or any number of pictures that follow each other at `fps` frames a second."""
    if is_path(value):
        return as_path(name, value)
    is_array = hasattr(value, "__array_interface__")
    if (is_array and np.ndim(value) < 4) or not isinstance(value, Iterable):  # type: ignore[arg-type]
        return PicturesInMemory(name, [as_picture(name, value)], is_photo=True)
    pictures = [
        as_picture(f"{name}[{frame}]", picture) for frame, picture in zip(range(MOST_FRAMES), value, strict=False)
    ]
    if len({picture.shape for picture in pictures}) != 1:
        raise InputError(_("{name} must hold at least one picture, and all of one size.").format(name=name))
    return PicturesInMemory(name, pictures, as_number("fps", fps, *FPS_LIMITS))


def _has_picture_shape(array: Array) -> bool:
    """Return True if the array has the shape of a grey, RGB or RGBA picture."""
    return array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (3, 4))


def _shown(value: object) -> str:
    """Describe a value in a few words, however large it is."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.shape}"
    text = repr(value)
    return text if len(text) <= 40 else type(value).__name__
