"""Build a sunny garden with a stone table, whose top is at height 0."""

from dataclasses import replace
from functools import cache

import numpy as np

from assets import FOLDER
from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.baking import Daylight, bake
from engine.render.mesh import Mesh, joined, mixed
from engine.render.stage import Set
from game import palette
from game.scenery import animals, plants
from game.scenery.plants import Random

DAYLIGHT = Daylight((-0.5, -0.5, 0.75), sun=(0.78, 0.68, 0.48), sky=(0.70, 0.78, 0.86), ground=(0.60, 0.64, 0.50))
LAWN_Z = -0.42
FENCE_Y = 6.0


@cache
def garden() -> Set:
    """Return the garden's set: its camera, its daylight and the picture of its scenery."""
    return Set((0, -2.35, 0.62), (0, 0, 0.33), DAYLIGHT, FOLDER / "backdrops" / "garden.jpg")


def garden_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the garden's picture is made from: the distance, and the garden itself."""
    random = np.random.default_rng(7)
    table = _table(random)
    middle = joined([_hedge(random), _shrubs(random)]).at(0, 0, LAWN_Z)
    lawn = _lawn(np.arange(-6.6, 6.6, 0.05), np.arange(-0.6, 8, 0.05))
    near = joined([_flowers(random), _tufts(random)]).at(0, 0, LAWN_Z)
    standing = joined([table, middle, near])
    lit = [bake(table, DAYLIGHT, 0.012), bake(joined([lawn, middle, near]), DAYLIGHT, 0.035, standing)]
    return _distance(random), joined(lit)


def _lawn(xs: Array, ys: Array) -> Mesh:
    lawn = shapes.floor(xs, ys).at(0, 0, LAWN_Z)
    x, y, _ = lawn.points.T
    patches = 0.45 + 0.16 * np.sin(1.3 * x + 0.9 * y) * np.sin(1.1 * y - 0.4 * x) + 0.1 * np.sin(3.1 * x - 2.3 * y)
    return lawn.painted(mixed(palette.GRASS, palette.LIME, patches))


def _table(random: Random) -> Mesh:
    top = shapes.box((1.62, 0.6, 0.075), mixed(palette.STONE, palette.SAND, 0.3) * 0.95, rounding=0.025, cell=0.012)
    x, y, _ = top.points.T
    veins = np.sin(9 * x + 14 * y + 2 * np.sin(7 * x)) * np.sin(5 * x - 11 * y)
    top = top.painted(top.colours * (1 + 0.03 * veins + random.normal(0, 0.012, len(x)))[:, None])
    leg = shapes.curve([(0.17, LAWN_Z), (0.17, -0.37), (0.08, -0.33), (0.14, -0.2), (0.07, -0.12), (0.15, -0.07)], 3)
    return joined([top.at(0, 0, -0.0375), *(shapes.lathe(leg, palette.SAND, 48).at(x, 0, 0) for x in (-0.5, 0.5))])


