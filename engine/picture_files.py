"""Read and write photos. A picture is an array (height, width, 3) of RGB bytes, with its top row first."""

import io
import math
import warnings
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.whole_files import read_bytes, write_whole

MOST_BYTES, MOST_PIXELS = 200e6, 120e6


def load_picture(path: Path) -> Array:
    """Read a photo, and turn it upright as its tags say. Raises InputError."""
    content = read_bytes(path, MOST_BYTES)  # OpenCV cannot open every path itself on Windows
    picture = _decoded_heic(content, path) if _is_heic(content) else _decoded(content, path)
    if picture is None:
        raise InputError(_("{path} is not a whole picture. Save it again as JPEG or PNG.").format(path=path))
    return picture


def save_picture(picture: Array, path: Path) -> None:
    """Write a picture as JPEG if the file's name says so, and otherwise as PNG."""
    suffix = ".jpg" if path.suffix.lower() in (".jpg", ".jpeg") else ".png"
    quality = [cv2.IMWRITE_JPEG_QUALITY, 88] if suffix == ".jpg" else []
    encoded = cv2.imencode(suffix, cv2.cvtColor(picture, cv2.COLOR_RGB2BGR), quality)[1]
    write_whole(path, encoded.tobytes())


def _is_heic(content: bytes) -> bool:
    """Tell whether a file is HEIC, as an iPhone writes."""
    if content[4:8] != b"ftyp":
        return False
    import pi_heif  # it is slow to import, and few pictures need it

    return bool(pi_heif.get_file_mimetype(content).startswith("image/hei"))


def _decoded_heic(content: bytes, path: Path) -> Array | None:
    """Decode a HEIC file, which turns it upright too. Returns None if it is damaged.

    The decoder is called directly, since registering it would change what Pillow opens for the whole program.
    """
    import pi_heif

    try:
        photo = pi_heif.open_heif(io.BytesIO(content))
        _check_size(math.prod(photo.size), path)
        return np.array(photo.to_pillow().convert("RGB"))
    except InputError:
        raise
    except (OSError, EOFError, SyntaxError, ValueError, RuntimeError):
        return None


def _decoded(content: bytes, path: Path) -> Array | None:
    """Decode any other format that OpenCV knows. Returns None if it is damaged, or no picture."""
    pixels = _stated_pixels(content)
    _check_size(pixels, path)
    return cv2.imdecode(np.frombuffer(content, np.uint8), cv2.IMREAD_COLOR_RGB) if pixels else None


def _check_size(pixels: float, path: Path) -> None:
    if pixels > MOST_PIXELS:
        message = _("{path} is beyond the limit of {most:.0f} megapixels. Shrink it.")
        raise InputError(message.format(path=path, most=MOST_PIXELS / 1e6))


def _stated_pixels(content: bytes) -> float:
    """Return the number of pixels that the header states: 0 if it is no picture, infinity if too many for Pillow."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as image:
            return image.width * image.height
    except Image.DecompressionBombError:
        return math.inf
    except (OSError, SyntaxError, ValueError):
        return 0
