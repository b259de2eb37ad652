"""Build the garden's plants. Each stands on the origin."""

import numpy as np

from biomech.arrays import Array
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.scenery._journey import brush
from game.scenery.plants import Random

UP = np.array([0.0, 0.0, 1.0])
WOOD: Colour = (0.40, 0.31, 0.24)


def shrub(random: Random, radius: float, bloom: Colour | None, truss: tuple[float, float] = (0.08, 0.07)) -> Mesh:
    """Build a rounded bush. Its heads of `bloom` have the half width and the half height of `truss`."""
    directions = brush.outward(random, 40)
    directions[:, 2] = np.abs(directions[:, 2])
    centres = 0.6 * radius * directions[:11] + 0.4 * radius * UP
    parts = [brush.leafage(random, centres, 0.45 * radius, brush.DARK_LEAF if bloom else brush.LEAF, 45, 0.06)]
    if bloom:
        heads = 1.02 * radius * directions + 0.4 * radius * UP
        parts.append(brush.trusses(random, heads, (truss[0], truss[0], truss[1]), bloom, 12, 0.55 * truss[0]))
    return joined(parts)


def spires(random: Random, height: float, colour: Colour, count: int = 11, leaf: Colour = brush.LEAF) -> Mesh:
    """Build a clump of flower spikes, such as foxgloves or lavender, above a mound of leaves."""
    roots = brush.patch(random, count, 0.26 * height + 0.08, 0.2)
    tips = roots * 1.45 + height * random.uniform(0.68, 1, (count, 1)) * UP
    along = np.linspace(0.55, 1, 26)[:, None]
    taper = 0.05 * height * (1.08 - along) / 0.5
    florets = roots[:, None] + along * (tips - roots)[:, None] + taper * random.uniform(-1, 1, (count, len(along), 3))
    colours = np.tile(mixed(colour, palette.WHITE, 0.7 * (along[:, 0] - 0.55)), (count, 1))
    return joined(
        [
            brush.leafage(random, roots[::2] + 0.12 * height * UP, 0.2 * height, leaf, 30, 0.055),
            brush.blades(random, roots, tips, 0.016, leaf),
            brush.dabs(random, florets.reshape(-1, 3), 0.012 + 0.02 * height, colours, slim=0.85),
        ]
    )


def corolla(petals: Colour, heart: Colour, count: int) -> Mesh:
    """Build an open flower of radius 1 with `count` petals, which faces the camera."""
    petal = shapes.sheet(
        np.array([[(-0.1, 0, 0), (0.1, 0, 0)], [(-0.8, 0, 0.7), (0.8, 0, 0.7)], [(-0.35, 0, 1), (0.35, 0, 1)]])
    )
    petal = petal.painted(np.repeat([0.8, 0.97, 1.04], 2)[:, None] * petals).scaled((2.7 / count, 1, 1))
    ring = petal.scattered(np.zeros((count, 3)), turns=np.arange(count)[:, None] * (0, 360 / count, 0))
    middle = shapes.lathe([(0.2 + 0.017 * count, 0.05), (0, 0.15)], heart, 7).turned(x=90)
    return joined([ring, middle]).turned(x=-35)


def flowers(random: Random, roots: Array, heights: Array, head: Mesh) -> Mesh:
    """Build a leafy stem at each of `roots` (n, 3), with a `head` at its height."""
    count = len(roots)
    tips = roots + heights[:, None] * (UP + random.normal(0, 0.1, (count, 3)) * (1, 1, 0))
    along = random.uniform(0.05, 0.6, (count, 9, 1))
    leaves = roots[:, None] + along * (tips - roots)[:, None] + random.normal(0, 0.04, (count, 9, 3))
    return joined(
        [
            brush.blades(random, roots, tips, 0.014, brush.DARK_LEAF),
            brush.dabs(random, leaves.reshape(-1, 3), 0.04 + 0.06 * heights.mean(), brush.LEAF, slim=0.42),
            head.scattered(tips - (0, 0.03, 0), random.uniform(0.85, 1.15, count), random.uniform(-25, 25, (count, 3))),
        ]
    )


def sunflowers(random: Random) -> Mesh:
    head = corolla((1.0, 0.78, 0.15), (0.33, 0.2, 0.1), 12).scaled(0.17)
    return flowers(random, brush.patch(random, 9, 0.5, 0.2), random.uniform(1.1, 1.9, 9), head)


def irises(random: Random) -> Mesh:
    roots = brush.patch(random, 46, 0.24, 0.12)
    tips = roots * 1.7 + random.uniform(0.35, 0.7, (46, 1)) * UP
    heads = brush.trusses(random, tips[::4] + 0.04 * UP, 0.035, (0.40, 0.30, 0.78), 6, 0.04)
    return joined([brush.blades(random, roots, tips, 0.022, brush.GREY_LEAF), heads])


