"""Show the rod and the net on the lake in the morning, with the water lily that is lifted."""

import math

import numpy as np
from panda3d.core import LPoint3

from engine.easing import approach, ease
from engine.physics._lift_net import WATER_KG
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined
from engine.render.sprites import Dots
from engine.render.stage import Stage
from game import palette
from game.levels._lily_net import TARGET_M, LilyNet
from game.scenery._lake.lake import WATER_Z, morning
from game.scenery._lake.lilies import lily, lily_pad
from game.scenery._marks.band import ring
from game.scenery._outdoors.driven_view import BAND_M, SITTER_X, Cord, DrivenView
from game.scenery.avatar import Casting

NET_X = -0.36
HOOP_M, LILY_M = 0.135, 0.115
BRIDLE_M = 0.2
OPENING_M = 0.17
HIGHEST_M = 0.44  # higher than this, the lily would be lost behind the prompt
BUTT, TIP = (0.3, 0.05, -0.66), LPoint3(NET_X - 0.3, -0.05, 1.04)  # the tip is measured from the butt
DROPS = 9
PINK: Colour = (0.96, 0.55, 0.76)
TWINE: Colour = (0.93, 0.9, 0.8)


class NetView(DrivenView):
    """Draws the net at the height that Bullet gives it. The lily in it opens as the hold goes on."""

    def __init__(self, stage: Stage, level: LilyNet, casting: Casting) -> None:
        super().__init__(stage, morning(), level, casting, SITTER_X)
        self._level = level
        self._ring = ring(self.root, OPENING_M, BAND_M)
        self._ring.node.set_pos(NET_X, 0.14, WATER_Z + sum(TARGET_M) / 2 + 0.025)
        self._rod = _rod().node(self.root)
        self._rod.set_pos(*BUTT)
        self._line = Cord(self.root, 0.0018, TWINE)
        self._net = self._add_driven(_net(), self.root)
        self._pad = self._add_driven(lily_pad().scaled(LILY_M), self.root)
        self._flower = self._add_driven(lily(PINK).scaled(LILY_M), self._pad)
        self._drops = Dots(self.root, DROPS)
        self._opened = 0.0

    def _move(self, dt: float) -> None:
        net = self._level.net
        height_m = min(net.height_m, HIGHEST_M)
        tipped_deg = 42 * self._strain.amount + 4 * self._strain.tremble
        facing_deg = 16 * ease(height_m / 0.1)  # in the air it leans toward the player, to show the flower
        self._net.set_pos_hpr(NET_X, 0, WATER_Z + height_m, 0, facing_deg, tipped_deg)
        afloat_m = 0.006 + 0.002 * math.sin(1.4 * self.time_s)
        self._pad.set_pos_hpr(NET_X, 0, WATER_Z + max(height_m, 0) + afloat_m, 0, facing_deg, tipped_deg)
        in_bloom = self._lane.hold.progress if self._lane.hold.armed else float(height_m > 0)
        self._opened = approach(self._opened, in_bloom, 0.3, dt)
        spread = 0.72 + 0.43 * self._opened
        self._flower.set_scale(spread, spread, 1.25 - 0.2 * self._opened)
        self._rod.set_r(6 * (height_m - TARGET_M[0]))
        self._line.stretch(
            self.root.get_relative_point(self._rod, TIP), self.root.get_relative_point(self._net, (0, 0, BRIDLE_M))
        )
        self._ring.show(self._lane.hold.progress)
        self._drip(height_m, net.water_kg / WATER_KG)

    def _drip(self, height_m: float, wetness: float) -> None:
        """Let drops fall from the net to the water, for as long as it drains."""
        if height_m < 0.05 or wetness < 0.01:
            self._drops.node.hide()
            return
        self._drops.node.show()
        number = np.arange(DROPS)
        fallen = (1.8 * self.time_s + 0.618 * number) % 1
        x = NET_X + 0.7 * HOOP_M * np.linspace(-1, 1, DROPS)
        places = np.column_stack([x, 0 * x, WATER_Z + (height_m - 0.04) * (1 - fallen**2)])
        self._drops.show(places, np.full(DROPS, 0.006), palette.WHITE, wetness**0.3)

    def _reward(self) -> None:
        self._sparkle(self._ring.node, OPENING_M + BAND_M)


def _rod() -> Mesh:
    """Build a bamboo rod that bends from the origin to its tip."""
    spine = shapes.curve([(0, 0, 0), (0.18 * TIP.x, 0, 0.62 * TIP.z), (0.55 * TIP.x, 0, 1.02 * TIP.z), tuple(TIP)], 3)
    rod = shapes.tube(spine, np.linspace(0.013, 0.005, len(spine)), palette.OAK, 5)
    return rod.painted(rod.colours * np.repeat(np.where(np.arange(len(spine)) % 4, 1, 0.7), 5)[:, None])


def _net() -> Mesh:
    """Build a hoop with a shallow bag of twine under it, and the bridle that it hangs by."""
    across = np.linspace(-1, 1, 7)
    sag = np.column_stack([HOOP_M * across, 0 * across, -0.06 * np.sqrt(1 - across**2)])
    turns = np.array([(0, 0, degrees) for degrees in range(0, 180, 30)])
    bag = shapes.tube(sag, 0.0016, TWINE, 3).scattered(np.zeros(turns.shape), turns=turns)
    bridle = [shapes.tube([(x, 0, 0), (0, 0, BRIDLE_M)], 0.0018, TWINE, 3) for x in (-HOOP_M, HOOP_M)]
    rows = shapes.torus(0.8 * HOOP_M, 0.0016, TWINE, 12, 3).at(0, 0, -0.035)
    return joined([shapes.torus(HOOP_M, 0.008, palette.OAK, 20, 4), bag, rows, *bridle])
