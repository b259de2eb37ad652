"""Draw a large flat flower, which opens and closes with the breath."""

import numpy as np
import numpy.typing as npt
from panda3d.core import PandaNode

from engine._scene_graph import Node
from engine.render import shapes
from engine.render.lighting import unlit
from engine.render.mesh import Mesh, joined, mixed
from game import palette

PETALS = 12
CLOSED = 0.45  # its size after a breath out, as a share of its size after a breath in
TWIST_DEG = 15.0
# The length of each ring of petals, from the back to the front, with the colours of their bases and their tips.
RINGS: tuple[tuple[float, npt.ArrayLike, npt.ArrayLike], ...] = (
    (1.0, mixed(palette.LAVENDER, palette.INK, 0.45), palette.LAVENDER),
    (0.8, mixed(palette.CORAL, palette.LAVENDER, 0.5), palette.BLOSSOM),
    (0.58, palette.CORAL, mixed(palette.BLOSSOM, palette.WHITE, 0.6)),
    (0.36, palette.GOLD, palette.CREAM),
)


class Flower:
    """Draws rings of petals that face the camera. Its `node` has a radius of 1 when it is fully open."""

    def __init__(self, parent: "Node[PandaNode]") -> None:
        self.node = parent.attach_new_node("flower")
        self.node.set_two_sided(True)
        unlit(self.node)
        self._rings = []
        for index, (length, base, tip) in enumerate(RINGS):
            petals = (_petal(base, tip).turned(y=360 * (number + index / 2) / PETALS) for number in range(PETALS))
            self._rings.append(joined(petals).scaled(length).at(0, -0.03 * index, 0).node(self.node))
        shapes.lathe([(0.12, 0), (0, 0)], palette.GOLD).turned(x=90).at(0, -0.15, 0).node(self.node)

    def show(self, openness: float) -> None:
        """Open the flower, from 0 after a breath out to 1 after a breath in."""
        for index, ring in enumerate(self._rings):
            closed = CLOSED + 0.06 * index  # the inner rings move less, so the petals seem to unfold
            size = closed + (1 - closed) * openness
            ring.set_scale(size, 1, size)
            ring.set_r(TWIST_DEG * (1 - openness) * (-1) ** index)


def _petal(base: npt.ArrayLike, tip: npt.ArrayLike) -> Mesh:
    """Build the visible outer part of a petal that points up, and is 1 long."""
    along = np.linspace(0, 1, 11)[:, None] ** 0.8
    x = 0.19 * np.sin(np.pi * (0.15 + 0.85 * along)).clip(1e-3) ** 0.7 * np.array([-1, 1])
    z = 0.22 + 0.78 * along + 0 * x
    petal = shapes.sheet(np.stack([x, 0.05 * x, z], axis=-1))  # tilted, so that it overlaps its neighbour cleanly
    return petal.painted(mixed(base, tip, np.repeat(along, 2) ** 1.5))
