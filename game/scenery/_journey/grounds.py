"""Build what surrounds the plants: the sky, the hills, the wall with its gate, the lawn, the path and the pond."""

from collections.abc import Sequence

import numpy as np

from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.scenery._journey import brush, plan
from game.scenery.plants import Random, tints

LIMESTONE: Colour = (0.80, 0.75, 0.65)
LAWN: Colour = (0.46, 0.62, 0.30)
HAZE: Colour = (0.72, 0.81, 0.82)
FIELD_Y = 24.0


def sky(random: Random, evening: float) -> Mesh:
    """Build the sky with its clouds. `evening` runs from 0 for a clear morning to 1 for a golden afternoon."""
    vault = shapes.wall(np.linspace(-50, 50, 90), np.linspace(-14, 26, 60)).at(0, 100, 0)
    x, _, z = vault.points.T
    low = mixed((0.90, 0.94, 0.93), (1.0, 0.87, 0.66), evening)
    clear = mixed(low, mixed((0.50, 0.72, 0.92), (0.56, 0.70, 0.88), evening), smoothstep(-4, 13, z))
    cloud = np.zeros(len(x))
    for middle_x, middle_z in zip(random.uniform(-45, 45, 22), random.uniform(0, 14, 22), strict=True):
        cloud += 0.45 * np.exp(-(((x - middle_x) / 6) ** 2) - ((z - middle_z - 0.05 * (x - middle_x)) / 0.8) ** 2)
    return vault.painted(mixed(clear, mixed(palette.WHITE, palette.BUTTER, 0.5 * evening), np.minimum(cloud, 0.85)))


def hill_z(x: Array, y: Array) -> Array:
    """Return the height of the land beyond the wall, which falls away to a valley."""
    rolling = 0.8 * np.sin(0.17 * x + 0.12 * y) + 0.45 * np.sin(0.33 * x - 0.1 * y + 1)
    return np.asarray(smoothstep(20, 60, y) * (rolling - 1.2))


def on_hill(x: Array, y: Array) -> Array:
    return np.column_stack([x, y, hill_z(x, y)])


def hills(random: Random) -> Mesh:
    """Build the fields and hedgerows beyond the wall, which fade into the haze."""
    land = shapes.floor(np.linspace(-36, 36, 60), np.geomspace(plan.WALL_Y, 80, 36))
    x, y, _ = land.points.T
    ripe = smoothstep(-0.3, 0.6, np.sin(0.22 * x + 0.2 * y) * np.sin(0.23 * y - 0.1 * x))
    land = Mesh.of(on_hill(x, y), land.triangles, mixed((0.50, 0.65, 0.36), (0.72, 0.74, 0.42), ripe))
    along = np.concatenate([random.normal(middle, 2.2, 9) for middle in (-15, -5, 8, 19)])
    copses = on_hill(along, 56 + 7 * np.sin(along) + random.uniform(-1, 1, len(along))) + np.array((0, 0, 0.1))
    country = joined([land, brush.leafage(random, copses, 0.65, brush.DARK_LEAF, 26, 0.22)])
    return country.painted(mixed(country.colours, HAZE, 0.8 * smoothstep(15, 85, country.points[:, 1])))


def wall(random: Random) -> Mesh:
    """Build the stone wall, course by course, with its coping, and the gate between its two piers."""
    stone = shapes.wall(np.array([-0.17, 0.17]), np.array([0, 0.135]), LIMESTONE)
    parts = []
    for sign in (-1, 1):
        pier_x = plan.GATE_X + sign * (plan.GATE_WIDTH / 2 + 0.16)
        x, z = np.meshgrid(np.arange(0.2, 7, 0.36), np.arange(0, plan.WALL_HEIGHT - 0.1, 0.15))
        x = x + random.uniform(0, 0.3, (len(x), 1))
        places = np.column_stack([pier_x + sign * x.ravel(), np.full(x.size, -0.17), z.ravel()])
        middle = pier_x + 3.5 * sign
        parts += [
            shapes.box((7, 0.3, plan.WALL_HEIGHT), np.multiply(LIMESTONE, 0.8), cell=9).at(
                middle, 0, plan.WALL_HEIGHT / 2
            ),
            stone.scattered(places, tints=tints(random, len(places), 0.06)),
            shapes.box((7, 0.42, 0.07), LIMESTONE, cell=9).at(middle, 0, plan.WALL_HEIGHT),
            shapes.box((0.32, 0.46, 1.55), LIMESTONE, 0.02, cell=9).at(pier_x, 0, 0.775),
            shapes.box((0.42, 0.54, 0.07), LIMESTONE, 0.02, cell=9).at(pier_x, 0, 1.58),
            shapes.ball(0.11, LIMESTONE, 5).at(pier_x, 0, 1.71),
        ]
    bars = np.linspace(-0.5, 0.5, 11)
    top = np.column_stack([plan.GATE_X + plan.GATE_WIDTH * bars, 0 * bars, 1.25 - bars**2])
    lines = [top, top * (1, 1, 0) + (0, 0, 0.15), *(np.array([point * (1, 1, 0), point]) for point in top)]
    return joined([*parts, *(shapes.tube(line, 0.016, palette.INK, 4) for line in lines)]).at(0, plan.WALL_Y, 0)


