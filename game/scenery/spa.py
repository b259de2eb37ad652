"""Build a bright bathroom. The player sits in a foam bath, whose rim is at height 0."""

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
WALL_Y = 1.5
FLOOR_Z = -0.75
LEDGE_Z = -0.02
WINDOW_X = 0.0
WINDOW_RADIUS = 0.66
WINDOW_Z = 0.52
CELL_M = 0.014


@cache
def spa() -> Set:
    """Return the spa's set: its camera, its daylight, the picture of its scenery, and the foam that hides the neck."""
    return Set((0, -2.5, 0.56), (0, 0, 0.36), DAYLIGHT, FOLDER / "backdrops" / "spa.jpg", _foam_bank(detail=6))


def spa_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the spa's picture is made from: the view from the window, and the room."""
    random = np.random.default_rng(4)
    foam = joined([_foam(random), _foam_bank(detail=10)])
    room = joined([_wall(random), _window(), _ledge(random), _shelves(random), _bath()])
    shade = bake(foam, DAYLIGHT, 0.008).colours.mean(axis=1)
    # Light passes through foam, so its shadows are pale and blue.
    shadow_colour = mixed(palette.SKY, palette.LAVENDER, 0.25)
    lit_foam = foam.painted(mixed(shadow_colour, palette.WHITE, 0.3 + 0.7 * smoothstep(0.6, 1.0, shade)))
    return _view(random), joined([bake(room, DAYLIGHT, CELL_M), lit_foam])


def _outside_window(mesh: Mesh) -> Mesh:
    """Return a mesh without the triangles that lie in the round window."""
    centres = mesh.points[mesh.triangles].mean(axis=1)
    kept = np.hypot(centres[:, 0] - WINDOW_X, centres[:, 2] - WINDOW_Z) > WINDOW_RADIUS
    return Mesh(mesh.points, mesh.normals, mesh.colours, mesh.triangles[kept])


def _wall(random: Random) -> Mesh:
    plaster = shapes.wall(
        np.arange(-2.7, 2.7, 0.016), np.arange(-0.1, 1.8, 0.016), mixed(palette.CREAM, palette.SAND, 0.4)
    )
    x, z = np.meshgrid(np.arange(-2.66, 2.7, 0.078), LEDGE_Z + 0.11 + 0.226 * np.arange(2))
    places = np.column_stack([x.ravel(), np.zeros(x.size), z.ravel()])
    tile = shapes.box((0.073, 0.016, 0.221), mixed(palette.MINT, palette.LAGOON, 0.35), rounding=0.006, cell=0.022)
    tiles = tile.scattered(places, tints=plants.tints(random, len(places), 0.03))
    trim = shapes.box((5.4, 0.035, 0.022), palette.WHITE, cell=0.02).at(0, 0, LEDGE_Z + 0.462)
    return _outside_window(joined([plaster, tiles, trim])).at(0, WALL_Y, 0)


def _window() -> Mesh:
    r = WINDOW_RADIUS
    section = [
        (r + 0.045, 0),
        (r + 0.045, 0.05),
        (r + 0.03, 0.06),
        (r - 0.015, 0.06),
        (r - 0.03, 0.05),
        (r - 0.03, -0.05),
    ]
    return shapes.lathe(shapes.curve(section, 1), palette.OAK, 160).turned(x=90).at(WINDOW_X, WALL_Y, WINDOW_Z)


def _view(random: Random) -> Mesh:
    """Build what is seen through the window: a pale sky over tree tops."""
    sky = shapes.wall(np.linspace(-9, 9, 2), np.linspace(-6, 6, 40)).at(0, 11, 0)
    sky = sky.painted(mixed(palette.CREAM, palette.SKY, 0.75 * smoothstep(-0.6, 2.6, sky.points[:, 2])))
    crowns = joined(
        plants.foliage(random, (1.1, 0.8, 0.9), colour).at(x, y, z)
        for x, y, z, colour in (
            (-1.9, 8, -0.2, palette.LIME),
            (2.0, 8, -0.1, palette.GRASS),
            (0, 9, -0.9, palette.LIME),
        )
    )
    lit = bake(crowns, DAYLIGHT, 0.07)
    return joined([sky, lit.painted(mixed(lit.colours, palette.CREAM, 0.4))])


