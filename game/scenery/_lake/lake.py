"""Build a mountain lake seen from a wooden landing, at dusk and on a misty morning."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from assets import FOLDER
from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.baking import Daylight, bake
from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.stage import Set
from game import palette
from game.scenery import plants
from game.scenery._lake.lilies import lily, lily_pad
from game.scenery._outdoors.cloth import Cloth, graded, grain
from game.scenery._outdoors.grasses import tussocks

WATER_Z = -0.27
CAMERA_AT = (0, -2.5, 0.14)
LAMPLIGHT: Colour = (1.0, 0.85, 0.55)


@dataclass(frozen=True)
class Hour:
    """Gives the colours of the lake at one time of day. The sky's go by height above the horizon."""

    light: Daylight
    sky: Mapping[float, Colour]
    cloud: Colour
    cloud_shade: Colour
    mountain: Colour
    forest: Colour
    mist: Colour
    depths: Colour
    reed: Colour
    timber: Colour


# The light on the player is a lamp's, so that the face is as plain at dusk as by day.
DUSK = Hour(
    Daylight((0.4, -0.8, 0.4), sun=(0.7, 0.6, 0.44), sky=(0.7, 0.72, 0.8), ground=(0.5, 0.46, 0.52)),
    {
        0: (1.0, 0.8, 0.56),
        0.07: (0.96, 0.68, 0.58),
        0.13: (0.66, 0.51, 0.66),
        0.2: (0.32, 0.33, 0.58),
        0.3: (0.15, 0.19, 0.42),
    },
    cloud=(0.5, 0.42, 0.62),
    cloud_shade=(0.98, 0.7, 0.62),
    mountain=(0.33, 0.3, 0.52),
    forest=(0.1, 0.13, 0.25),
    mist=(0.72, 0.55, 0.64),
    depths=(0.09, 0.14, 0.31),
    reed=(0.14, 0.18, 0.27),
    timber=(0.4, 0.3, 0.3),
)
MORNING = Hour(
    Daylight((-0.5, -0.65, 0.55), sun=(0.6, 0.56, 0.42), sky=(0.72, 0.79, 0.8), ground=(0.58, 0.66, 0.58)),
    {0: (1.0, 0.97, 0.86), 0.1: (0.9, 0.94, 0.9), 0.3: (0.62, 0.8, 0.88)},
    cloud=palette.WHITE,
    cloud_shade=(0.86, 0.9, 0.93),
    mountain=(0.42, 0.6, 0.66),
    forest=(0.16, 0.38, 0.31),
    mist=(0.88, 0.94, 0.89),
    depths=(0.1, 0.36, 0.35),
    reed=(0.5, 0.66, 0.34),
    timber=(0.7, 0.57, 0.44),
)


@cache
def dusk() -> Set:
    """Return the set of the lake at dusk. Its water hides whatever sinks into it on the right."""
    return Set(CAMERA_AT, (0, 0, 0), DUSK.light, FOLDER / "backdrops" / "lake_dusk.jpg", _surface(-0.1, 0.9))


@cache
def morning() -> Set:
    """Return the set of the lake in the morning. Its water hides whatever sinks into it on the left."""
    return Set(CAMERA_AT, (0, 0, 0), MORNING.light, FOLDER / "backdrops" / "lake_morning.jpg", _surface(-0.6, -0.1))


