"""Make foliage and blossom out of dabs of colour, as a painter would. A dab is a diamond that faces the camera."""

import numpy as np
import numpy.typing as npt

from biomech.arrays import Array, smoothstep, unit
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game.scenery.plants import Random, tints

LEAF: Colour = (0.33, 0.53, 0.27)
DARK_LEAF: Colour = (0.21, 0.41, 0.26)
GREY_LEAF: Colour = (0.46, 0.58, 0.44)
YOUNG_LEAF: Colour = (0.56, 0.69, 0.31)
FACING = (0.0, -0.6, 0.8)  # the normal of a dab that belongs to no rounded mass


def dabs(
    random: Random,
    places: Array,
    size: float,
    colour: npt.ArrayLike,
    normals: npt.ArrayLike = FACING,
    slim: float = 0.6,
) -> Mesh:
    """Put a dab at each of `places` (n, 3). It reaches about `size` from its middle, and `slim` of that across."""
    count = len(places)
    angle = random.uniform(0, np.pi, (count, 1)) + np.arange(4) * np.pi / 2
    reach = size * random.uniform(0.7, 1.25, (count, 1)) * (1, slim, 1, slim)
    corners = places[:, None] + np.stack([reach * np.cos(angle), 0 * angle, reach * np.sin(angle)], axis=-1)
    triangles = np.array([(0, 1, 2), (0, 2, 3)]) + 4 * np.arange(count)[:, None, None]
    return Mesh(
        corners.reshape(-1, 3),
        np.repeat(np.broadcast_to(normals, places.shape), 4, axis=0),
        np.repeat(np.asarray(colour) * tints(random, count, 0.07), 4, axis=0),
        triangles.reshape(-1, 3),
    )


def outward(random: Random, count: int) -> Array:
    """Return random directions (count, 3) on the half of a ball that the camera sees from above."""
    directions = unit(random.normal(size=(count, 3)))
    return np.asarray(directions * np.where(directions @ (0, -1, 0.3) < 0, -1, 1)[:, None])


def leafage(random: Random, centres: Array, radius: float, colour: Colour, leaves: int, size: float) -> Mesh:
    """Build a mass of foliage, out of a clump of so many `leaves` at each of `centres`."""
    directions = outward(random, leaves * len(centres))
    places = np.repeat(centres, leaves, axis=0) + radius * directions * random.uniform(0.7, 1.1, (len(directions), 1))
    sunlit = mixed(colour, mixed(colour, (1, 0.97, 0.7), 0.3), smoothstep(0, 1, directions[:, 2]))
    core = shapes.ball(0.72 * radius, np.multiply(colour, 0.78), 3).scattered(centres)
    return joined([core, dabs(random, places, size, sunlit, directions)])


def trusses(random: Random, centres: Array, radii: npt.ArrayLike, colour: Colour, florets: int, size: float) -> Mesh:
    """Build a head of so many `florets` at each of `centres`, with these radii. Each is paler at its top."""
    directions = outward(random, florets * len(centres))
    places = np.repeat(centres, florets, axis=0) + directions * radii
    colours = mixed(colour, (1, 1, 1), 0.22 * smoothstep(-0.3, 1, directions[:, 2]))
    return dabs(random, places, size, colours, unit(directions + 1.5 * np.array(FACING)), slim=0.9)


def blades(random: Random, roots: Array, tips: Array, width: float, colour: Colour) -> Mesh:
    """Draw a stem or a blade of grass from each of `roots` (n, 3) to its tip. It is darker near the ground."""
    points = np.stack([roots - (width, 0, 0), roots + np.array((width, 0, 0)), tips], axis=1).reshape(-1, 3)
    colours = (np.asarray(colour) * tints(random, len(roots)))[:, None] * np.array([0.8, 0.8, 1.15])[:, None]
    normals = np.broadcast_to(FACING, points.shape)
    return Mesh(points, normals, colours.reshape(-1, 3), np.arange(len(points)).reshape(-1, 3))


def patch(random: Random, count: int, across: float, deep: float) -> Array:
    """Return places (count, 3) on the ground, spread evenly over an ellipse with these radii."""
    radius = np.sqrt((np.arange(count) + 0.5) / count)
    angle = 2.4 * np.arange(count) + random.uniform(0, 2 * np.pi)
    return np.column_stack([across * radius * np.cos(angle), deep * radius * np.sin(angle), np.zeros(count)])