def water_lilies(random: Random) -> Mesh:
    places = brush.patch(random, 9, 0.36, 0.3) + 0.035 * UP
    pads = shapes.lathe([(0.1, 0), (0, 0)], brush.LEAF, 9).scattered(places, random.uniform(0.7, 1.1, 9))
    return joined([pads, corolla(palette.BLOSSOM, palette.GOLD, 8).scaled(0.07).scattered(places[::3] + 0.05 * UP)])


def daisies(random: Random) -> Mesh:
    places = np.repeat(brush.patch(random, 30, 3, 2.2), 9, axis=0) + random.normal(0, 0.12, (270, 3)) * (1, 1, 0)
    return brush.dabs(random, places + 0.015 * UP, 0.02, palette.WHITE, slim=1)


def climber(random: Random, line: Array, bloom: Colour, drop: float = 0.05) -> Mesh:
    """Build a plant that follows a line of points (n, 3), with flowers that hang down by `drop`."""
    centres = line + random.normal(0, 0.04, line.shape)
    heads = np.repeat(centres, 2, axis=0) + random.normal((0, -0.2, -drop), (0.1, 0.02, 0.08), (2 * len(line), 3))
    return joined(
        [
            brush.leafage(random, centres, 0.17, brush.LEAF, 26, 0.055),
            brush.trusses(random, heads, (0.04, 0.04, drop), bloom, round(6 + 70 * drop), 0.036),
        ]
    )


def tree(random: Random, leaf: Colour, bloom: Colour | None, bark: Colour = WOOD, spread: float = 1.25) -> Mesh:
    """Build a full-grown tree, whose crown has a radius of `spread` and is dotted with `bloom`."""
    directions = brush.outward(random, 34) * random.uniform(0.55, 1, (34, 1))
    centres = directions * (spread, 0.7 * spread, 0.85) + 2.55 * UP
    trunk = shapes.curve([(0, 0, 0), (0.05, 0, 0.7), (-0.05, 0, 1.4), (0, 0, 2.6)])
    boughs = [shapes.curve([(0, 0, 1.1), (0.25 * end[0], 0, 1.7), end], 1) for end in centres[:9]]
    parts = [
        shapes.tube(trunk, 0.08 * spread * np.linspace(1.2, 0.4, len(trunk)), bark, 7),
        *(shapes.tube(bough, np.linspace(0.045, 0.015, len(bough)), bark, 5) for bough in boughs),
        brush.leafage(random, centres, 0.3, leaf, 75, 0.062),
    ]
    if bloom:
        places = np.repeat(centres, 3, axis=0) + 0.34 * brush.outward(random, 102)
        parts.append(shapes.ball(0.042, bloom, 3).scattered(places))
    return joined(parts)


def orchard(random: Random) -> Mesh:
    """Build rows of trees in blossom, to be seen from afar."""
    roots = brush.patch(random, 9, 3.6, 3)
    crowns = np.repeat(roots, 4, axis=0) + random.normal((0, 0, 0.95), (0.25, 0.2, 0.12), (36, 3))
    blossom = brush.leafage(random, crowns, 0.32, (0.93, 0.84, 0.84), 24, 0.1)
    return joined([brush.blades(random, roots, roots + 1.2 * UP, 0.08, WOOD), blossom])


def daily_flowers(places: Array) -> Mesh:
    """Build the flower of each day, at its place (n, 3). Neighbours are alike, and none ever changes."""
    kinds = (
        corolla(palette.WHITE, palette.GOLD, 8),
        corolla((0.93, 0.45, 0.62), palette.GOLD, 6),
        corolla((0.98, 0.72, 0.2), WOOD, 7),
        corolla((0.58, 0.5, 0.88), palette.BUTTER, 6),
        corolla((0.9, 0.28, 0.2), palette.INK, 5),
    )
    plants = []
    for index, head in enumerate(kinds):
        random = np.random.default_rng(index)
        plants.append(flowers(random, brush.patch(random, 2, 0.06, 0.05), np.array([0.33, 0.22]), head.scaled(0.062)))
    drift = (2.2 * places[:, 0] + 1.3 * places[:, 1] + np.arange(len(places)) % 2).astype(int) % len(kinds)
    sizes = 0.95 + 0.2 * np.cos(np.arange(len(places)) * 2.4)
    return joined(plant.scattered(places[drift == index], sizes[drift == index]) for index, plant in enumerate(plants))


def along_wall(start: float, end: float, height: float) -> Array:
    """Return points (n, 3) along x for a climber to follow, which rise and fall a little about a height."""
    x = np.arange(start, end, 0.14)
    return np.column_stack([x, 0 * x, height + 0.08 * np.sin(4 * x)])


def topiary(random: Random) -> Mesh:
    """Build a clipped ball of box."""
    return brush.leafage(random, np.array([0.28 * UP]), 0.3, brush.DARK_LEAF, 320, 0.04)
