"""Show arrays of pixels as textures. Pictures are (height, width, 3 or 4) bytes, RGB, top row first."""

import cv2
import numpy as np
from panda3d.core import GeomNode, PandaNode, SamplerState, Texture, TextureStage, TransparencyAttrib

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


class _LivePicture:
    """Shows RGB pictures of one size, one after another, in the middle of a texture that every renderer takes."""

    MOST_PX = 512  # each way; the software renderer takes only powers of two

    def __init__(self, first: Array, smooth: bool) -> None:
        """Unless it is `smooth`, the nearest pixel is drawn, which is faster and suits a picture at its own size."""
        height, width = first.shape[:2]
        top = (self.MOST_PX - height) // 2
        left = (self.MOST_PX - width) // 2
        self._part = np.s_[top : top + height, left : left + width]
        self._share = width / self.MOST_PX
        self.texture = texture_of(np.full((self.MOST_PX, self.MOST_PX, 3), first[0, 0], np.uint8))
        if not smooth:
            self.texture.set_quality_level(Texture.QL_fastest)
        self.show(first)

    def show(self, picture: Array) -> None:
        texels = np.asarray(self.texture.modify_ram_image()).reshape(self.MOST_PX, self.MOST_PX, 3)
        texels[self._part] = cv2.cvtColor(picture, cv2.COLOR_RGB2BGR)[::-1]

    def fit(self, node: "Node[PandaNode]") -> None:
        """Enlarge the texture on a node that shows its whole width, until the picture fills that width."""
        node.set_tex_scale(TextureStage.get_default(), self._share, self._share)
        node.set_tex_offset(TextureStage.get_default(), (1 - self._share) / 2, (1 - self._share) / 2)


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
