"""Draw the round thing that the player moves, which turns red and loses its shape when they push too hard."""

from typing import NamedTuple

import numpy as np
from panda3d.core import PandaNode

from engine._scene_graph import Node
from engine.easing import approach
from engine.render import sprites
from engine.render.mesh import Colour
from game.scenery._marks.strain import TOO_STRONG, Strain

# Deep enough for a light backdrop and bright enough for a dimmed one. None is near the gold or the red.
BLUE: Colour = (0.1, 0.38, 0.86)
GREEN: Colour = (0.0, 0.44, 0.38)
VIOLET: Colour = (0.53, 0.32, 0.88)
PEARL: Colour = (0.86, 0.96, 1.0)
LAG_S = 0.07
TREMBLE_M = 0.012
BULGE = 0.13  # a strained orb is this much wider, and this much less tall


class Spot(NamedTuple):
    """Says where an orb is and how large, in metres."""

    x: float
    z: float
    radius: float

    def toward(self, other: "Spot", share: float) -> "Spot":
        """Return the spot that lies a `share` of the way to another."""
        return Spot(*(np.add(self, share * np.subtract(other, self)).tolist()))


class Orb:
    """Glides after a spot, in its calm look or its strained one."""

    def __init__(self, calm: "Node[PandaNode]", spot: Spot, y: float) -> None:
        """Take over `calm`, a sprite of radius 1, and keep it at the depth `y`."""
        self.spot = spot
        self.node = calm.get_parent().attach_new_node("moved")
        self.node.set_y(y)
        self._calm = calm
        self._calm.reparent_to(self.node)
        self._strained = sprites.bubble(self.node, TOO_STRONG, warped=True)
        self._strained.hide()

    def vanish(self) -> Spot:
        """Shrink to nothing at once, and return the spot that the orb had."""
        spot = self.spot
        self.spot = spot._replace(radius=0.0)
        return spot

    def glide(self, wanted: Spot, strain: Strain, dt: float) -> None:
        """Move toward a spot for `dt` seconds, and show the strain."""
        self.spot = self.spot.toward(wanted, approach(0, 1, LAG_S, dt))
        strain.show_one(self._calm, self._strained)
        radius = max(self.spot.radius, 1e-4)
        bulge = BULGE * strain.amount + 0.03 * strain.tremble
        self.node.set_x(self.spot.x + TREMBLE_M * strain.tremble)
        self.node.set_z(self.spot.z)
        self.node.set_scale(radius * (1 + bulge), 1, radius * (1 - bulge))
