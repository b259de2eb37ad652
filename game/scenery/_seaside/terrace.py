"""Build a terrace above the bay in the late afternoon, with a pergola of wisteria and a guest under it."""

from functools import cache

import numpy as np

from assets import FOLDER
from biomech.arrays import smoothstep
from engine.render import shapes
from engine.render.baking import Daylight, bake
from engine.render.mesh import Mesh, joined, mixed
from engine.render.stage import Set
from game import palette
from game.scenery import plants
from game.scenery._outdoors.cloth import Cloth, grain
from game.scenery._seaside import coast
from game.scenery._seaside.relative import relative

DAYLIGHT = Daylight((0.5, -0.7, 0.45), sun=(0.72, 0.58, 0.4), sky=(0.73, 0.73, 0.78), ground=(0.7, 0.63, 0.56))
AFTERNOON = coast.Weather(
    sky={0: (1.0, 0.91, 0.78), 0.05: (0.98, 0.87, 0.79), 0.13: (0.76, 0.82, 0.9), 0.3: (0.52, 0.7, 0.88)},
    sea={0: (0.36, 0.52, 0.68), 0.06: (0.2, 0.46, 0.64), 0.18: (0.14, 0.5, 0.62), 0.4: (0.22, 0.64, 0.66)},
    cloud=(1.0, 0.95, 0.87),
    cloud_shade=(0.86, 0.78, 0.82),
)
SEA_Z = -5.0
RAIL_Y, RAIL_Z = 1.3, -0.74
BEAM_Z = 0.8


@cache
def terrace() -> Set:
    """Return the terrace's set: its camera, its daylight and the picture of its scenery."""
    return Set((0, -2.5, 0.16), (0, 0, 0), DAYLIGHT, FOLDER / "backdrops" / "seaside_terrace.jpg")


def terrace_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the terrace's picture is made from: the bay, and the terrace itself."""
    random = np.random.default_rng(8)
    cloth = Cloth(terrace())
    coast.paint_sky(cloth, AFTERNOON, seed=14)
    cloth.paint((1.0, 0.96, 0.84), 0.7 * cloth.glow(0.08, 0.02, 0.2, 0.05))
    coast.paint_headland(cloth, AFTERNOON, cape=-0.06, landward=-1)
    swell = coast.paint_sea(cloth, AFTERNOON, SEA_Z)
    sparkle = smoothstep(0.56, 0.72, (swell + grain(1, 130 * cloth.across, 700 * cloth.up, 2)) / 2)
    sheen = cloth.glow(0.08, 0, 0.11, 0.1) * (cloth.up < 0)
    cloth.paint((1.0, 0.94, 0.8), sheen * (0.3 + 0.65 * sparkle))
    lighthouse = bake(coast.lighthouse(), DAYLIGHT, 0.02).scaled((-3.6, 3.6, 3.6)).at(-8.6, 97, 1.8)
    yachts = [coast.yacht().scaled(size).at(x, 90, z) for x, z, size in ((9.5, -1.3, 2.4), (33, -0.6, 1.8))]
    near = bake(joined([_balustrade(), _pergola(random)]), DAYLIGHT, 0.022)
    return cloth.mesh(), joined([lighthouse, *yachts, near, bake(relative(), DAYLIGHT, 0.02)])


def _balustrade() -> Mesh:
    stone = mixed(palette.CREAM, palette.SAND, 0.45)
    outline = [(0.06, -0.62), (0.03, -0.55), (0.085, -0.42), (0.05, -0.26), (0.025, -0.14), (0.055, -0.09), (0.05, 0)]
    x = np.arange(-2.75, 2.8, 0.22)
    balusters = shapes.lathe(shapes.curve(outline), stone, 20).scattered(np.column_stack([x, 0 * x, 0 * x]))
    coping = shapes.box((5.6, 0.22, 0.07), stone, 0.02, 0.025)
    plinth = shapes.box((5.6, 0.24, 0.5), stone, 0.02, 0.06).at(0, 0, -0.85)
    return joined([balusters, coping, plinth]).at(0, RAIL_Y, RAIL_Z)


def _pergola(random: plants.Random) -> Mesh:
    """Build two columns and a beam, with leaves along it and trusses of flowers that hang lower toward the sides."""
    column = shapes.lathe([(0.085 - 0.012 * z, z) for z in np.linspace(RAIL_Z, BEAM_Z + 0.4, 50)], palette.CREAM)
    parts = [column.at(x, RAIL_Y, 0) for x in (-1.66, 1.66)]
    parts.append(shapes.box((5.6, 0.1, 0.1), palette.OAK, cell=0.04).at(0, RAIL_Y, BEAM_Z + 0.12))
    x = random.uniform(-2.6, 2.6, 3200)
    z = BEAM_Z + 0.3 - random.random(len(x)) * (0.26 + 0.24 * smoothstep(0.5, 1.7, np.abs(x)))
    places = np.column_stack([x, RAIL_Y - random.uniform(0.06, 0.3, len(x)), z])
    leaf = shapes.leaf(0.085, 0.04, mixed(palette.FERN, palette.LIME, 0.5), detail=3)
    parts.append(
        leaf.scattered(places, 1, plants.turns(random, len(x), (-80, -10)), plants.tints(random, len(x), 0.16))
    )
    drop = random.random(110) ** 1.4
    florets = random.normal(0, 0.022, (len(drop), 3)) * (1.1 - drop[:, None]) - drop[:, None] * (0, 0, 0.26)
    truss = shapes.ball(0.012, detail=3).scattered(florets, 1.2 - 0.6 * drop)
    truss = truss.painted(mixed((0.86, 0.8, 0.97), (0.58, 0.48, 0.84), -truss.points[:, 2] / 0.26))
    hung = places[places[:, 2] < BEAM_Z + 0.12][:110] - (0, 0.08, 0)
    parts.append(
        truss.scattered(hung, random.uniform(0.7, 1.1, len(hung)), tints=plants.tints(random, len(hung), 0.05))
    )
    return joined(parts)
