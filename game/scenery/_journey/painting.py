"""Photograph the garden once, so that a frame draws one picture in place of its many leaves."""

import numpy as np
from panda3d.core import Texture

from biomech.arrays import Array
from engine.render.lighting import unlit
from engine.render.mesh import Mesh
from engine.render.stage import Set, Stage
from engine.render.textures import texture_of
from game import palette
from game.clinic.care._journey import Placed
from game.scenery._journey import growing, plan

WIDTH = 0.9  # of the square picture, at one metre from the camera. It fills the stage of any window from 5:4 to 21:9.
SIZE_PX = 1024  # without OpenGL, the edges of a texture must be powers of two
THUMBNAIL_PX = 256
_STUDIO = Set((0, -4, 1.1), (0, 0, 0), plan.DAYLIGHT, palette.MINT)
MOST_KEPT = 3  # a visit shows the same few gardens on several screens

_pictures: dict[tuple[int, tuple[Placed, ...]], Array] = {}


def garden_picture(stage: Stage, days: int, placed: tuple[Placed, ...]) -> Texture:
    """Return the picture of the garden, as the plan's camera sees it. The stage must be dressed again afterward."""
    if (days, placed) not in _pictures:
        if len(_pictures) == MOST_KEPT:
            del _pictures[next(iter(_pictures))]
        _pictures[days, placed] = _photograph(stage, plan.PLACE, growing.garden_mesh(days, placed), SIZE_PX, WIDTH)
    return texture_of(_pictures[days, placed])


def thumbnail(stage: Stage, option: str) -> Texture:
    """Return a square picture of something to choose. The stage must be dressed again afterward."""
    mesh = growing.sunlit(growing.ornament(option))
    low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
    fitted = mesh.at(*-(low + high) / 2).scaled(1 / np.max(high - low))
    return texture_of(_photograph(stage, _STUDIO, fitted, THUMBNAIL_PX, 0.29))


def _photograph(stage: Stage, place: Set, lit: Mesh, size_px: int, width: float) -> Array:
    node = lit.node(stage.dress(place))
    node.set_two_sided(True)
    node.set_material_off(1)
    unlit(node)
    return stage.photograph((size_px, size_px), width)