def lawn(random: Random, shadows: Sequence[tuple[float, float, float]]) -> Mesh:
    """Build the lawn with its beds and its path. `shadows` gives the x, y and radius of what stands on it."""
    grass = shapes.floor(np.linspace(-0.43, 0.43, 90), np.geomspace(4.2, plan.WALL_Y, 70))
    grass = Mesh.of(
        grass.points * np.column_stack([grass.points[:, 1] + 1, np.ones((len(grass.points), 2))]), grass.triangles
    )
    x, y, _ = grass.points.T
    green = mixed(LAWN, brush.YOUNG_LEAF, 0.3 + 0.2 * np.sin(4 * x + 0.6 * y) + 0.15 * np.sin(1.3 * y - x))
    border = smoothstep(13.0, 13.25, y + 0.2 * np.sin(1.5 * x))
    grass = grass.painted(mixed(green, (0.40, 0.33, 0.25), border))
    roots = brush.patch(random, 1500, 4.5, 4) + np.array((0, 9, 0))
    roots = roots[(np.abs(roots[:, 0] - plan.path_x(roots[:, 1])) > 0.4) & (plan.from_pond(*roots.T[:2]) > 1)]
    roots = roots + random.normal(0, 0.06, roots.shape) * (1, 1, 0)
    tufts = brush.blades(
        random, roots, roots + random.normal((0, 0, 0.07), 0.02, roots.shape), 0.012, (0.5, 0.66, 0.32)
    )
    ground = joined([grass, tufts, _path(random)])
    x, y, _ = ground.points.T
    shade = smoothstep(13.2, plan.WALL_Y + 0.6, y) * (np.abs(x - plan.GATE_X) > plan.GATE_WIDTH / 2)
    for middle_x, middle_y, radius in shadows:
        distance = np.hypot((x - middle_x - 0.35 * radius) / 1.25, y - middle_y)
        shade = np.maximum(shade, smoothstep(1.35 * radius, 0.4 * radius, distance))
    return ground.painted(ground.colours * mixed(palette.WHITE, (0.6, 0.68, 0.74), shade))


def _path(random: Random) -> Mesh:
    """Build the gravel path, with its flagstones."""
    y = np.linspace(4.2, plan.WALL_Y + 0.4, 60)[:, None]
    x = plan.path_x(y) + np.linspace(-0.5, 0.5, 5) * plan.PATH_WIDTH
    gravel = shapes.sheet(np.stack([x, y + 0 * x, 0 * x + 0.01], axis=-1), (0.70, 0.65, 0.53))
    steps = np.arange(4.48, plan.WALL_Y, 0.52)
    flag = shapes.lathe([(0.29, 0), (0.27, 0.02), (0, 0.02)], LIMESTONE, 7).scaled((1, 0.8, 1))
    places = np.column_stack([plan.path_x(steps), steps, 0 * steps + 0.01])
    turns = random.uniform(-25, 25, (len(steps), 1)) * (0, 0, 1)
    return joined([gravel, flag.scattered(places, turns=turns, tints=tints(random, len(steps), 0.04))])


def pond(random: Random) -> Mesh:
    """Build the pond, which mirrors the sky, inside its rim of stones."""
    water = shapes.lathe([(radius, 0.02) for radius in np.linspace(1, 0, 9)], segments=28)
    x, y, _ = water.points.T
    water = water.painted(
        mixed((0.55, 0.74, 0.82), (0.17, 0.38, 0.42), smoothstep(-0.9, 1, y + 0.12 * np.sin(9 * y + 3 * x)))
    )
    angle = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    rim = np.column_stack([np.cos(angle), np.sin(angle), 0 * angle + 0.02]) * (*plan.POND_RADII, 1)
    stones = shapes.ball((0.13, 0.1, 0.05), palette.STONE, 4).scattered(
        rim, random.uniform(0.75, 1.2, 30), np.degrees(angle)[:, None] * (0, 0, 1) + (0, 0, 90), tints(random, 30)
    )
    return joined([water.scaled((*plan.POND_RADII, 1)), stones])


def field(random: Random, colour: Colour) -> Mesh:
    """Build the rows of a field in flower."""
    places = brush.patch(random, 900, 4.2, 4)
    places[:, 1] = np.round(places[:, 1] / 1.3) * 1.3 + 0.25 * places[:, 0] + random.normal(0, 0.15, len(places))
    return brush.dabs(random, places + np.array((0, 0, 0.15)), 0.075, mixed(colour, HAZE, 0.3))


def rainbow() -> Mesh:
    """Build a pale rainbow, whose middle is on the origin."""
    angle = np.linspace(0, np.pi, 40)
    colours = np.array([palette.SKY, palette.LAVENDER, palette.SKY, palette.LIME, palette.GOLD, palette.CORAL, HAZE])
    radius = np.linspace(15, 17, len(colours))[:, None]
    bow = shapes.sheet(np.stack([radius * np.cos(angle), 0 * radius * angle, radius * np.sin(angle)], axis=-1))
    return Mesh(
        bow.points,
        np.broadcast_to(brush.FACING, bow.points.shape),
        np.repeat(mixed(colours, HAZE, 0.35), 40, axis=0),
        bow.triangles,
    )
