"""Paint the sky, the headland and the sea that both views of the seaside share, and build what stands far out."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.scenery._outdoors.cloth import Cloth, graded, grain

SLATE_BLUE: Colour = (0.2, 0.33, 0.46)


@dataclass(frozen=True)
class Weather:
    """Gives the colours of one hour of the day. The sky's go by height, and the sea's by depth below the horizon."""

    sky: Mapping[float, Colour]
    sea: Mapping[float, Colour]
    cloud: Colour
    cloud_shade: Colour

    @property
    def haze(self) -> Colour:
        return self.sky[0]


def paint_sky(cloth: Cloth, weather: Weather, seed: int, clear: Array | float = 0.0) -> None:
    """Paint the sky with its clouds, which thin out where `clear` is 1."""
    cloth.paint(graded(cloth.up, weather.sky))
    cloth.paint_clouds(seed, 0.28 - 0.6 * clear, weather.cloud, weather.cloud_shade)


def paint_headland(cloth: Cloth, weather: Weather, cape: float, landward: int) -> None:
    """Paint grassy cliffs that end at `cape` across the view, and run off to the right if `landward` is 1."""
    inland = landward * (cloth.across - cape)
    level = 0 * inland
    far = 0.05 * smoothstep(0.05, 0.45, inland) * (0.4 + grain(2, 9 * inland, level)) - 0.002
    cloth.paint(mixed(weather.haze, (0.45, 0.58, 0.72), 0.5), cloth.under(far))
    top = 0.021 * smoothstep(-0.004, 0.022, inland) + 0.022 * smoothstep(0.08, 0.4, inland) - 0.002
    top = top * (0.86 + 0.28 * grain(3, 22 * inland, level))
    gullies = grain(4, 110 * inland + 25 * cloth.up, 22 * cloth.up)
    chalk = mixed((0.6, 0.62, 0.66), (0.96, 0.93, 0.86), smoothstep(0.35, 0.6, gullies))
    turf = mixed((0.33, 0.52, 0.36), (0.55, 0.68, 0.4), grain(5, 30 * inland, 160 * cloth.up))
    brink = top * (0.55 + 0.45 * gullies - 0.6 * smoothstep(0.1, 0.3, inland))
    land = mixed(chalk, turf, smoothstep(-0.001, 0.001, cloth.up - brink))
    cloth.paint(mixed(land, weather.haze, 0.25), cloth.under(top))


def paint_sea(cloth: Cloth, weather: Weather, z_m: float) -> Array:
    """Paint the sea everywhere below the horizon, and return the height of its waves, which is about 0.5."""
    x, away = cloth.ground(z_m)
    swell = grain(6, 0.9 * x / away**0.3, 26 * np.log(away), 5)
    water = graded(-cloth.up, weather.sea) * (0.86 + 0.28 * swell[..., None])
    water = mixed(water, weather.haze, 0.3 * smoothstep(0.58, 0.8, swell) + 0.3 * smoothstep(-0.006, 0, cloth.up))
    cloth.paint(water, smoothstep(0.0006, -0.0006, cloth.up))
    return swell


def lighthouse() -> Mesh:
    """Build a lighthouse that is one metre tall, with its keeper's cottage."""
    heights = np.linspace(0, 0.74, 38)
    tower = shapes.lathe(np.column_stack([0.115 - 0.06 * heights, heights]))
    tower = tower.painted(mixed(palette.WHITE, SLATE_BLUE, tower.points[:, 2] // 0.15 % 2))
    gallery = shapes.lathe([(0.07, 0.72), (0.11, 0.75), (0.11, 0.78), (0, 0.78)], SLATE_BLUE)
    lamp = shapes.lathe([(0.055, 0.78), (0.055, 0.88)], palette.BUTTER)
    cap = shapes.lathe([(0.075, 0.88), (0.04, 0.94), (0, 1)], SLATE_BLUE)
    cottage = shapes.box((0.32, 0.2, 0.2)).at(0.26, 0, 0.05)
    roof = shapes.box((0.34, 0.15, 0.15), SLATE_BLUE).turned(x=45).at(0.26, 0, 0.15)
    return joined([tower, gallery, lamp, cap, cottage, roof])


def yacht() -> Mesh:
    """Build a yacht whose mast is one metre tall. Its colours need no baking."""
    corners = np.array([(0, 0.1), (0, 1), (-0.42, 0.12), (0.03, 0.1), (0.03, 0.86), (0.36, 0.1)])
    sails = Mesh.of(np.insert(corners, 1, 0, axis=1), np.arange(6).reshape(2, 3))
    sails = sails.painted(np.repeat([palette.CREAM, palette.MIST], 3, axis=0))
    return joined([sails, shapes.ball((0.42, 0.1, 0.05), SLATE_BLUE, 6).at(-0.02, 0, 0.03)])
