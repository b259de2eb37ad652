"""Show the patient's own flower bed. Each day of practice adds a flower, visitors come, and nothing ever wilts."""

import math

import numpy as np

from engine.easing import ease
from engine.render import shapes
from engine.render.mesh import Mesh, joined, mixed
from engine.render.stage import Stage
from game import palette
from game.scenery import animals, plants
from game.scenery.avatar import Avatar, Casting, sun_hat
from game.scenery.garden import garden
from game.scenery.view import View

VISITORS_AT = (3, 7, 12, 18, 25, 35)  # days of practice
MOST_FLOWERS = 90
GROWN_AFTER = 6
SOIL_Z = 0.085
OPENING_S = 1.6
GOLDEN = (math.sqrt(5) - 1) / 2


def days_to_next_visitor(days: int) -> int | None:
    """Return how many more days of practice bring the next animal, or None if all of them have come."""
    return next((day - days for day in VISITORS_AT if day > days), None)


class FlowerBedView(View):
    """Draws the player behind their flower bed after `days` of practice, while the newest flower opens."""

    width = 0.66

    def __init__(self, stage: Stage, days: int, casting: Casting) -> None:
        root = stage.dress(garden())
        super().__init__(root, Avatar(root, sun_hat(), palette.LAGOON, 1.9, casting))
        self.avatar.node.set_pos(0, 0.2, 0.2)
        flowers = [_flower(index, days) for index in range(max(days - MOST_FLOWERS, 0), days)]
        joined([_planter(), *(flower.at(*place) for flower, place in flowers[:-1])]).node(root)
        self._newest = root.attach_new_node("newest")
        for flower, place in flowers[-1:]:
            flower.node(self._newest)
            self._newest.set_pos(*place)
        visitors = (
            animals.wings(palette.GOLD).scaled(1.1),
            animals.bird(palette.SKY, palette.BUTTER).scaled(1.1).turned(z=-35).at(0.6, -0.22, 0),
            animals.rabbit(palette.CREAM).scaled(0.6).turned(z=30).at(-0.6, -0.22, 0),
            animals.wings(palette.SKY).scaled(1.1),
            animals.bird(palette.GOLD, palette.BUTTER, 1.8).scaled(0.8).turned(z=40).at(-0.25, -0.27, 0),
            animals.bird(palette.CORAL, palette.CREAM).scaled(0.9).turned(z=-20).at(0.2, -0.27, 0),
        )
        arrived = [visitor.node(root) for visitor, day in zip(visitors, VISITORS_AT, strict=True) if days >= day]
        self._butterflies = arrived[::3]  # the first and the fourth visitor
        self._animate(0.0)

    def _animate(self, dt: float) -> None:
        self._newest.set_scale(max(ease(self.time_s / OPENING_S), 0.01))
        for sign, butterfly in zip((1, -1), self._butterflies, strict=False):
            t = self.time_s + 3 * sign
            butterfly.set_pos(sign * (0.42 + 0.12 * math.sin(0.31 * t)), -0.1, 0.5 + 0.05 * math.sin(0.73 * t))
            butterfly.set_sx(0.7 + 0.3 * math.sin(7 * t))


def _planter() -> Mesh:
    trough = shapes.box((1.06, 0.26, 0.08), palette.OAK, rounding=0.012, cell=1).at(0, -0.08, 0.04)
    soil = shapes.box((1.02, 0.21, 0.02), mixed(palette.BARK, palette.INK, 0.25), cell=1).at(0, -0.08, SOIL_Z - 0.01)
    return joined([trough, soil])


def _flower(index: int, days: int) -> tuple[Mesh, tuple[float, float, float]]:
    """Build the flower of day `index` as it has grown after `days`, and return it with its place.

    Each flower keeps its place from day to day, and those in front of the face stay low.
    """
    random = np.random.default_rng(index)
    x = (index * GOLDEN + 0.78) % 1 - 0.5
    depth = random.uniform()
    grown = 0.75 + 0.25 * min((days - 1 - index) / GROWN_AFTER, 1)
    height = grown * (0.06 + 0.04 * depth + 0.17 * min(abs(x) / 0.36, 1) ** 2 * random.uniform(0.3, 1))
    flower = plants.flower(palette.FLOWERS[index % len(palette.FLOWERS)]).scaled((0.2, 0.2, height))
    leaves = shapes.leaf(0.075, 0.035, palette.FERN, detail=4).scattered(
        np.zeros((5, 3)), 1, plants.turns(random, 5, (25, 65)), plants.tints(random, 5, 0.15)
    )
    plant = joined([flower.turned(y=random.uniform(-8, 8)), leaves])
    place = (0.96 * x, -0.17 + 0.17 * depth, SOIL_Z)
    return plant, place