def dusk_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the picture of dusk is made from: the distance, and the near shore."""
    random = np.random.default_rng(3)
    cloth = Cloth(dusk())
    cloth.paint(graded(cloth.up, DUSK.sky))
    stars = smoothstep(0.9985, 1, random.random(cloth.up.shape)) * smoothstep(0.13, 0.26, cloth.up)
    cloth.paint(palette.WHITE, stars)
    moon = smoothstep(0.35, 0.42, cloth.glow(-0.04, 0.118, 0.012, 0.012))
    cloth.paint(palette.CREAM, moon * smoothstep(0.42, 0.35, cloth.glow(-0.046, 0.121, 0.012, 0.012)))
    _paint_far_shore(cloth, DUSK, valley=0.06)
    for across in (-0.085, -0.076, -0.03, 0.335, 0.35, -0.39):
        cloth.paint(LAMPLIGHT, np.minimum(1.6 * cloth.glow(across, 0.004, 0.0013, 0.0013), 1))
    _paint_water(cloth, DUSK)
    return cloth.mesh(), joined([_reeds(random, DUSK), _railing(DUSK)])


def morning_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the picture of the morning is made from: the distance, and the near shore."""
    random = np.random.default_rng(6)
    cloth = Cloth(morning())
    cloth.paint(graded(cloth.up, MORNING.sky))
    _paint_far_shore(cloth, MORNING, valley=0.3)
    _paint_water(cloth, MORNING)
    return cloth.mesh(), joined([_lily_beds(random), _reeds(random, MORNING), _railing(MORNING)])


def _surface(left: float, right: float) -> Mesh:
    """Build a patch of the water, with a skirt in front that hides what hangs deep under it."""
    section = ((-0.16, WATER_Z - 0.16), (-0.16, WATER_Z), (0.15, WATER_Z))
    return shapes.sheet(np.array([[(x, y, z) for x in (left, right)] for y, z in section]))


def _paint_far_shore(cloth: Cloth, hour: Hour, valley: float) -> None:
    """Paint clouds, three ranges of mountains that part at `valley` across the view, and the firs at their feet."""
    cloth.paint_clouds(21, 0.22, hour.cloud, hour.cloud_shade, flatness=2.2)
    aside = np.abs(cloth.across - valley)
    level = 0 * aside
    for seed, (height, nearness) in enumerate(((0.125, 0.4), (0.095, 0.68), (0.06, 1.0))):
        crags = 1 - 2 * np.abs(grain(30 + seed, 5.5 * cloth.across, level, 6) - 0.5)
        skyline = height * crags * (0.42 - 0.3 * nearness + 0.8 * smoothstep(0, 0.45, aside))
        slopes = grain(33, 38 * cloth.across + 30 * cloth.up, 30 * cloth.up, 5)
        rock = mixed(hour.mist, hour.mountain, nearness * (0.9 + 0.2 * slopes))
        cloth.paint(mixed(rock, hour.mist, 0.4 * smoothstep(0.8, 0, cloth.up / skyline)), cloth.under(skyline))
    for seed, (height, nearness) in enumerate(((0.04, 0.7), (0.03, 1.0))):
        bank = height * smoothstep(0.02 + 0.1 * seed, 0.5, aside) + 0.002
        firs = _firs(np.random.default_rng(seed), cloth.across) * (0.004 + 0.6 * bank)
        boughs = grain(36, 150 * cloth.across, 110 * cloth.up, 3)
        wood = mixed(hour.mist, hour.forest, nearness * (0.86 + 0.2 * boughs))
        cloth.paint(wood, cloth.under(bank + firs * (0.85 + 0.3 * grain(37, 90 * cloth.across, 500 * cloth.up, 1))))
    cloth.paint(hour.mist, 0.55 * smoothstep(0.014, 0, cloth.up) * grain(38, 7 * cloth.across, 90 * cloth.up))


def _firs(random: plants.Random, across: Array) -> Array:
    """Return the jagged skyline of a row of firs, from 0 to 1."""
    line = np.linspace(-0.7, 0.7, 3000)
    trunks = random.uniform(-0.7, 0.7, (330, 1))
    skyline = (random.uniform(0.45, 1, trunks.shape) - np.abs(line - trunks) / 0.007).max(axis=0)
    return np.asarray(np.interp(across, line, np.maximum(skyline, 0)))


