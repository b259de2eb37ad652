"""Show the player and their partner on the terrace, with the cradle and the ball that they lift between them."""

import math

import numpy as np
from panda3d.core import LPoint3

from engine.physics._cradle import BALL_RADIUS_M, BALL_SEAT_M, HALF_SPAN_M, SLOPE_DEG
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.stage import Stage
from game import palette
from game.levels._carry_together import GOAL_M, GOAL_RADIUS_M, CarryTogether
from game.scenery._marks.band import ring
from game.scenery._outdoors.driven_view import BAND_M, Cord, DrivenView
from game.scenery._seaside.terrace import terrace
from game.scenery.avatar import Casting

PLAYER_X = -0.62
CRADLE_Y, CRADLE_Z = -0.42, -0.23
CRADLE_SCALE = 0.86
ROPE_TOP_Z = 1.3
END = LPoint3(HALF_SPAN_M, 0, HALF_SPAN_M * math.tan(math.radians(SLOPE_DEG)))
NAVY: Colour = (0.14, 0.22, 0.42)


class TogetherView(DrivenView):
    """Draws the cradle and the ball where Bullet has them. The player's rope is on the left, beside them."""

    def __init__(self, stage: Stage, level: CarryTogether, casting: Casting) -> None:
        super().__init__(stage, terrace(), level, casting, PLAYER_X, sitter_y=0.0)
        self._level = level
        self._rig = self.root.attach_new_node("rig")
        self._rig.set_pos(0, CRADLE_Y, CRADLE_Z)
        self._rig.set_scale(CRADLE_SCALE)
        self._ring = ring(self._rig, BALL_RADIUS_M + GOAL_RADIUS_M + 0.01, BAND_M)
        self._ring.node.set_pos(0, 0.07, GOAL_M + BALL_SEAT_M)
        self._cradle = self._add_driven(_cradle(), self._rig)
        self._ball = self._add_driven(_ball(), self._rig)
        self._ropes = {sign: Cord(self._rig, 0.005, palette.SAND) for sign in (-1, 1)}

    def _move(self, dt: float) -> None:
        cradle = self._level.cradle
        self._cradle.set_z(cradle.height_m)
        self._cradle.set_r(cradle.tilt_deg + self._strain.tremble)
        across_m, up_m = cradle.ball_m
        self._ball.set_pos(across_m, 0, up_m + BALL_SEAT_M)
        self._ball.set_r(math.degrees(across_m / BALL_RADIUS_M))
        for sign, rope in self._ropes.items():
            end = self._rig.get_relative_point(self._cradle, LPoint3(sign * END.x, 0, END.z + 0.03))
            rope.stretch(end, (sign * END.x, 0, ROPE_TOP_Z))
        self._ring.show(self._lane.hold.progress)

    def _reward(self) -> None:
        self._sparkle(self._ring.node, 0.15)


def _cradle() -> Mesh:
    """Build a cradle of striped canvas, with a wooden knob at each end."""
    edges = np.linspace(-1, 1, 12)
    stripes = []
    for index in range(len(edges) - 1):
        along = np.linspace(edges[index], edges[index + 1], 3)
        spine = np.column_stack([END.x * along, 0 * along, END.z * np.abs(along) - 0.02])
        stripes.append(shapes.tube(spine, 0.03 - 0.016 * along**2, NAVY if index % 2 else palette.WHITE, 6))
    knobs = [shapes.ball((0.02, 0.02, 0.04), palette.OAK, 4).at(sign * END.x, 0, END.z) for sign in (-1, 1)]
    return joined([*stripes, *knobs])


def _ball() -> Mesh:
    ball = shapes.ball(BALL_RADIUS_M, detail=10)
    stripe = np.abs(ball.points[:, 2]) < 0.25 * BALL_RADIUS_M
    return ball.painted(mixed(palette.WHITE, palette.LAGOON, stripe)).turned(x=20, y=25)
