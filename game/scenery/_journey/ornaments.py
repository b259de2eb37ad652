"""Build the things that a patient chooses for their garden. Each stands on the origin."""

from collections.abc import Callable, Mapping

import numpy as np

from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined
from game import palette
from game.scenery._journey import brush, planting
from game.scenery._journey.planting import UP, WOOD
from game.scenery.plants import Random

STONE: Colour = (0.86, 0.83, 0.76)
WATER: Colour = (0.5, 0.74, 0.88)
IRON: Colour = (0.15, 0.2, 0.2)
BRASS: Colour = (0.78, 0.58, 0.22)
TERRACOTTA: Colour = (0.76, 0.44, 0.29)
SLATE: Colour = (0.36, 0.42, 0.48)


def _turned(profile: list[tuple[float, float]], colour: Colour) -> Mesh:
    return shapes.lathe(shapes.curve(profile, 1), colour, 16)


def _block(size: tuple[float, float, float], colour: Colour, z: float) -> Mesh:
    """Build a box whose underside is at height `z`."""
    return shapes.box(size, colour, cell=9).at(0, 0, z + size[2] / 2)


def _roof(width: float, height: float, colour: Colour) -> Mesh:
    """Build a roof of two slopes, with its gable toward the camera and its eaves at height 0."""
    pitch = np.degrees(np.arctan2(height, width / 2))
    slope = shapes.box((np.hypot(width / 2, height), 0.8 * width, 0.03), colour, cell=9)
    return joined(slope.turned(y=sign * pitch).at(sign * width / 4, 0, height / 2) for sign in (-1, 1))


def _pedestal(height: float) -> Mesh:
    profile = [(0.2, 0), (0.2, 0.1), (0.07, 0.16), (0.14, 0.38), (0.05, 0.8), (0.12, 1)]
    return joined([_block((0.42, 0.42, 0.05), STONE, 0), _turned(profile, STONE).scaled((1, 1, height))])


def _basin(radius: float) -> Mesh:
    bowl = _turned([(0.2, 0), (0.8, 0.1), (1.05, 0.34), (0.9, 0.36), (0.8, 0.2)], STONE)
    return joined([bowl, shapes.lathe([(0.9, 0.3), (0, 0.3)], WATER, 16)]).scaled(radius)


def _bird_bath(_random: Random) -> Mesh:
    return joined([_pedestal(0.75), _basin(0.4).at(0, 0, 0.73)])


def _sundial(_random: Random) -> Mesh:
    ring = shapes.torus(0.22, 0.017, BRASS, 20, 4)
    arrow = shapes.tube(
        [(-0.25, 0, -0.22), (0.2, 0, 0.17), (0.2, 0, 0.18), (0.3, 0, 0.26)], (0.012, 0.012, 0.04, 0), BRASS, 5
    )
    sphere = joined([ring.turned(x=90), ring.turned(x=20, y=48), ring.turned(y=90, z=35), arrow])
    return joined([_pedestal(0.68), _block((0.3, 0.3, 0.05), STONE, 0.67), sphere.at(0, 0, 0.94)])


def _lantern(_random: Random) -> Mesh:
    post = _turned([(0.13, 0), (0.12, 0.08), (0.04, 0.16), (0.03, 0.9), (0.03, 0.95), (0.1, 1)], IRON)
    glass = shapes.lathe([(0.1, 1), (0.17, 1.28)], (1.25, 1.08, 0.6), 4)
    bars = shapes.tube([(0.1, 0, 1), (0.17, 0, 1.28)], 0.012, IRON, 4)
    frame = bars.scattered(np.zeros((4, 3)), turns=np.arange(4)[:, None] * (0, 0, 90))
    cap = shapes.lathe([(0.21, 1.27), (0.05, 1.39), (0.03, 1.44), (0, 1.48)], IRON, 4)
    return joined([post, glass, frame, cap]).turned(z=25)


def _urn(random: Random) -> Mesh:
    urn = _turned([(0.16, 0.25), (0.05, 0.33), (0.26, 0.45), (0.2, 0.65), (0.32, 0.74)], STONE)
    plant = planting.shrub(random, 0.3, (0.88, 0.2, 0.25), (0.045, 0.04))
    return joined([_block((0.36, 0.36, 0.26), STONE, 0), urn, plant.at(0, 0, 0.68)])


def _beehive(_random: Random) -> Mesh:
    legs = [_block((0.06, 0.4, 0.2), WOOD, 0).at(x, 0, 0) for x in (-0.2, 0.2)]
    lift = shapes.lathe([(0.39, 0), (0.34, 0.17), (0, 0.17)], palette.CREAM, 4).turned(z=45)
    lifts = lift.scattered(np.arange(0.18, 0.7, 0.16)[:, None] * UP)
    door = _block((0.24, 0.03, 0.04), IRON, 0.22).at(0, -0.27, 0)
    gable = _block((0.3, 0.46, 0.1), palette.CREAM, 0.8)
    return joined([*legs, lifts, door, gable, _roof(0.68, 0.17, SLATE).at(0, 0, 0.8)]).turned(z=-20)


