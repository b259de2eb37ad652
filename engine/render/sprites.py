"""Make small pictures in code, such as bubbles and dots, and bursts of particles."""

from functools import cache

import numpy as np
import numpy.typing as npt
from panda3d.core import PandaNode, ShaderAttrib, Texture, TransparencyAttrib

from biomech.arrays import Array, smoothstep
from engine._scene_graph import Node
from engine.render.lighting import unlit
from engine.render.mesh import Colour, geometry, mixed, rewrite
from engine.render.shapes import grid_triangles
from engine.render.textures import card, texture_of

FILM_INDEX = 1.33
WAVELENGTHS_NM = np.array([630.0, 540.0, 455.0])


def _disc(pixels: int) -> tuple[Array, Array, Array]:
    """Return x, y and the radius at each pixel of a square that just holds the unit disc."""
    x, y = np.meshgrid(np.linspace(-1.02, 1.02, pixels), np.linspace(1.02, -1.02, pixels))
    return x, y, np.hypot(x, y)


def _texture(colours: Array, alpha: Array) -> Texture:
    rgba = np.dstack([np.broadcast_to(colours, (*alpha.shape, 3)), alpha])
    return texture_of((np.clip(rgba, 0, 1) * 255).astype(np.uint8), mipmaps=True)


def _soap_film(tint: Colour, warped: bool, pixels: int = 256) -> tuple[Array, Array]:
    """Return the colours and alpha of a tinted film of uneven thickness, whose edge ripples if it is `warped`.

    It is nearly opaque, with a dark edge and a light heart, so that poor eyes find it on a light ground or a dark one.
    """
    x, y, radius = _disc(pixels)
    if warped:
        radius = radius / (0.955 + 0.04 * np.sin(12 * np.arctan2(y, x)))
    facing = np.sqrt(np.clip(1 - radius**2, 0, 1))
    thickness_nm = 430 + 110 * y + 70 * np.sin(3 * x + 2.4 * np.sin(2.6 * y)) + 30 * np.sin(5 * y - 3 * x)
    path_nm = 2 * thickness_nm * np.sqrt(FILM_INDEX**2 - 1 + facing**2)
    shimmer = 0.6 + 0.4 * np.sin(np.pi * path_nm[..., None] / WAVELENGTHS_NM) ** 2
    heart = smoothstep(1.0, 0.1, np.hypot(x - 0.14, y + 0.2))
    colours = mixed(tint, shimmer, 0.25 * heart if warped else 0.08 + 0.55 * heart)
    colours = mixed(colours, np.multiply(tint, 0.5), smoothstep(0.72, 1.02, radius))
    return colours, (0.92 + 0.08 * (1 - facing)) * smoothstep(1, 1 - 4 / pixels, radius)


@cache
def _gloss() -> Array:
    """Return the alpha of a window's reflection in a sphere, and of its fainter twin from the far wall."""
    x, y, radius = _disc(256)
    angle = np.degrees(np.arctan2(y, x))

    def streak(at_radius: float, width: float, at_deg: float, span_deg: float) -> Array:
        return smoothstep(1, 0.7, np.hypot((radius - at_radius) / width, (angle - at_deg) / span_deg))

    alpha = 0.92 * streak(0.72, 0.11, 128, 22) + 0.85 * streak(0.74, 0.05, 162, 5) + 0.55 * streak(0.83, 0.05, -50, 30)
    sheen = 0.22 * smoothstep(0.75, 0, np.hypot(x + 0.3, y - 0.35)) * (radius < 1)
    return np.asarray(np.minimum(alpha + sheen, 1))


@cache
def _gloss_alone() -> Texture:
    return _texture(np.ones(3), _gloss())


@cache
def _film_alone(tint: Colour) -> Texture:
    return _texture(*_soap_film(tint, False))


@cache
def _glossy_film(tint: Colour, warped: bool) -> Texture:
    colours, alpha = _soap_film(tint, warped)
    gloss = _gloss()
    both = gloss + alpha * (1 - gloss)
    return _texture(mixed(colours, np.ones(3), gloss / np.maximum(both, 1e-6)), both)


