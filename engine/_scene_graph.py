"""Provide the parts of Panda3D's scene graph that both the window and the drawing code need."""

import numpy as np
from panda3d.core import (
    NodePath,
    Texture,
)

from biomech.arrays import Array

Node = NodePath  # only the type checker can subscript it, so `Node[...]` is quoted in signatures


def picture_of(texture: Texture) -> Array:
    """Return a texture's pixels as an RGB picture (height, width, 3), with its top row first."""
    pixels = np.frombuffer(bytes(texture.get_ram_image_as("RGB")), np.uint8)
    return np.ascontiguousarray(pixels.reshape(texture.get_y_size(), texture.get_x_size(), 3)[::-1])