def _ledge(random: Random) -> Mesh:
    """Build a low wooden cabinet along the wall, and what stands on it."""
    top = shapes.box((5.4, 0.46, 0.045), palette.OAK, cell=0.016).at(0, WALL_Y - 0.23, LEDGE_Z - 0.022)
    x = np.arange(-2.66, 2.7, 0.05)
    slat = shapes.box((0.04, 0.025, 1.3), palette.OAK, cell=0.035)
    places = np.column_stack([x, np.full(len(x), WALL_Y - 0.42), np.full(len(x), LEDGE_Z - 0.7)])
    back = shapes.wall(np.arange(-2.7, 2.7, 0.1), np.arange(-1.4, -0.04, 0.04), palette.BARK).at(0, WALL_Y - 0.41, 0)
    things = [
        plants.potted_plant(random, 0.92, palette.WHITE, 20).at(-1.42, 0, 0),
        plants.potted_plant(random, 0.7, palette.CORAL).at(2.0, 0, 0),
        _towels().at(1.42, -0.02, 0),
        _candle(0.13).at(0.98, -0.08, 0),
        _candle(0.08).at(1.09, -0.14, 0),
        _bottle(0.24, palette.LAVENDER).at(0.84, 0, 0),
        _bottle(0.2, palette.GOLD).at(-1.82, -0.05, 0),
        _towels().at(-2.15, -0.02, 0),
    ]
    slats = slat.scattered(places, tints=plants.tints(random, len(x), 0.03))
    return joined([top, back, slats, joined(things).at(0, WALL_Y - 0.24, LEDGE_Z)])


def _shelves(random: Random) -> Mesh:
    board = shapes.box((0.8, 0.2, 0.028), palette.OAK, cell=0.016).at(0, 0, -0.014)
    pot = shapes.lathe(shapes.curve([(0, 0), (0.05, 0), (0.075, 0.06), (0.07, 0.11), (0, 0.11)]), palette.WHITE)
    shelf = [
        board,
        _bottle(0.2, palette.CORAL).at(-0.28, 0, 0),
        _bottle(0.15, palette.LAGOON).at(-0.16, -0.02, 0),
        _candle(0.07).at(-0.02, -0.02, 0),
        pot.at(0.2, 0, 0),
        plants.trailing_plant(random, 0.42).at(0.2, 0, 0.1),
    ]
    return joined(shelf).at(1.32, WALL_Y - 0.1, 0.74)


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

    pile = ((palette.WHITE, -0.075, 0.07), (palette.BLOSSOM, 0.075, 0.07), (palette.BUTTER, 0, 0.192))
    return joined(rolled(colour).at(x, 0, z) for colour, x, z in pile)


def _bath() -> Mesh:
    section = shapes.curve(
        [(-0.2, FLOOR_Z), (-0.06, -0.4), (-0.03, -0.07), (0.03, -0.05), (0.03, 0), (-0.06, 0), (-0.08, -0.2)], 3
    )
    angle = np.linspace(0, 2 * np.pi, 220, endpoint=False)
    across, deep = (np.sign(wave) * np.abs(wave) ** 0.72 for wave in (np.cos(angle), np.sin(angle)))
    out, z = section.T[..., None]
    grid = np.stack([(1.02 + out) * across, (0.42 + out) * deep, z + 0 * angle], axis=-1)
    tub = shapes.sheet(grid, np.multiply(palette.CREAM, 0.95), True)
    spout = shapes.curve([(0, 0, 0), (0, 0, 0.2), (0, 0, 0.33), (0.16, -0.1, 0.33), (0.16, -0.1, 0.22)], 3)
    foot = shapes.lathe(shapes.curve([(0.036, 0), (0.036, 0.02), (0.02, 0.04), (0.018, 0.08)]), palette.GOLD)
    return joined([tub, joined([shapes.tube(spout, 0.016, palette.GOLD, 14), foot]).at(-0.9, 0.25, 0)])


def _foam(random: Random) -> Mesh:
    def suds(count: int, sizes: tuple[float, float], detail: int, z: float) -> Mesh:
        x = random.uniform(-0.92, 0.92, count)
        y = random.uniform(-0.33, 0.33, count) * (1 - np.abs(x / 0.97) ** 2.8) ** 0.36
        places = np.column_stack([x, y, z + 0.016 * np.sin(9 * x + 5 * y) + random.uniform(-0.015, 0.015, count)])
        return shapes.ball(1, detail=detail).scattered(places, random.uniform(*sizes, count))

    return joined([suds(520, (0.035, 0.07), 9, -0.025), suds(1500, (0.006, 0.02), 5, 0.022)])


def _foam_bank(detail: int) -> Mesh:
    """Build the foam that lies just in front of the player, to hide the neck."""
    random = np.random.default_rng(2)
    x = np.linspace(-0.54, 0.3, 27)
    places = np.column_stack([x, random.uniform(-0.12, -0.05, len(x)), random.uniform(0.02, 0.04, len(x))])
    return shapes.ball(1, detail=detail).scattered(places, random.uniform(0.038, 0.052, len(x)))