def _bird_table(_random: Random) -> Mesh:
    posts = [_block((0.035, 0.035, 0.28), palette.OAK, 0.9).at(x, y, 0) for x in (-0.17, 0.17) for y in (-0.14, 0.14)]
    stand = [_block((0.4, 0.4, 0.04), WOOD, 0), _block((0.07, 0.07, 0.88), palette.BARK, 0)]
    tray = _block((0.5, 0.42, 0.05), palette.OAK, 0.87)
    return joined([*stand, tray, *posts, _roof(0.58, 0.2, SLATE).at(0, 0, 1.11)]).turned(z=-20)


def _fountain(_random: Random) -> Mesh:
    jet = shapes.tube(
        shapes.curve([(0, 0, 0.85), (0.03, 0, 1.2), (0.17, 0, 1.15), (0.2, 0, 0.78)]), 0.009, (0.85, 0.95, 1), 4
    )
    jets = jet.scattered(np.zeros((7, 3)), turns=np.arange(7)[:, None] * (0, 0, 360 / 7))
    return joined([_pedestal(0.72), _basin(0.5).scaled((1, 1, 1.5)), _basin(0.3).at(0, 0, 0.7), jets])


def _sweet_peas(random: Random) -> Mesh:
    turn = np.linspace(0, 1, 18)
    spiral = np.column_stack([np.cos(19 * turn), np.sin(19 * turn), 0 * turn]) * 0.24 * (1 - turn[:, None])
    spiral += (0.15 + turn[:, None]) * UP
    canes = [
        shapes.tube([(x, y, 0), (-0.1 * x, 0, 1.5)], 0.014, palette.OAK, 4) for x in (-0.27, 0.27) for y in (-0.2, 0.2)
    ]
    vines = (
        planting.climber(random, spiral[::2], (0.92, 0.45, 0.7)),
        planting.climber(random, spiral[1::2], palette.LAVENDER),
    )
    return joined([*canes, *vines])


def _lemon_tree(random: Random) -> Mesh:
    pot = _turned([(0.16, 0), (0.25, 0.3), (0.25, 0.34), (0.3, 0.4), (0.22, 0.4), (0, 0.34)], TERRACOTTA)
    crown = brush.leafage(random, 0.2 * brush.outward(random, 9) + UP, 0.2, brush.DARK_LEAF, 50, 0.05)
    lemons = shapes.ball((0.036, 0.036, 0.048), (1, 0.88, 0.2), 3).scattered(0.39 * brush.outward(random, 16) + UP)
    return joined([pot, shapes.tube([(0, 0, 0.3), (0, 0, 0.9)], 0.025, WOOD, 5), crown, lemons])


def _dovecote(_random: Random) -> Mesh:
    house = shapes.lathe([(0, 0.8), (0.3, 0.86), (0.3, 0.89), (0.23, 0.89), (0.23, 1.25)], palette.CREAM, 12)
    door = shapes.ball((0.05, 0.02, 0.08), IRON, 4).at(0, -0.22, 1.0)
    doors = door.scattered(np.zeros((3, 3)), turns=np.array([[-1], [0], [1]]) * (0, 0, 50))
    roof = shapes.lathe([(0.34, 1.2), (0.1, 1.42), (0, 1.56)], SLATE, 12)
    return joined([_block((0.08, 0.08, 0.85), palette.CREAM, 0), house, doors, roof])


def _arch(random: Random, bloom: Colour) -> Mesh:
    angle = np.linspace(0, np.pi, 17)
    bow = np.column_stack([0.78 * np.cos(angle), 0 * angle, 1.55 + 0.7 * np.sin(angle)])
    upright = np.arange(0.15, 1.5, 0.17)[:, None] * UP
    line = np.vstack([upright + np.array((0.78, 0, 0)), bow, upright[::-1] - (0.78, 0, 0)])
    return joined([shapes.tube(line, 0.025, IRON, 4), planting.climber(random, line, bloom)])


ORNAMENTS: Mapping[str, Callable[[Random], Mesh]] = {
    "bird-bath": _bird_bath,
    "sundial": _sundial,
    "lantern": _lantern,
    "cherry": lambda random: planting.tree(random, (0.96, 0.71, 0.78), None),
    "maple": lambda random: planting.tree(random, (0.74, 0.24, 0.17), None),
    "apple": lambda random: planting.tree(random, brush.LEAF, (0.85, 0.2, 0.14)),
    "urn": _urn,
    "beehive": _beehive,
    "bird-table": _bird_table,
    "rose-arch": lambda random: _arch(random, (0.92, 0.33, 0.48)),
    "jasmine-arch": lambda random: _arch(random, palette.CREAM),
    "fountain": _fountain,
    "sweet-peas": _sweet_peas,
    "lemon-tree": _lemon_tree,
    "dovecote": _dovecote,
}
