"""Build the spa's conservatory. The player sits behind an oak table, whose top is at height 0."""

from functools import cache

import numpy as np

from assets import FOLDER
from biomech.arrays import smoothstep
from engine.render import shapes
from engine.render.baking import Daylight, bake
from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.stage import Set
from game import palette
from game.scenery import plants
from game.scenery.plants import Random

DAYLIGHT = Daylight((-0.55, -0.62, 0.6), sun=(0.48, 0.42, 0.33), sky=(0.78, 0.81, 0.85), ground=(0.70, 0.67, 0.64))
WALL_Y = 1.9
FLOOR_Z = -1.1
LEDGE_Z = 0.0
WINDOW_X = 1.32  # from the middle of one window to the middle of the next
WINDOW_RADIUS = 0.56
WINDOW_Z = 0.72  # where the arches spring
CELL_M = 0.014
_TABLE_YS = (-1.25, 0.1)
_SAGE = mixed(palette.MINT, palette.SLATE, 0.22)


@cache
def spa() -> Set:
    """Return the spa's set: its camera, its daylight, the picture of its scenery, and the table that hides the lap."""
    table_top = shapes.floor(np.array([-1.1, 1.1]), np.array(_TABLE_YS))
    return Set((0, -2.5, 0.56), (0, 0, 0.36), DAYLIGHT, FOLDER / "backdrops" / "spa.jpg", table_top)


def spa_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the spa's picture is made from: the view from the windows, and the room."""
    random = np.random.default_rng(4)
    windows = [_window().at(index * WINDOW_X, WALL_Y, 0) for index in range(-2, 3)]
    room = joined([_wall(), *windows, _panelling(), _ledge(random), _table(random)])
    return _view(random), bake(room, DAYLIGHT, CELL_M)


def _wall() -> Mesh:
    """Build the plaster, without the triangles that lie in the arched windows."""
    plaster = shapes.wall(
        np.arange(-3, 3, 0.016), np.arange(LEDGE_Z, 1.9, 0.016), mixed(palette.CREAM, palette.SAND, 0.4)
    )
    x, _, z = plaster.points[plaster.triangles].mean(axis=1).T
    from_middle = x - WINDOW_X * np.round(x / WINDOW_X)
    kept = np.hypot(from_middle, np.maximum(z - WINDOW_Z, 0)) > WINDOW_RADIUS
    return Mesh(plaster.points, plaster.normals, plaster.colours, plaster.triangles[kept]).at(0, WALL_Y, 0)


def _window() -> Mesh:
    """Build one window's frame. It is white, because a wooden arch could be taken for the gold ring."""
    angles = np.linspace(0, np.pi, 60)
    arch = np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
    post = np.linspace((WINDOW_RADIUS, 0, LEDGE_Z - WINDOW_Z), (WINDOW_RADIUS, 0, 0), 30, endpoint=False)
    outline = np.vstack([post, WINDOW_RADIUS * arch, post[::-1] * (-1, 1, 1)])
    transom = np.linspace((-WINDOW_RADIUS, 0, 0), (WINDOW_RADIUS, 0, 0), 30)
    spokes = [np.linspace(0.2 * arch[index], WINDOW_RADIUS * arch[index], 10) for index in (15, 30, 44)]
    bars = [shapes.tube(path, 0.009, palette.WHITE) for path in (transom, 0.2 * arch, *spokes)]
    return joined([shapes.tube(outline, 0.026, palette.WHITE), *bars]).at(0, 0, WINDOW_Z)


def _view(random: Random) -> Mesh:
    """Build what is seen through the windows: a pale sky over trees in a morning haze."""
    sky = shapes.wall(np.linspace(-12, 12, 2), np.linspace(-6, 6, 40)).at(0, 13, 0)
    sky = sky.painted(mixed(palette.CREAM, palette.SKY, 0.7 * smoothstep(-0.6, 2.6, sky.points[:, 2])))
    crowns = joined(
        plants.foliage(random, (1.2, 0.8, 0.95), colour).at(x, y, z)
        for x, y, z, colour in (
            (-5.6, 8, -0.3, palette.GRASS),
            (-3.4, 9, 0.0, palette.LIME),
            (-1.5, 10, -0.9, palette.GRASS),
            (0.3, 9, -1.05, palette.LIME),
            (2.0, 10, -0.9, palette.GRASS),
            (3.9, 9, -0.2, palette.LIME),
            (5.7, 8, -0.1, palette.BLOSSOM),
        )
    )
    lit = bake(crowns, DAYLIGHT, 0.07)
    return joined([sky, lit.painted(mixed(lit.colours, palette.CREAM, 0.45))])


