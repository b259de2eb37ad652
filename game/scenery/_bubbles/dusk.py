"""Draw a hillside at dusk, where night falls as the eyes close and each point lights a star.

The view is flat scenery whose colours change, so it is drawn in every frame and not baked.
"""

from functools import cache

import cv2
import numpy as np
from panda3d.core import PandaNode, Texture

from biomech.arrays import Array, smoothstep
from engine._scene_graph import Node
from engine.easing import approach
from engine.render import shapes, sprites
from engine.render.baking import Daylight
from engine.render.lighting import unlit
from engine.render.mesh import Mesh, joined, mixed, opaque, rewrite
from engine.render.stage import Set
from engine.render.textures import card, texture_of
from game import palette
from game.scenery.spa import spa
from game.scenery.spa_view import PLAY_Y

LAMPLIGHT = Daylight((0.2, -0.8, 0.4), sun=(0.5, 0.4, 0.27), sky=(0.75, 0.74, 0.78), ground=(0.5, 0.46, 0.5))
NIGHT = (0.3, 0.36, 0.55)  # what is left of each colour once night has fallen
DIMMED = 0.55
FALLING_S = 0.7
SHADES = 48  # between evening and night; the scenery is repainted only from one to the next
MOST_STARS = 24
_XS = np.linspace(-1.6, 1.6, 49)
_PARAPET_Z = -0.02


@cache
def hillside() -> Set:
    """Return the hillside's set, which has the spa's camera."""
    return Set(spa().camera_at, spa().looking_at, LAMPLIGHT, palette.INK)


class Dusk:
    """Draws the sky, the hills and the stars."""

    def __init__(self, parent: "Node[PandaNode]") -> None:
        self.darkness = 0.0  # from 0 in the evening to 1 at night
        self._evening = joined([_sky(), _hills(), _cypresses(), _parapet()])
        self._node = self._evening.node(parent)
        self._stars = sprites.Dots(parent, MOST_STARS)
        for order, node in enumerate((self._node, self._stars.node), start=1):
            node.set_y(PLAY_Y)
            node.set_bin("background", order)
            node.set_depth_test(False)
            node.set_depth_write(False)
        unlit(self._node)
        self._painted: tuple[int, int, bool] | None = None

    def advance(self, closed: float, stars: int, dimmed: bool, dt: float) -> None:
        """Let night fall as far as the eyes are `closed`, from 0 to 1, and light this many `stars`."""
        self.darkness = approach(self.darkness, min(max(closed, 0.0), 1.0), FALLING_S, dt)
        wanted = round(SHADES * self.darkness), stars, dimmed
        if wanted == self._painted:
            return
        self._painted = wanted
        evening = self._evening
        light = mixed(palette.WHITE, NIGHT, self.darkness) * (DIMMED if dimmed else 1)
        rewrite(self._node, evening.points, evening.normals, opaque(evening.colours * light))
        won = np.arange(MOST_STARS) < stars
        self._stars.show(_star_places(), np.where(won, 0.012, 0.0035), palette.CREAM, np.where(won, 1, self.darkness))


def moon(parent: "Node[PandaNode]") -> "Node[PandaNode]":
    """Add a full moon of radius 1 under `parent`."""
    return card(parent, _moon_face())


@cache
def _moon_face() -> Texture:
    x, y = np.meshgrid(np.linspace(-1.02, 1.02, 128), np.linspace(1.02, -1.02, 128))
    radius = np.hypot(x, y)
    seas = cv2.resize(np.random.default_rng(5).random((7, 7)), x.shape, interpolation=cv2.INTER_CUBIC)
    colours = mixed(
        palette.CREAM, (0.76, 0.8, 0.86), 0.55 * smoothstep(0.45, 0.75, seas) + 0.4 * radius**6 * (radius < 1)
    )
    rgba = np.dstack([colours, smoothstep(1, 0.97, radius)])
    return texture_of((255 * np.clip(rgba, 0, 1)).astype(np.uint8), mipmaps=True)


@cache
def _star_places() -> Array:
    """Spread the stars evenly over the part of the sky that is clear of the player and the ring."""
    index = np.arange(MOST_STARS)
    heights = np.random.default_rng(8).permutation(np.linspace(0.4, 0.73, MOST_STARS))
    across = (0.2 + 0.618 * index) % 1
    x = np.where(across < 0.6, -0.22 + 0.62 * across, 0.56 + 0.55 * (across - 0.6))
    return np.column_stack([x, 0 * x, heights])


def _strip(lower: Array | float, upper: Array | float, lower_colour: Array, upper_colour: Array) -> Mesh:
    """Build a strip across the whole view between two heights, which may vary along it."""
    grid = np.stack([np.column_stack([_XS, 0 * _XS, height + 0 * _XS]) for height in (lower, upper)])
    return shapes.sheet(grid, np.repeat([lower_colour, upper_colour], len(_XS), axis=0))


def _sky() -> Mesh:
    """Build the sky. The sun has set on the left, so the moon rises against deep blue."""
    sky = shapes.wall(_XS[::4], np.array([0.1, 0.2, 0.3, 0.42, 0.56, 0.75, 1.3]))
    x, _, z = sky.points.T
    blue = mixed((0.42, 0.38, 0.6), (0.15, 0.23, 0.48), smoothstep(0.1, 0.8, z))
    glow = smoothstep(0.75, 0.12, z) * smoothstep(0.45, -0.8, x)
    return sky.painted(mixed(blue, (1.0, 0.72, 0.52), glow))


def _hills() -> Mesh:
    ridges = [
        0.19 + 0.035 * np.sin(3.1 * _XS + 3.4) + 0.014 * np.sin(8.3 * _XS),
        0.115 + 0.03 * np.sin(2.3 * _XS + 0.4) + 0.008 * np.sin(7 * _XS + 2),
        0.05 + 0.022 * np.sin(2.9 * _XS + 4),
    ]
    colours = mixed((0.3, 0.29, 0.5), (0.12, 0.19, 0.3), np.linspace(0, 1, len(ridges)))
    feet: list[Array | float] = [*ridges[1:], _PARAPET_Z]
    return joined(
        _strip(foot, ridge, mixed(colour, palette.LAVENDER, 0.14), colour)
        for foot, ridge, colour in zip(feet, ridges, colours, strict=True)
    )


def _cypresses() -> Mesh:
    up = np.linspace(0, 1, 9)[:, None]
    half_width = 0.1 * np.sin(np.pi * (0.12 + 0.88 * up) ** 0.7) * np.array([-1, 1])
    tree = shapes.sheet(np.stack([half_width, 0 * half_width, up + 0 * half_width], axis=-1), (0.08, 0.15, 0.22))
    trees = ((-1.05, 0.5), (-0.92, 0.62), (-0.8, 0.4), (0.02, 0.15), (0.07, 0.11), (0.72, 0.3), (0.8, 0.4), (1.1, 0.5))
    return joined(tree.scaled(height).at(x, 0, _PARAPET_Z) for x, height in trees)


def _parapet() -> Mesh:
    stone = np.array([0.5, 0.43, 0.47])
    return joined(
        [
            _strip(_PARAPET_Z - 0.03, _PARAPET_Z, stone * 1.15, stone),
            _strip(_PARAPET_Z - 0.06, _PARAPET_Z - 0.03, stone * 0.75, stone * 0.8),
            _strip(-0.7, _PARAPET_Z - 0.06, stone * 0.75, stone * 0.5),
        ]
    )
