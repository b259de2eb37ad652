"""Lay the garden out: where it is seen from, and where its wall, path, pond and spots lie on the ground."""

import numpy as np
import numpy.typing as npt

from biomech.arrays import Array
from engine.render.baking import Daylight
from engine.render.stage import Set

DAYLIGHT = Daylight((-0.55, -0.5, 0.7), sun=(0.76, 0.68, 0.5), sky=(0.70, 0.77, 0.85), ground=(0.58, 0.62, 0.50))
PLACE = Set((0, 0, 3.2), (0, 15, 0), DAYLIGHT, (0.5, 0.64, 0.4))

WALL_Y = 14.5
WALL_HEIGHT = 1.35
GATE_X = 0.55
GATE_WIDTH = 1.2
PATH_WIDTH = 0.7
TREE = (-2.6, 13.0)
POND = (1.95, 8.3)
POND_RADII = (1.0, 0.85)
SPOTS = {"lawn": (1.2, 9.8), "chair": (-0.65, 8.8), "gate": (2.3, 12.3), "corner": (3.1, 10.9), "tree": (-1.65, 11.7)}


def path_x(y: npt.ArrayLike) -> Array:
    """Return where the middle of the path lies, on its winding way to the gate."""
    return np.asarray(GATE_X - 0.22 + 0.22 * np.cos(0.85 * (WALL_Y - np.asarray(y))))


def from_pond(x: Array, y: Array) -> Array:
    """Return how far places lie from the middle of the pond, where 1 is its edge."""
    return np.asarray(np.hypot((x - POND[0]) / POND_RADII[0], (y - POND[1]) / POND_RADII[1]))