def _panelling() -> Mesh:
    """Build the painted boards below the windows."""
    x = np.arange(-3, 3, 0.12)
    board = shapes.box((0.116, 0.025, LEDGE_Z - FLOOR_Z), _SAGE, rounding=0.006, cell=0.03)
    boards = board.scattered(np.column_stack([x, 0 * x, np.full(len(x), (LEDGE_Z + FLOOR_Z) / 2 - 0.02)]))
    behind = shapes.wall(np.array([-3, 3]), np.array([FLOOR_Z, LEDGE_Z - 0.02]), palette.SLATE).at(0, 0.01, 0)
    return joined([boards, behind]).at(0, WALL_Y - 0.3, 0)


def _ledge(random: Random) -> Mesh:
    """Build the window sill and what stands on it, which keeps to the sides so that nothing is behind a target."""
    sill = shapes.box((6, 0.4, 0.04), palette.CREAM, cell=0.016).at(0, 0, -0.02)
    terracotta = tuple(mixed(palette.CORAL, palette.BARK, 0.45))
    things = [
        sill,
        plants.potted_plant(random, 0.95, palette.WHITE, 22).at(-1.62, 0, 0),
        plants.potted_plant(random, 0.8, terracotta, 18).at(1.72, 0, 0),
        plants.potted_plant(random, 0.5, palette.WHITE).at(2.3, 0, 0),
        plants.trailing_plant(random, 0.5).at(-1.62, -0.08, 0.2),
        _towels().at(-2.2, -0.02, 0),
        _bottle(0.22, palette.SLATE).at(2.02, -0.02, 0),
        _candle(0.13).at(-1.3, -0.06, 0),
        _candle(0.08).at(-1.19, -0.1, 0),
    ]
    return joined(things).at(0, WALL_Y - 0.18, LEDGE_Z)


def _table(random: Random) -> Mesh:
    near, far = _TABLE_YS
    depth = (far - near) / 6
    plank = shapes.box((3.6, depth, 0.05), mixed(palette.OAK, palette.STONE, 0.4), rounding=0.005, cell=0.012)
    x, y, _ = plank.points.T
    planks = []
    for index in range(6):
        drift = 1.6 * np.sin(2.1 * x + 5 * index) + 0.5 * np.sin(6.3 * x + index)
        grain = 0.022 * np.sin(130 * y + drift) + 0.015 * np.sin(47 * y - drift) + random.uniform(-0.04, 0.01)
        planks.append(
            plank.painted(plank.colours * (0.94 + grain)[:, None]).at(0, near + (index + 0.5) * depth, -0.025)
        )
    return joined(planks)


def _bottle(height: float, colour: Colour) -> Mesh:
    body = shapes.curve([(0, 0), (0.2, 0), (0.21, 0.04), (0.21, 0.35), (0.21, 0.66), (0.07, 0.74), (0.07, 0.84)])
    cap = shapes.curve([(0.09, 0.82), (0.09, 0.98), (0.08, 1), (0, 1)], 1)
    label = shapes.lathe([(0.214, z) for z in np.linspace(0.2, 0.48, 4)], palette.CREAM)
    return joined([shapes.lathe(body, colour), shapes.lathe(cap, palette.OAK), label]).scaled(height)


def _candle(height: float) -> Mesh:
    wax = shapes.curve([(0.042, 0), (0.042, height / 2), (0.042, height), (0.034, height), (0, height - 0.008)], 1)
    flame = shapes.lathe(shapes.curve([(0, 0), (0.016, 0.012), (0, 0.05)]), (1.5, 1.05, 0.45), 10)
    return joined([shapes.lathe(wax, palette.CREAM), flame.at(0, 0, height)])


def _towels() -> Mesh:
    def rolled(colour: Colour) -> Mesh:
        radius = np.linspace(0.072, 0, 30)
        end = np.column_stack([radius, 0.14 + 0.007 * np.abs(np.sin((0.072 - radius) * 150))])
        side = [(0.072, z) for z in np.linspace(-0.14, 0.13, 10)]
        return shapes.lathe([*side, *end], colour).turned(x=90, z=-14)

    pile = ((palette.WHITE, -0.075, 0.07), (palette.MINT, 0.075, 0.07), (palette.WHITE, 0, 0.192))
    return joined(rolled(colour).at(x, 0, z) for colour, x, z in pile)
