"""Show arrays of pixels as textures. Pictures are (height, width, 3 or 4) bytes, RGB, top row first."""

import cv2
import numpy as np
from panda3d.core import GeomNode, PandaNode, SamplerState, Texture, TransparencyAttrib

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.render.lighting import unlit
from engine.render.mesh import geometry


def texture_of(picture: Array, texture: Texture | None = None, mipmaps: bool = False) -> Texture:
    """Put a picture into a new texture, or into `texture` if one is given, and return the texture."""
    if texture is None:
        texture = Texture("picture")
    height, width, channels = picture.shape
    texture.setup_2d_texture(width, height, Texture.T_unsigned_byte, Texture.F_rgba if channels == 4 else Texture.F_rgb)
    bgr = cv2.cvtColor(picture, cv2.COLOR_RGBA2BGRA if channels == 4 else cv2.COLOR_RGB2BGR)
    texture.set_ram_image(cv2.flip(bgr, 0))
    texture.set_wrap_u(SamplerState.WM_clamp)
    texture.set_wrap_v(SamplerState.WM_clamp)
    texture.set_minfilter(SamplerState.FT_linear_mipmap_linear if mipmaps else SamplerState.FT_linear)
    return texture


def card(parent: "Node[PandaNode]", texture: Texture) -> "Node[GeomNode]":
    """Show a texture on an unlit square that runs from -1 to 1 in x and z."""
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    node = geometry(np.array([[0, 1, 2], [0, 2, 3]]), vertex=np.insert(2 * corners - 1, 1, 0, axis=1), texcoord=corners)
    node.reparent_to(parent)
    node.set_texture(texture)
    node.set_depth_write(False)
    if texture.get_num_components() == 4:
        node.set_transparency(TransparencyAttrib.M_alpha)
    unlit(node)
    return node
