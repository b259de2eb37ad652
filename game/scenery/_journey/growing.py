"""Put the garden together as it stands after so many days of practice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from zlib import crc32

import numpy as np

from biomech.arrays import Array, smoothstep, unit
from engine.render import shapes
from engine.render.mesh import Mesh, joined, mixed
from game import palette
from game.clinic.care._journey import ARRIVALS, GIFTS, Placed
from game.scenery._journey import brush, grounds, plan, planting, visitors
from game.scenery._journey.ornaments import IRON, ORNAMENTS
from game.scenery._journey.planting import along_wall, climber, shrub, spires
from game.scenery._journey.visitors import AMBER, BLACK, BROWN, songbird
from game.scenery.plants import Random

DAILY_FLOWERS = 365  # there is room for a year's
FILLS_OUT_DAYS = 20
TREE_GROWS_DAYS = 70
EVENING_DAYS = (45, 90)  # between these the light turns golden
COPING_Z = plan.WALL_HEIGHT + 0.035


@dataclass(frozen=True)
class Feature:
    """Says how to build something that arrives, where it stands, and how large it is on its first day."""

    build: Callable[[Random], Mesh]
    at: tuple[float, float, float]
    young: float = 1.0  # as a share of its full size
    shaded: bool = True  # whether it throws a shadow on the lawn


def _plant(build: Callable[[Random], Mesh], x: float, y: float) -> Feature:
    return Feature(build, (x, y, 0), young=0.75)


def _aloft(build: Callable[[Random], Mesh], x: float, y: float, z: float) -> Feature:
    return Feature(build, (x, y, z), shaded=False)


def _lights(_random: Random) -> Mesh:
    x = np.linspace(-1.9, 1.9, 21)
    line = np.column_stack([x, 0 * x, 0.11 * x**2])
    pole = shapes.tube([(1.9, 0, -2.4), (1.9, 0, 0.45)], 0.022, planting.WOOD, 4)
    bulbs = shapes.ball(0.065, (1.6, 1.45, 0.9), 4).scattered(line[1::2] - (0, 0, 0.06))
    return joined([shapes.tube(line, 0.009, IRON, 3), bulbs, pole, pole.at(-3.8, 0, 0)])


FEATURES: Mapping[str, Feature] = {
    "lavender": _plant(
        partial(spires, height=0.62, colour=(0.52, 0.42, 0.8), count=30, leaf=brush.GREY_LEAF), -0.42, 12.2
    ),
    "hydrangea": _plant(partial(shrub, radius=0.72, bloom=(0.48, 0.6, 0.92), truss=(0.1, 0.08)), 3.05, 13.3),
    "robin": _aloft(lambda _: songbird(BROWN, (0.92, 0.42, 0.16), BROWN).scaled(1.4), 1.95, plan.WALL_Y, COPING_Z),
    "foxgloves": _plant(partial(spires, height=1.45, colour=(0.85, 0.4, 0.66)), -0.95, 13.6),
    "rabbit": Feature(lambda _: visitors.rabbit().turned(z=180), (-0.08, 10.7, 0.03)),
    "delphiniums": _plant(partial(spires, height=1.5, colour=(0.25, 0.36, 0.86)), 1.85, 13.8),
    "peonies": _plant(partial(shrub, radius=0.6, bloom=(0.96, 0.6, 0.7)), -2.45, 12.6),
    "blackbird": Feature(lambda _: songbird(BLACK, BLACK, BLACK, AMBER).scaled(1.25), (0.85, 11.7, 0)),
    "lilac": _plant(partial(shrub, radius=1.15, bloom=(0.7, 0.55, 0.86), truss=(0.08, 0.15)), -3.9, 13.3),
    "roses": _plant(partial(shrub, radius=0.62, bloom=(0.82, 0.13, 0.22), truss=(0.055, 0.05)), 3.75, 12.1),
    "blue-tit": _aloft(
        lambda _: songbird((0.3, 0.5, 0.75), palette.GOLD, (0.35, 0.6, 0.9)).scaled(1.3), -0.7, plan.WALL_Y, COPING_Z
    ),
    "clematis": _aloft(partial(climber, line=along_wall(-0.9, 0.9, 0), bloom=(0.5, 0.22, 0.66)), 3.3, 14.25, 1.2),
    "birch": Feature(
        partial(planting.tree, leaf=brush.YOUNG_LEAF, bloom=None, bark=palette.CREAM, spread=0.85), (4.2, 15.3, 0), 0.8
    ),
    "hedgehog": Feature(visitors.hedgehog, (0.42, 8.5, 0.03)),
    "pond": _aloft(grounds.pond, *plan.POND, 0),
    "irises": _plant(planting.irises, 2.65, 9.15),
    "water-lilies": _aloft(planting.water_lilies, 2.25, 8.0, 0),
    "duck": _aloft(lambda _: visitors.duck(), 1.55, 8.25, 0.02),
    "lupins": _plant(partial(spires, height=1.0, colour=(0.95, 0.5, 0.4)), -3.25, 11.6),
    "sunflowers": _plant(planting.sunflowers, 3.9, 13.5),
    "swallows": _aloft(lambda _: visitors.swallows(), 2.2, 16, 2.75),
    "poppies": _aloft(partial(grounds.field, colour=(0.88, 0.22, 0.16)), 6.5, 33, -0.1),
    "hollyhocks": _plant(partial(spires, height=1.9, colour=(0.98, 0.9, 0.62), count=7), -1.75, 13.9),
    "wisteria": _aloft(
        partial(climber, line=along_wall(-1.9, 1.9, 0), bloom=(0.62, 0.54, 0.9), drop=0.17), -3.2, 14.2, 1.35
    ),
    "cat": _aloft(lambda _: visitors.cat().scaled(1.25), 2.65, plan.WALL_Y, COPING_Z),
    "lavender-field": _aloft(partial(grounds.field, colour=(0.55, 0.42, 0.8)), -2.8, 33, -0.1),
    "daisies": _aloft(planting.daisies, 0.8, 11, 0),
    "heron": Feature(lambda _: visitors.heron(), (2.15, 9.2, 0)),
    "lights": _aloft(_lights, plan.GATE_X, 14.75, 2.45),
    "doves": _aloft(lambda _: visitors.doves(), plan.GATE_X, plan.WALL_Y, 1.22),
    "orchard": _aloft(planting.orchard, 7, 45, -0.9),
    "goldfinch": _aloft(
        lambda _: songbird(palette.OAK, palette.GOLD, (0.8, 0.15, 0.12)).scaled(1.3), 3.4, plan.WALL_Y, COPING_Z + 0.05
    ),
    "rainbow": _aloft(lambda _: grounds.rainbow().scaled(0.24), 5.5, 42, -1.1),
}
_FROM_THE_START = {
    "box-left": _plant(planting.topiary, plan.GATE_X - 0.85, 13.5),
    "box-right": _plant(planting.topiary, plan.GATE_X + 0.85, 13.5),
    "laurel": _plant(partial(shrub, radius=0.85, bloom=None), 4.9, 13.8),
    "holly": _plant(partial(shrub, radius=0.75, bloom=None), -3.0, 13.9),
}
_OWN_PLACES = {"tree": plan.TREE, "arch": (plan.GATE_X, plan.WALL_Y - 0.5)}


def garden_mesh(days: int, placed: Sequence[Placed]) -> Mesh:
    """Build the whole garden, with its light painted in."""
    standing = [(_grown(name, FILLS_OUT_DAYS), True) for name in _FROM_THE_START]
    for arrival in ARRIVALS:
        if arrival.day <= days and arrival.name in FEATURES:
            standing.append((_grown(arrival.name, days - arrival.day), FEATURES[arrival.name].shaded))
    standing += [(gift_mesh(gift, days), gift.gift != "arch") for gift in placed]
    shadows = [_shadow(mesh) for mesh, shaded in standing if shaded]
    places = flower_places()[:days]
    ground = grounds.lawn(_random("lawn"), [*shadows, *((x, y, 0.13) for x, y, _ in places)])
    evening = float(smoothstep(*EVENING_DAYS, np.array(days)))
    land = joined([_surroundings(), ground, planting.daily_flowers(places), *(mesh for mesh, _shaded in standing)])
    return joined([grounds.sky(_random("sky"), evening), sunlit(land, evening)])


def sunlit(mesh: Mesh, evening: float = 0.0) -> Mesh:
    """Paint the sun and the sky's light into a mesh's colours."""
    facing = np.clip(mesh.normals @ unit(np.array(plan.DAYLIGHT.toward_sun)), -0.3, 1)[:, None]
    sun = mixed((0.42, 0.38, 0.28), (0.5, 0.38, 0.2), evening)
    return mesh.painted(np.clip(mesh.colours * ((0.72, 0.75, 0.8) + facing * sun), 0, 1))


@cache
def ornament(option: str) -> Mesh:
    return ORNAMENTS[option](_random(option))


def gift_mesh(placed: Placed, days: int) -> Mesh:
    """Build a gift where it stands. The tree grows from a sapling."""
    mesh = ornament(placed.option)
    if placed.gift == "tree":
        age = days - next(gift.day for gift in GIFTS if gift.name == placed.gift)
        mesh = mesh.scaled(0.55 + 0.55 * min(age / TREE_GROWS_DAYS, 1))
    return mesh.at(*(plan.SPOTS[placed.spot] if placed.spot else _OWN_PLACES[placed.gift]), 0)


def arrival_mesh(name: str, days: int) -> Mesh:
    """Build something that has arrived, as it stands after `days` of practice."""
    return _grown(name, days - next(arrival.day for arrival in ARRIVALS if arrival.name == name))


@cache
def flower_places() -> Array:
    """Return the place (DAILY_FLOWERS, 3) of each day's flower. The beds spread from the front of the path."""
    random = _random("flowers")
    x, y, _ = (brush.patch(random, 4600, 4.6, 4.6) + np.array((0.5, 9, 0))).T
    aside = np.abs(x - plan.path_x(y)) - plan.PATH_WIDTH / 2
    free = (aside > 0.08) & (plan.from_pond(x, y) > 1.15) & (np.abs(x) < 0.34 * y + 0.2) & (y > 5.6)
    free &= (x > -0.3) | (y > 8.6)  # the rest is behind the chair
    low = [FEATURES[name].at[:2] for name in ("rabbit", "blackbird")]
    for kept_x, kept_y in (*plan.SPOTS.values(), *low):
        free &= np.hypot(x - kept_x, (y - kept_y + 0.3) / 1.8) > 0.36
    free &= (y < 7.0) | ((aside < 0.5) & (y < 13))
    lateness = np.hypot(0.7 * (x - 0.8), 0.5 * (y - 7.5)) + random.uniform(0, 1.6, len(x))
    places = np.column_stack([x, y, 0 * x])[free][np.argsort(lateness[free])]
    return np.asarray(places[:DAILY_FLOWERS])


def _grown(name: str, age_days: int) -> Mesh:
    feature = FEATURES.get(name) or _FROM_THE_START[name]
    size = feature.young + (1 - feature.young) * min(age_days / FILLS_OUT_DAYS, 1)
    mesh = _built(name)
    return (mesh.scaled(size) if size < 1 else mesh).at(*feature.at)


@cache
def _built(name: str) -> Mesh:
    return (FEATURES.get(name) or _FROM_THE_START[name]).build(_random(name))


@cache
def _surroundings() -> Mesh:
    return joined([grounds.hills(_random("hills")), grounds.wall(_random("wall"))])


def _shadow(mesh: Mesh) -> tuple[float, float, float]:
    """Return the x, y and radius of the shadow under a mesh."""
    x, y, _ = mesh.points.mean(axis=0)
    return x, y, 0.45 * np.ptp(mesh.points[:, 0])


def _random(name: str) -> Random:
    """Return the same random numbers for the same thing, so that it looks alike at every visit."""
    return np.random.default_rng(crc32(name.encode()))
