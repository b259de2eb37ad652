"""Simulate a cradle that two people carry by its ends, with a loose ball in it. Units are metres and seconds.

The cradle is a shallow V with a stop at each end. The ball lies in the middle while the ends are nearly level, and
otherwise rolls to the lower one. Heights are above where the cradle lies at rest.
"""

import math

from panda3d.bullet import BulletBoxShape, BulletSphereShape
from panda3d.core import LPoint3, LVector3, TransformState

from engine.physics._upright_world import UP, UprightWorld
from engine.physics.seesaw import GRAVITY

HALF_SPAN_M = 0.32
SLOPE_DEG = 14.0  # of each half of the V
BALL_RADIUS_M = 0.06
BALL_SEAT_M = BALL_RADIUS_M / math.cos(math.radians(SLOPE_DEG))  # the height of its centre over the bottom of the V
CRADLE_KG, CRADLE_INERTIA, BALL_KG = 2.0, 0.15, 0.1
ARM_N_PER_M, ARM_NS_PER_M = 70.0, 17.0  # each carrier's arms are a damped spring
ROLLING_NS_PER_M = 0.45  # the canvas gives under the ball, and brakes it
SLAB_M = 0.05  # half the thickness of the cradle's parts, which is ample to keep the ball from passing through


class Cradle:
    """Carries a ball on a cradle, whose first end is at negative x."""

    def __init__(self) -> None:
        self._world = UprightWorld()
        keel = BulletSphereShape(0.001)
        self._cradle = self._world.add_body(keel, CRADLE_KG, 0, 0)
        cradle = self._cradle.node()
        for sign in (-1, 1):
            half = TransformState.make_hpr(LVector3(0, 0, -sign * SLOPE_DEG))
            for size, centre in (
                (LVector3(HALF_SPAN_M / 2, SLAB_M, SLAB_M), LPoint3(sign * HALF_SPAN_M / 2, 0, -SLAB_M)),
                (LVector3(SLAB_M, SLAB_M, HALF_SPAN_M), LPoint3(sign * (HALF_SPAN_M + SLAB_M), 0, HALF_SPAN_M / 2)),
            ):
                cradle.add_shape(BulletBoxShape(size), half.compose(TransformState.make_pos(centre)))
        cradle.set_inertia(LVector3(CRADLE_INERTIA))
        cradle.set_linear_factor(UP)
        self._ball = self._world.add_body(BulletSphereShape(BALL_RADIUS_M), BALL_KG, 0, BALL_SEAT_M)

    @property
    def height_m(self) -> float:
        """Return the height of the cradle's middle."""
        return self._cradle.get_z()

    @property
    def tilt_deg(self) -> float:
        """Return the cradle's tilt, which is positive when the first end is the higher."""
        return float(self._cradle.get_r())

    @property
    def ball_m(self) -> tuple[float, float]:
        """Return how far the ball is from where it lies at rest: across, and up."""
        return self._ball.get_x(), self._ball.get_z() - BALL_SEAT_M

    def step(self, lifted_m: tuple[float, float], dt: float) -> None:
        """Simulate one step of `dt` seconds, with the two carriers' hands at these heights."""
        cradle = self._cradle.node()
        for sign, wanted_m in zip((-1, 1), lifted_m, strict=True):
            end = self._cradle.get_quat().xform(LVector3(sign * HALF_SPAN_M, 0, 0))
            rising = (cradle.get_linear_velocity() + cradle.get_angular_velocity().cross(end)).z
            spring_n = ARM_N_PER_M * (wanted_m - self.height_m - end.z) - ARM_NS_PER_M * rising
            cradle.apply_force(UP * ((CRADLE_KG + BALL_KG) * GRAVITY / 2 + spring_n), LPoint3(end))
        ball = self._ball.node()
        ball.apply_central_force((cradle.get_linear_velocity() - ball.get_linear_velocity()) * ROLLING_NS_PER_M)
        self._world.step(dt)