@cache
def spot(softness: float) -> Texture:
    """Return the texture of a white dot, from crisp at a softness of 0 to a mere glow at 1."""
    return _texture(np.ones(3), smoothstep(1, 0.95 * (1 - softness), _disc(64)[2]))


def shadow(parent: "Node[PandaNode]", x: float, y: float, radius: float) -> None:
    """Lay a soft round shadow just above the level z = 0, for something that stands there."""
    node = card(parent, spot(1.0))
    node.set_pos_hpr_scale(x, y, 0.005, 0, -90, 0, radius, 1, radius)
    node.set_color(0.1, 0.12, 0.14, 0.5)


def bubble(parent: "Node[PandaNode]", tint: Colour, *, warped: bool = False) -> "Node[PandaNode]":
    """Add a soap bubble of radius 1 under `parent`, round or `warped`. Its first child is the film, which may turn."""
    node = parent.attach_new_node("bubble")
    turning = node.attach_new_node("film")
    if not warped and parent.get_net_state().has_attrib(ShaderAttrib):
        card(turning, _film_alone(tint))
        card(node, _gloss_alone()).set_y(-0.01)
    else:  # the software renderer blends slowly, so it gets one layer
        card(node, _glossy_film(tint, warped)).set_y(-0.01)
    return node


class Dots:
    """Draws many soft-edged discs at once, all facing the camera."""

    CORNERS, CORE = 9, 0.72

    def __init__(self, parent: "Node[PandaNode]", count: int) -> None:
        angles = np.linspace(0, 2 * np.pi, self.CORNERS, endpoint=False)
        ring = np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
        self._disc = np.vstack([1.08 * ring, self.CORE * ring])
        fan = self.CORNERS + np.array([(0, corner, corner + 1) for corner in range(1, self.CORNERS - 1)])
        triangles = np.vstack([grid_triangles(2, self.CORNERS, closed=True), fan])
        triangles = triangles + len(self._disc) * np.arange(count)[:, None, None]
        blank = np.zeros((count * len(self._disc), 4))
        self.node = geometry(triangles.reshape(-1, 3), vertex=blank[:, :3], color=blank)
        self.node.reparent_to(parent)
        self.node.set_transparency(TransparencyAttrib.M_alpha)
        self.node.set_depth_write(False)
        unlit(self.node)

    def show(self, places: Array, radii: Array, colours: npt.ArrayLike, alphas: npt.ArrayLike) -> None:
        """Set the discs' places (n, 3) and radii (n,). Colours and alphas are one for all, or one for each."""
        rgba = np.zeros((len(places), len(self._disc), 4))
        rgba[..., :3] = np.reshape(colours, (-1, 1, 3))
        rgba[:, self.CORNERS :, 3] = np.reshape(alphas, (-1, 1))  # the outer ring stays clear, for a soft edge
        rewrite(self.node, places[:, None] + radii[:, None, None] * self._disc, rgba)


class Burst:
    """Draws specks that fly out from a circle, slow down, sink and fade."""

    LIFE_S = 1.1
    COUNT = 26

    def __init__(self, parent: "Node[PandaNode]", centre: Array, radius: float, colours: list[Colour]) -> None:
        random = np.random.default_rng(1)
        angles = np.linspace(0, 2 * np.pi, self.COUNT, endpoint=False) + random.normal(0, 0.1, self.COUNT)
        outward = np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
        self._starts = centre + radius * outward * random.uniform(0.7, 1, (self.COUNT, 1))
        self._travel = outward * random.uniform(0.04, 0.2, (self.COUNT, 1))
        self._dots = Dots(parent, self.COUNT)
        self._age_s = 0.0
        self._radii = random.uniform(0.006, 0.015, self.COUNT)
        self._colours = np.resize(colours, (self.COUNT, 3))

    def advance(self, dt: float) -> bool:
        """Move the specks on by `dt` seconds. Returns False once they have faded and been removed."""
        self._age_s += dt
        age = self._age_s / self.LIFE_S
        if age >= 1:
            self._dots.node.remove_node()
            return False
        places = self._starts + self._travel * (1 - np.exp(-5 * age)) - (0, 0, 0.12 * age**2)
        self._dots.show(places, self._radii, self._colours, 1 - age**3)
        return True