def _hedge(random: Random) -> Mesh:
    """Build a low clipped hedge, which is a calmer ground for a target than anything with gaps in it."""
    green = mixed(palette.FERN, palette.GRASS, 0.25)
    core = shapes.box((13, 0.3, 0.46), green, rounding=0.12, cell=0.05).at(0, 0, 0.16)
    chosen = random.choice(np.flatnonzero((core.normals[:, 1] < 0.3) & (core.points[:, 2] > 0)), 16000)
    count = len(chosen)
    places = core.points[chosen] + random.normal(0, 0.012, (count, 3))
    leaves = shapes.leaf(0.06, 0.04, green, detail=2).scattered(
        places, 1, plants.turns(random, count, (-50, 60)), plants.tints(random, count, 0.12)
    )
    # Each leaf is lit as the side that it grows on, which keeps the hedge soft.
    leaves = replace(leaves, normals=np.repeat(core.normals[chosen], len(leaves.points) // count, axis=0))
    return joined([core, leaves]).at(0, FENCE_Y + 0.15, 0)


def _shrubs(random: Random) -> Mesh:
    parts: list[Mesh] = []
    for x, y, size in (
        (-2.9, 5.2, 0.6),
        (-3.7, 4.6, 0.5),
        (3.0, 5.3, 0.55),
        (3.9, 4.9, 0.7),
        (-4.8, 5.2, 0.7),
        (5, 5.4, 0.5),
    ):
        bush = plants.foliage(random, (1.25 * size, size, size), palette.FERN)
        bloom = shapes.ball(0.032, palette.FLOWERS[len(parts) % 4], 5)
        blooms = bloom.scattered(random.choice(bush.points, 150) * 1.03)
        parts.append(joined([bush, blooms]).at(x, y, 0.55 * size))
    return joined(parts)


def _flock(random: Random) -> Mesh:
    sheep = [
        animals.sheep(random).scaled(size).turned(z=z).at(x, y, 0)
        for x, y, z, size in ((-2.9, 13.5, 65, 1.15), (-1.9, 13, -40, 0.75), (2.5, 15, -60, 1.15))
    ]
    return joined(sheep).at(0, 0, LAWN_Z)


def _flowers(random: Random) -> Mesh:
    beds = []
    for colour in palette.FLOWERS:
        y = np.concatenate([random.uniform(0.2, 3.2, 34), random.uniform(5.4, 5.9, 30)])
        at_the_sides = random.choice([-1, 1], len(y)) * (y + 2.35) * random.uniform(0.36, 0.62, len(y))
        along_the_hedge = random.uniform(-5, 5, len(y))
        x = np.where(y < 4, at_the_sides, along_the_hedge)
        lean = random.uniform(-1, 1, (len(y), 3)) * (8, 10, 35)
        heights = random.uniform(0.15, 0.3, len(y))
        beds.append(plants.flower(colour).scattered(np.column_stack([x, y, 0 * x]), heights, lean))
    return joined(beds)


def _tufts(random: Random) -> Mesh:
    """Scatter tufts of grass. Their normals point up, so that they are lit as the lawn is."""
    y = np.repeat(random.uniform(0, 1, 700) ** 1.5 * 6 - 0.3, 5)
    x = np.repeat(random.uniform(-0.63, 0.63, 700), 5) * (y + 2.35)
    blade = shapes.leaf(0.075, 0.012, mixed(palette.GRASS, palette.LIME, 0.4), detail=2)
    places = np.column_stack([x, y, 0 * x])
    count = len(x)
    tufts = blade.scattered(
        places, random.uniform(0.6, 1.2, count), plants.turns(random, count, (60, 90)), plants.tints(random, count)
    )
    return Mesh(tufts.points, np.broadcast_to((0, 0, 1), tufts.points.shape), tufts.colours, tufts.triangles)


def _distance(random: Random) -> Mesh:
    """Build the sky with its clouds, and the hazy hills with their trees and sheep."""
    sky = shapes.wall(np.linspace(-90, 90, 2), np.linspace(-70, 40, 80)).at(0, 95, 0)
    sky = sky.painted(mixed(mixed(palette.CREAM, palette.SKY, 0.25), palette.SKY, smoothstep(-1, 11, sky.points[:, 2])))
    land = _lawn(np.linspace(-50, 50, 220), 7.5 + np.linspace(0, 1, 110) ** 2 * 62)
    x, y, _ = land.points.T
    rise = smoothstep(16, 60, y) * (1.3 + 0.9 * np.sin(0.16 * x + 0.1 * y) + 0.5 * np.sin(0.31 * x - 0.17 * y))
    land = Mesh.of(land.points + rise[:, None] * (0, 0, 1), land.triangles, land.colours)
    places = (
        (-5.4, 10, 2.7, palette.GRASS),
        (5.6, 10.5, 2.9, palette.BLOSSOM),
        (-8.2, 12, 3, palette.FERN),
        (8.6, 13, 3, palette.GRASS),
    )
    far = ((-6.5, 24, 2.0, palette.FERN), (-4.6, 26, 1.6, palette.GRASS), (6.2, 27, 1.9, palette.FERN))
    trees = joined(plants.tree(random, height, colour).at(x, y, LAWN_Z) for x, y, height, colour in places + far)
    standing = joined([trees, _flock(random)])
    lit = bake(joined([land, standing]), DAYLIGHT, 0.08, standing)
    hazy = lit.painted(mixed(lit.colours, palette.MINT, 0.7 * smoothstep(5, 70, lit.points[:, 1])))
    clouds = [
        _cloud(random, size).at(x, 85, z)
        for x, z, size in ((-19, 6.5, 2.2), (13, 7.5, 2.6), (-2, 14, 2), (36, 12, 3), (-40, 13, 3))
    ]
    return joined([sky, hazy, *clouds])


def _cloud(random: Random, size: float) -> Mesh:
    x = np.linspace(-2, 2, 9)
    radii = size * (0.95 - 0.3 * np.abs(x)) * random.uniform(0.7, 1, 9)
    cloud = shapes.ball((1.2, 1, 0.8)).scattered(np.column_stack([x * size, 0 * x, 0.6 * radii]), radii)
    underside = mixed(palette.WHITE, palette.SKY, 0.25)
    return cloud.painted(mixed(underside, palette.WHITE, smoothstep(-0.3, 0.7 * size, cloud.points[:, 2])))
