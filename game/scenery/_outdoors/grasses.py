"""Build the tall grasses of a dune or a lake's edge, in metres."""

import numpy as np

from biomech.arrays import Array
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, mixed
from game.scenery import plants


def tussocks(random: plants.Random, places: Array, height: float, foot: Colour, tip: Colour, blades: int = 40) -> Mesh:
    """Build a tussock of arching blades at each of `places` (n, 3). Their colours need no baking."""
    along = np.linspace(0, 1, 8)[:, None]
    spine = height * np.column_stack([0.35 * along**2.6, 0 * along, along - 0.12 * along**3])
    blade = shapes.tube(spine, 0.007 * height * (1.05 - along**2), segments=3)
    blade = blade.painted(mixed(foot, tip, blade.points[:, 2] / spine[-1, 2]))
    count = blades * len(places)
    roots = np.repeat(places, blades, axis=0) + random.normal(0, 0.06 * height, (count, 3)) * (1, 1, 0)
    leans = random.uniform((-12, -8, 0), (12, 16, 360), (count, 3))
    return blade.scattered(roots, random.uniform(0.5, 1.1, count), leans, plants.tints(random, count, 0.13))
