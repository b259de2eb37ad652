"""What both the window and the drawing code need of Panda3D's scene graph."""

import numpy as np
from panda3d.core import (
    NodePath,
    Texture,
)

from biomech.arrays import Array

Node = NodePath  # generic only to the type checker


def picture_of(texture: Texture) -> Array:
    pixels = np.frombuffer(bytes(texture.get_ram_image_as("RGB")), np.uint8)
    return np.ascontiguousarray(pixels.reshape(texture.get_y_size(), texture.get_x_size(), 3)[::-1])
