"""Build plants for the spa and the garden. They are in metres, and stand on the origin unless they say otherwise."""

from dataclasses import replace

import numpy as np

from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette

Random = np.random.Generator


def tints(random: Random, count: int, spread: float = 0.08) -> Array:
    """Return colour factors, (count, 3), that differ slightly in shade and warmth, so that no two copies are alike."""
    shade = random.uniform(-spread, spread, (count, 1))
    warmth = random.uniform(-spread, spread, (count, 1))
    return 1 + shade + warmth * (0.6, 0, -0.4)


def turns(random: Random, count: int, raised: tuple[float, float]) -> Array:
    """Return rotations in degrees, (count, 3), each raised by an angle within `raised` and pointing anywhere."""
    return np.column_stack([random.uniform(*raised, count), np.zeros(count), random.uniform(0, 360, count)])


def potted_plant(random: Random, height: float, pot: Colour, leaves: int = 16) -> Mesh:
    rim = 0.17 * height
    profile = shapes.curve([(0, 0), (0.7, 0), (1.08, 0.8), (1, 1.7), (0.88, 1.7), (0.86, 1.5), (0, 1.5)], 3)
    parts = [shapes.lathe(profile * rim, pot, 40)]
    for index in range(leaves):
        lean = (index + 1) / leaves
        length = height * random.uniform(0.75, 1) * (0.8 - 0.38 * lean)
        stem = shapes.curve([(0, 0, 0), (0, 0.08 * lean, 0.7), (0, 0.5 * lean, 1)]) * length
        green = mixed(palette.FERN, palette.GRASS, random.uniform(0, 0.8))
        blade = shapes.leaf(0.36 * height, 0.17 * height, green, detail=14).turned(x=70 - 65 * lean).at(*stem[-1])
        parts.append(joined([shapes.tube(stem, 0.006 * height, green, 5), blade]).turned(z=137.5 * index).at(0, 0, rim))
    return joined(parts)


def trailing_plant(random: Random, length: float) -> Mesh:
    """Build vines that hang down from the origin, toward the camera."""
    parts = []
    for reach in np.linspace(-1, 1, 6):
        drop = length * random.uniform(0.35, 1)
        vine = shapes.curve(
            [(0, 0, 0), (0.05 * reach, -0.1, 0.07), (0.13 * reach, -0.18, -0.05), (0.14 * reach, -0.17, -drop)], 3
        )
        along = np.linspace(4, len(vine) - 1, 26)
        places = np.column_stack([np.interp(along, range(len(vine)), axis) for axis in vine.T])
        leaves = shapes.leaf(0.075, 0.055, palette.GRASS, detail=5)
        parts += [
            shapes.tube(vine, 0.003, palette.FERN, 4),
            leaves.scattered(places, 1, turns(random, 26, (-60, 10)), tints(random, 26, 0.14)),
        ]
    return joined(parts)


def foliage(random: Random, radii: tuple[float, float, float], colour: Colour, puffs: int = 60) -> Mesh:
    """Build a rounded mass of leaves, centred on the origin."""
    directions = random.normal(size=(puffs, 3))
    places = directions / np.linalg.norm(directions, axis=1, keepdims=True) * radii * 0.8
    sizes = random.uniform(0.22, 0.4, puffs) * min(radii)
    puff = shapes.ball(1, colour, detail=7).scattered(places, sizes, tints=tints(random, puffs, 0.04))
    chosen = random.choice(len(puff.points), 70 * puffs)
    leaves = shapes.leaf(0.15 * min(radii), 0.09 * min(radii), colour, detail=3).scattered(
        puff.points[chosen], 1, turns(random, len(chosen), (-60, 50)), tints(random, len(chosen), 0.07)
    )
    # Each leaf is lit as the clump that it grows on, which keeps the mass soft.
    leaves = replace(leaves, normals=np.repeat(puff.normals[chosen], len(leaves.points) // len(chosen), axis=0))
    mass = joined([shapes.ball(np.multiply(radii, 0.85), colour), puff, leaves])
    return mass.painted(mixed(mass.colours, palette.BUTTER, 0.22 * smoothstep(0, radii[2], mass.points[:, 2])))


def tree(random: Random, height: float, colour: Colour) -> Mesh:
    trunk = shapes.curve([(0, 0, -0.02), (0.015, 0, 0.2), (-0.015, 0, 0.4), (0, 0, 0.6)]) * height
    girth = height * (0.028 + 0.03 * np.linspace(1, 0, len(trunk)) ** 4)
    crown = foliage(random, (0.42 * height, 0.38 * height, 0.33 * height), colour, 80)
    return joined([shapes.tube(trunk, girth, palette.BARK), crown.at(0, 0, 0.68 * height)])


def flower(colour: Colour) -> Mesh:
    """Build a flower that is one metre tall and leans toward the camera."""
    around = np.column_stack([np.full(8, 14), np.zeros(8), np.arange(8) * 45])
    petals = shapes.ball((0.05, 0.1, 0.015), colour, detail=3).at(0, 0.12, 0).scattered(np.zeros((8, 3)), turns=around)
    centre_colour = palette.BARK if colour == palette.GOLD else palette.GOLD
    bloom = joined([petals, shapes.ball((0.06, 0.06, 0.04), centre_colour, 4)])
    stem = shapes.tube(shapes.curve([(0, 0, 0), (0, 0.06, 0.6), (0, 0, 0.98)], 1), 0.013, palette.FERN, 4)
    leaves = [shapes.leaf(0.45, 0.14, palette.GRASS, detail=4).turned(x=55, z=z).at(0, 0.02, 0.15) for z in (80, -100)]
    return joined([stem, *leaves, bloom.turned(x=52).at(0, -0.02, 1)])
