"""Draw a level's target: a thick gold band with a dark rim, which fills as the hold goes on.

The rim stands out on a light backdrop and the gold on a dark one. The part that is held is half pale and half dark
green, so that both it and the progress show on any backdrop, to an eye that sees neither detail nor colour.
"""

import numpy as np
from panda3d.core import PandaNode

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.render.lighting import unlit
from engine.render.mesh import Colour, geometry, opaque, rewrite
from engine.render.stage import VIEW_HEIGHT

GOLD: Colour = (1.0, 0.81, 0.24)
RIM: Colour = (0.03, 0.15, 0.16)
# The band takes this share of the window's height, which is 36 pixels of 720: six times the blur that it must survive.
HEIGHT_SHARE = 0.05
RIM_SHARE = 0.25  # of the band's thickness, on each side
STEPS = 60
_AMBER, _GLEAM = (0.96, 0.7, 0.16), (1.0, 0.89, 0.42)
_GREEN, _PALE = (0.02, 0.25, 0.23), (0.9, 1.0, 0.95)
# The colours at both edges of each strip across the band. The gold gleams in its middle, like a rounded moulding.
_WAITING = np.array([(RIM, RIM), (_AMBER, _GLEAM), (_GLEAM, _AMBER), (RIM, RIM)])
_HELD = np.array([(_PALE, _PALE), (_PALE, _PALE), (_GREEN, _GREEN), (_GREEN, RIM)])


def thickness_at(distance_m: float) -> float:
    """Return how thick a band must be, rims included, to be plain at this distance from the camera."""
    return HEIGHT_SHARE * VIEW_HEIGHT * distance_m


class TargetBand:
    """Draws a flat, unlit band that faces the camera. Move it by its `node`."""

    def __init__(
        self, parent: "Node[PandaNode]", path: Array, across: Array, thickness: float, rim: float | None = None
    ) -> None:
        """Lay the band along a `path` of points (n, 2) in x and z. `across` (n, 2) is the unit normal at each.

        The `thickness` includes both rims. A `rim` is by default a quarter of it.
        """
        half = thickness / 2
        gold = half - (RIM_SHARE * thickness if rim is None else rim)
        offsets = np.array([-half, -gold, 0, gold, half])
        grid = np.insert(path[:, None] + offsets[:, None] * across[:, None], 1, 0, axis=2)
        # Every patch has corners of its own, so that colours meet at sharp edges.
        self._corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
        firsts = 4 * np.arange(self._corners.size // 12)
        triangles = (firsts[:, None] + (0, 1, 2, 0, 2, 3)).reshape(-1, 3)
        self._open_ended = not np.allclose(path[0], path[-1])
        self._held_steps = 0
        self.node = geometry(triangles, vertex=self._corners.reshape(-1, 3), color=self._colours())
        self.node.set_name("target")
        self.node.reparent_to(parent)
        self.node.set_two_sided(True)
        unlit(self.node)

    def show(self, progress: float) -> None:
        """Fill the band from its start, for a hold's `progress` from 0 to 1."""
        held_steps = round(progress * len(self._corners))
        if held_steps != self._held_steps:
            self._held_steps = held_steps
            rewrite(self.node, self._corners, self._colours())

    def _colours(self) -> Array:
        held = np.arange(len(self._corners)) < self._held_steps
        edges = np.where(held[:, None, None, None], _HELD, _WAITING)
        if self._open_ended:  # the rim goes round both ends
            edges[[0, -1]] = edges[[0, -1], :1]
        return opaque(np.repeat(edges.reshape(-1, 3), 2, axis=0))


def ring(parent: "Node[PandaNode]", opening: float, thickness: float) -> TargetBand:
    """Add a ring about the origin, whose opening has the radius `opening`. It fills clockwise from the top."""
    angles = np.linspace(0, 2 * np.pi, STEPS + 1)
    outward = np.column_stack([np.sin(angles), np.cos(angles)])
    return TargetBand(parent, (opening + thickness / 2) * outward, outward, thickness)


def bar(parent: "Node[PandaNode]", length: float, thickness: float, rim: float | None = None) -> TargetBand:
    """Add a level bar that is centred on the origin. It fills from left to right."""
    gold = length / 2 - min(RIM_SHARE * thickness if rim is None else rim, length / 4)
    along = np.concatenate([[-length / 2], np.linspace(-gold, gold, STEPS // 2 - 1), [length / 2]])
    path = np.column_stack([along, np.zeros_like(along)])
    return TargetBand(parent, path, np.broadcast_to((0.0, 1.0), path.shape), thickness, rim)
