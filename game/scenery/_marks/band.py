"""Draw a level's target: a thick gold band with a dark rim, which fills as the hold goes on.

The rim stands out on a light backdrop and the gold on a dark one. The part that is held swaps light for dark, so that
the progress shows to an eye that sees neither detail nor colour.
"""

import numpy as np
from panda3d.core import PandaNode

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.render.lighting import unlit
from engine.render.mesh import Colour, geometry, opaque, rewrite
from engine.render.stage import VIEW_HEIGHT
from game import palette

GOLD: Colour = (1.0, 0.81, 0.24)
RIM: Colour = (0.07, 0.12, 0.13)
# The band takes this share of the window's height, which is 36 pixels of 720: six times the blur that it must survive.
HEIGHT_SHARE = 0.05
RIM_SHARE = 0.25  # of the band's thickness, on each side
STEPS = 60
_WAITING = np.array([RIM, GOLD, RIM])
_HELD = np.array([palette.WHITE, palette.TEAL, palette.WHITE])


def thickness_at(distance_m: float) -> float:
    """Return how thick a band must be, rims included, to be plain at this distance from the camera."""
    return HEIGHT_SHARE * VIEW_HEIGHT * distance_m


class TargetBand:
    """Draws a flat, unlit band that faces the camera. Move it by its `node`."""

    def __init__(self, parent: "Node[PandaNode]", path: Array, across: Array, thickness: float) -> None:
        """Lay the band along a `path` of points (n, 2) in x and z. `across` (n, 2) is the unit normal at each."""
        offsets = thickness * np.array([-0.5, RIM_SHARE - 0.5, 0.5 - RIM_SHARE, 0.5])
        grid = np.insert(path[:, None] + offsets[:, None] * across[:, None], 1, 0, axis=2)
        # Every patch has corners of its own, so that colours meet at sharp edges.
        self._corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
        firsts = 4 * np.arange(self._corners.size // 12)
        triangles = (firsts[:, None] + (0, 1, 2, 0, 2, 3)).reshape(-1, 3)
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
        return opaque(np.repeat(np.where(held[:, None, None], _HELD, _WAITING).reshape(-1, 3), 4, axis=0))


def ring(parent: "Node[PandaNode]", opening: float, thickness: float) -> TargetBand:
    """Add a ring about the origin, whose opening has the radius `opening`. It fills clockwise from the top."""
    angles = np.linspace(0, 2 * np.pi, STEPS + 1)
    outward = np.column_stack([np.sin(angles), np.cos(angles)])
    return TargetBand(parent, (opening + thickness / 2) * outward, outward, thickness)


def bar(parent: "Node[PandaNode]", length: float, thickness: float) -> TargetBand:
    """Add a level bar that is centred on the origin. It fills from left to right."""
    along = np.linspace(-length / 2, length / 2, STEPS // 2 + 1)
    path = np.column_stack([along, np.zeros_like(along)])
    return TargetBand(parent, path, np.broadcast_to((0.0, 1.0), path.shape), thickness)
