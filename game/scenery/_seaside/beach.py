"""Build a wide beach on a fine morning, seen from among the dunes, with a great deal of sky."""

from functools import cache

import numpy as np

from assets import FOLDER
from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.baking import Daylight, bake
from engine.render.mesh import Mesh, joined, mixed
from engine.render.stage import Set
from game import palette
from game.scenery._outdoors.cloth import Cloth, grain
from game.scenery._outdoors.grasses import tussocks
from game.scenery._seaside import coast

DAYLIGHT = Daylight((-0.45, -0.65, 0.6), sun=(0.66, 0.6, 0.48), sky=(0.7, 0.77, 0.86), ground=(0.74, 0.69, 0.6))
MORNING = coast.Weather(
    sky={0: (0.9, 0.94, 0.95), 0.07: (0.72, 0.86, 0.95), 0.2: (0.5, 0.73, 0.92), 0.42: (0.33, 0.58, 0.86)},
    sea={0: (0.2, 0.46, 0.66), 0.025: (0.2, 0.57, 0.7), 0.055: (0.36, 0.74, 0.76), 0.09: (0.66, 0.87, 0.82)},
    cloud=palette.WHITE,
    cloud_shade=(0.78, 0.85, 0.94),
)
SAND = (0.95, 0.88, 0.74)
SAND_Z = -1.55


@cache
def beach() -> Set:
    """Return the beach's set: its camera, its daylight and the picture of its scenery."""
    return Set((0, -2.5, -0.06), (0, 0, 0), DAYLIGHT, FOLDER / "backdrops" / "seaside_beach.jpg")


def beach_scenery() -> tuple[Mesh, Mesh]:
    """Build and light the meshes that the beach's picture is made from: the distance, and the dunes."""
    cloth = Cloth(beach())
    coast.paint_sky(cloth, MORNING, seed=11, clear=cloth.glow(0.14, 0.12, 0.15, 0.09))  # where the kite flies
    coast.paint_headland(cloth, MORNING, cape=0.135, landward=1)
    _paint_shore(cloth, coast.paint_sea(cloth, MORNING, SAND_Z))
    lighthouse = bake(coast.lighthouse(), DAYLIGHT, 0.02)
    far_out = [
        lighthouse.painted(mixed(lighthouse.colours, MORNING.haze, 0.2)).scaled(4.6).at(16.2, 97, 1.6),
        coast.yacht().scaled(1.7).at(-4.5, 80, -0.7),
        coast.yacht().scaled(1.8).at(-36, 80, -0.5),
    ]
    return cloth.mesh(), joined([*far_out, _dunes(np.random.default_rng(5))])


def _paint_shore(cloth: Cloth, swell: Array) -> None:
    """Paint the surf, the wet sand that it leaves, and the dry beach."""
    x, away = cloth.ground(SAND_Z)
    seaward = away - 16 - 0.42 * x - 3.2 * (grain(7, 0.35 * x, 0.1 * away, 3) - 0.5)
    lace = grain(8, 3.5 * x, 2.5 * away, 4)
    for distance, width in ((0.3, 0.7), (4.0, 0.9), (11.0, 1.3)):
        crest = np.exp(-(((seaward - distance - 0.5 * distance * (swell - 0.5)) / width) ** 2))
        cloth.paint(palette.WHITE, 0.92 * smoothstep(0.25, 0.6, crest * lace * 1.25))
    dry = np.multiply(SAND, 0.95 + 0.08 * grain(9, 0.9 * x, 1.6 * away, 6)[..., None])
    wet = mixed((0.8, 0.74, 0.63), MORNING.sky[0.07], 0.55 * smoothstep(-1.8, 0, seaward))
    cloth.paint(mixed(dry, wet, smoothstep(-3.2, -2.2, seaward + lace - 0.5)), smoothstep(0.05, -0.15, seaward))


def _dune_z(x: Array, y: Array) -> Array:
    humps = ((2.9, 4.6, 1.5, 0.62), (-3.3, 5.2, 1.7, 0.72), (0.6, 2.6, 2.4, 0.3))
    rise = sum(high * np.exp(-(((x - at_x) / wide) ** 2) - ((y - at_y) / 1.3) ** 2) for at_x, at_y, wide, high in humps)
    return np.asarray(SAND_Z + rise + 0.003 * np.sin(26 * y + 9 * x + 3 * np.sin(3 * x)))


def _dunes(random: np.random.Generator) -> Mesh:
    """Build the dunes in the foreground, with their marram grass and a paling fence."""
    flat = shapes.floor(np.arange(-6, 6, 0.03), np.arange(1.2, 6.2, 0.03))
    x, y, _ = flat.points.T
    sand = Mesh.of(np.column_stack([x, y, _dune_z(x, y)]), flat.triangles, SAND)
    x = np.concatenate([random.normal(3.1, 0.6, 26), random.normal(-3.3, 0.7, 26), random.uniform(-1, 2, 5)])
    y = np.concatenate([random.normal(4.3, 0.55, 26), random.normal(4.9, 0.55, 26), random.uniform(2.6, 3, 5)])
    grass = tussocks(random, np.column_stack([x, y, _dune_z(x, y)]), 0.42, (0.36, 0.48, 0.3), (0.76, 0.8, 0.5), 60)
    x = np.linspace(1.3, 4.6, 30)
    y = 3.9 - 0.35 * (x - 1.3)
    pale = shapes.box((0.035, 0.02, 0.62), (0.72, 0.64, 0.55), 0.004, 0.08)
    leans = random.normal(0, 4, (len(x), 3))
    fence = pale.scattered(np.column_stack([x, y, _dune_z(x, y)]), random.uniform(0.85, 1.1, len(x)), leans)
    wire = shapes.tube(np.column_stack([x, y - 0.012, _dune_z(x, y) + 0.19]), 0.004, palette.BARK, 4)
    solid = joined([sand, fence, wire])
    lit = bake(solid, DAYLIGHT, 0.025, joined([solid, grass]))
    # The far edge of the sand takes the colour of the painted beach that it runs into.
    meeting = smoothstep(0.14, 0.03, lit.points[:, 2] - SAND_Z) * smoothstep(4, 5.5, lit.points[:, 1])
    return joined([lit.painted(mixed(lit.colours, np.multiply(SAND, 0.99), meeting)), grass])
