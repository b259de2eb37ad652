"""Show the patient sitting in their own garden. Each day of practice adds to it, and nothing ever wilts."""

import math

import numpy as np
from panda3d.core import LPoint3, PandaNode

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.easing import ease
from engine.render import shapes
from engine.render.lighting import unlit
from engine.render.mesh import joined
from engine.render.sprites import Burst
from engine.render.stage import BACKDROP_SIZE, VIEW_HEIGHT, Stage
from engine.render.textures import card
from game import palette
from game.clinic.care._journey import ARRIVALS, Journey, Placed
from game.scenery import animals
from game.scenery._journey import growing, painting, plan
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting
from game.scenery.view import View

VISITORS_AT = tuple(arrival.day for arrival in ARRIVALS if arrival.visitor)  # days of practice
OPENING_S = 1.6

# These are in the camera's frame, where x runs to the right, y away and z up.
_NECK = (-0.37, 1.6, -0.29)
_PICTURE_Y = 20.0
_RING_Y = 1.2
_BUTTERFLIES = {"brimstone": (palette.GOLD, (0.2, 3.0, -0.42)), "blue-butterfly": (palette.SKY, (0.55, 3.0, -0.62))}

_RING_RADII = (0.04, 0.1)  # the least and the most, at one metre from the camera
_DIMMED = 0.75  # with high contrast. The garden is what there is to see, so it stays lighter than a mere backdrop.


def days_to_next_visitor(days: int) -> int | None:
    """Return how many more days of practice bring the next animal, or None if all of them have come."""
    return next((day - days for day in VISITORS_AT if day > days), None)


class FlowerBedView(View):
    """Draws the player in front of their garden after `days` of practice, and points out what is new in it."""

    width = 0.66

    def __init__(self, stage: Stage, days: int, casting: Casting, placed: tuple[Placed, ...] | None = None) -> None:
        """`placed` lists the gifts that stand in the garden. Without it, they are those of a patient who chose none."""
        self._days = days
        self._placed = Journey().placed(days) if placed is None else placed
        picture = painting.garden_picture(stage, days, self._placed)
        root = stage.dress(plan.PLACE)
        self._viewpoint = root.attach_new_node("viewpoint")
        self._viewpoint.set_pos(*plan.PLACE.camera_at)
        self._viewpoint.look_at(LPoint3(*plan.PLACE.looking_at))
        self._eye = self._viewpoint.attach_new_node("eye")
        self._height = VIEW_HEIGHT
        garden = card(self._eye, picture)
        garden.set_y(_PICTURE_Y)
        garden.set_scale(painting.WIDTH * _PICTURE_Y / 2)
        garden.set_bin("background", 1)
        brightness = _DIMMED if stage.dimmed else 1.0
        garden.set_color(brightness, brightness, brightness, 1)
        super().__init__(root, seated(self._eye, casting, 1.0))
        self.avatar.node.set_pos(*_NECK)
        self.avatar.node.set_h(math.degrees(math.atan2(-_NECK[0], _NECK[1])) + 6)
        self._butterflies = {}
        for arrival in ARRIVALS:
            if arrival.name in _BUTTERFLIES and arrival.day <= days:
                colour, home = _BUTTERFLIES[arrival.name]
                self._butterflies[home] = animals.wings(colour).scaled(1.2).node(self._eye)
        self._ring = _ring(self._eye)
        self._ring_radius = 0.0
        self._pointed_s = 0.0
        self._animate(0.0)

    def point_out(self, name: str) -> None:
        """Draw a ring around an arrival or a gift, by its name. Any other name means the newest day's flower."""
        gift = next((placed for placed in self._placed if placed.gift == name), None)
        if name in _BUTTERFLIES:
            x, y, z = _BUTTERFLIES[name][1]
            seen = np.array([(x / y, z / y)])
        elif gift:
            seen = self._seen(growing.gift_mesh(gift, self._days).points)
        elif name in growing.FEATURES:
            seen = self._seen(growing.arrival_mesh(name, self._days).points)
        else:
            seen = self._seen(growing.flower_places()[: self._days][-1:] + np.array((0, 0, 0.25)))
        low, high = seen.min(axis=0), seen.max(axis=0)
        x, z = (low + high) / 2
        self._ring.set_pos(_RING_Y * x, _RING_Y, _RING_Y * z)
        self._ring_radius = float(np.clip(0.65 * np.max(high - low), *_RING_RADII))
        self._pointed_s = self.time_s
        self._ring.show()
        self._animate(0.0)

    def fit(self, aspect: float) -> None:
        """Shrink the scene if a stage of this width over height is too narrow to show all of it."""
        self._height = min(max(VIEW_HEIGHT, self.width / aspect), BACKDROP_SIZE[1])
        shrunk = min(aspect * self._height / self.width, 1)
        self._eye.set_scale(shrunk, 1, shrunk)

    def spot_seen_at(self, spot: str) -> tuple[float, float]:
        """Return how far right of the stage's middle a spot is seen, and how far above, as shares of its height."""
        x, z = self._seen(np.array([(*plan.SPOTS[spot], 0.0)]))[0] * self._eye.get_sx() / self._height
        return x, z

    def celebrate(self) -> None:
        """Set off a burst of colours over the garden."""
        self.bursts.append(Burst(self._eye, np.array([0.1, _RING_Y, 0.05]), 0.1, list(palette.FLOWERS)))

    def _seen(self, points: Array) -> Array:
        """Return where the camera sees points (n, 3) of the garden, as x and z (n, 2) at one metre."""
        matrix = np.array(self.root.get_mat(self._viewpoint))
        local = points @ matrix[:3, :3] + matrix[3, :3]
        return np.asarray(local[:, ::2] / local[:, 1:2])

    def _animate(self, dt: float) -> None:
        closing = 1 - ease((self.time_s - self._pointed_s) / OPENING_S)
        self._ring.set_scale(_RING_Y * (self._ring_radius + 0.05 * closing + 0.002 * (1 + math.sin(2 * self.time_s))))
        for (x, y, z), butterfly in self._butterflies.items():
            t = self.time_s + 9 * x
            butterfly.set_pos(x + 0.05 * math.sin(0.5 * t), y, z + 0.04 * math.sin(0.83 * t))
            butterfly.set_sx(0.7 + 0.3 * math.sin(7 * t))


def _ring(parent: "Node[PandaNode]") -> "Node[PandaNode]":
    """Add a hidden gold ring of radius 1 with a dark rim, which is drawn over everything else."""
    bands = (shapes.lathe([(1.17, 0), (0.95, 0)], palette.INK), shapes.lathe([(1.12, 0), (1, 0)], palette.GOLD))
    ring = parent.attach_new_node("ring")
    joined(bands).turned(x=90).node(ring)
    ring.set_bin("fixed", 0)
    ring.set_depth_test(False)
    ring.set_material_off(1)
    unlit(ring)
    ring.hide()
    return ring