def _paint_water(cloth: Cloth, hour: Hour) -> None:
    """Paint still water, which mirrors the far shore and shows more of its own depths toward the viewer."""
    x, away = cloth.ground(WATER_Z)
    ripples = grain(40, 5 * x / away**0.6, 46 * np.log(away), 4) - 0.5
    near = smoothstep(0, 0.2, -cloth.up)
    mirror = cloth.mirrored((0.008 + 0.03 * near) * ripples, (0.008 + 0.09 * near) * ripples)
    water = mixed(mirror, hour.depths, 0.16 + 0.58 * near + 0.14 * ripples)
    cloth.paint(water, smoothstep(0.0006, -0.0006, cloth.up))
    cloth.paint(hour.mist, 0.4 * cloth.glow(0, -0.001, 2, 0.0012))


def _reeds(random: plants.Random, hour: Hour) -> Mesh:
    """Build beds of reeds and bulrushes at both edges of the view, with their reflections."""
    y = random.uniform(-0.2, 0.7, 36)
    x = np.resize([-1, 1], len(y)) * (y + 2.5) * random.uniform(0.4, 0.62, len(y))
    places = np.column_stack([x, y, 0 * x])
    leaves = tussocks(random, places, 0.5, mixed(hour.reed, hour.depths, 0.7).tolist(), hour.reed, 12)
    stalk = shapes.tube([(0, 0, 0), (0, 0, 0.3), (0, 0, 0.66)], 0.0022, hour.reed, 4)
    head = shapes.ball((0.009, 0.009, 0.04), np.multiply(hour.timber, 0.6), 6).at(0, 0, 0.58)
    rushes = joined([stalk, head]).scattered(places, random.uniform(0.7, 1, len(x)), random.normal(0, 5, (len(x), 3)))
    bed = joined([leaves, rushes])
    below = bed.scaled((1, 1, -0.5))
    reflection = below.painted(mixed(below.colours, hour.depths, 0.7))
    return joined([bed, reflection]).at(0, 0, WATER_Z)


def _lily_beds(random: plants.Random) -> Mesh:
    """Float lily pads, and a few flowers, on the water around the place where the net is lowered."""
    rafts = np.array([(-1.25, 0.9), (0.1, 1.6), (-1.9, 3.2), (0.05, -0.5), (-0.75, -0.55), (1.5, 1.2), (-0.3, 5)])
    spots = np.repeat(rafts, 13, axis=0) + random.normal(0, 1, (13 * len(rafts), 2)) * (0.06, 0.07) * (
        2.5 + np.repeat(rafts[:, 1:], 13, axis=0)
    )
    spots = spots[np.hypot(spots[:, 0] + 0.35, spots[:, 1]) > 0.36]
    count = len(spots)
    places = np.column_stack([spots, WATER_Z + random.uniform(0, 0.004, count)])
    pads = lily_pad().scattered(
        places,
        random.uniform(0.035, 0.07, count),
        plants.turns(random, count, (0, 3)),
        plants.tints(random, count, 0.14),
    )
    flowers = lily(palette.BLOSSOM).scattered(places[::8], 0.04)
    return bake(joined([pads, flowers]), MORNING.light, 0.02)


def _railing(hour: Hour) -> Mesh:
    """Build the rail of the landing that the player sits on."""
    x = np.arange(-1.89, 1.9, 0.14)
    spindles = shapes.box((0.03, 0.03, 0.5), hour.timber, 0.005, 0.04).scattered(
        np.column_stack([x, 0 * x, 0 * x - 0.25])
    )
    rail = shapes.box((3.8, 0.1, 0.04), hour.timber, 0.012, 0.012)
    across, deep, _ = rail.points.T
    figure = np.sin(190 * deep + 3 * np.sin(4 * across)) * np.sin(2.3 * across + 70 * deep)
    rail = rail.painted(rail.colours * (1 + 0.05 * figure[:, None]))
    return bake(joined([rail, spindles]), hour.light, 0.015).at(0, -0.9, -0.285)
