"""Between arrays of pixels, textures and files. Pictures are (height, width, 3 or 4) bytes, RGB, top row first."""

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
    heif = content[4:8] == b"ftyp" and _opens_as_heif(content)
    if (pixels := _stated_pixels(content)) > MOST_PIXELS:
        message = _("{path} is beyond the limit of {most:.0f} megapixels. Shrink it.")
        raise InputError(message.format(path=path, most=MOST_PIXELS / 1e6))
    if heif:
        picture = _decoded_heif(content)
    else:
        picture = cv2.imdecode(np.frombuffer(content, np.uint8), cv2.IMREAD_COLOR_RGB) if pixels else None
    if picture is None:
        raise InputError(_("{path} is not a whole picture. Save it again as JPEG or PNG.").format(path=path))
    return picture


def save_picture(picture: Array, path: Path) -> None:
    """As JPEG if the name says so, and otherwise as PNG."""
    suffix = ".jpg" if path.suffix.lower() in (".jpg", ".jpeg") else ".png"
    quality = [cv2.IMWRITE_JPEG_QUALITY, 88] if suffix == ".jpg" else []
    write_whole(path, cv2.imencode(suffix, cv2.cvtColor(picture, cv2.COLOR_RGB2BGR), quality)[1].tobytes())


def _opens_as_heif(content: bytes) -> bool:
    """Whether it is a HEIC file, as an iPhone writes. If so, Pillow can open it from now on."""
    import pi_heif

    if heif := pi_heif.get_file_mimetype(content).startswith("image/hei"):
        pi_heif.register_heif_opener()
    return bool(heif)


def _decoded_heif(content: bytes) -> Array | None:
    """The decoder turns the picture upright itself. None if it is damaged."""
    try:
        with Image.open(io.BytesIO(content)) as image:
            return np.array(image.convert("RGB"))
    except (OSError, EOFError, SyntaxError, ValueError, RuntimeError):
        return None


def _stated_pixels(content: bytes) -> float:
    """From the header alone. 0 if it is no picture."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as image:
            return image.width * image.height
    except Image.DecompressionBombError:
        return math.inf
    except (OSError, SyntaxError, ValueError):
        return 0
