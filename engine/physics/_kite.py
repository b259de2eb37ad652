"""Simulate a kite on a taut line, in a wind that gusts a little. Units are metres, kilograms and seconds.

The wind drags the kite away from the hand and its lift carries it up, so the line settles along the sum of the forces.
"""

import math

from panda3d.bullet import BulletSphereShape, BulletSphericalConstraint
from panda3d.core import LPoint3, LVector3

from engine.physics._upright_world import ACROSS, UP, UprightWorld
from engine.physics.seesaw import GRAVITY

LINE_M = 2.0
KITE_KG = 0.1
KITE_RADIUS_M = 0.2
KITE_INERTIA = 0.1  # with much less, Bullet's solver lets so long a line stretch
DRAG_N = 10.0
GUST = 0.03  # as a share of the drag
AIR_NS_PER_M = 1.7  # just over critical damping, so that the kite cannot be flung higher than its lift would hold it


def lift_for(elevation_deg: float) -> float:
    """Return the lift in newtons that holds the line at this angle above the ground, between gusts."""
    return KITE_KG * GRAVITY + DRAG_N * math.tan(math.radians(elevation_deg))


class TetheredKite:
    """Flies a kite that starts on the ground, downwind of the hand that holds its line."""

    def __init__(self) -> None:
        self._world = UprightWorld()
        self._world.add_barrier(UP, -KITE_RADIUS_M)
        self._kite = self._world.add_body(BulletSphereShape(KITE_RADIUS_M), KITE_KG, LINE_M, 0)
        self._kite.node().set_inertia(LVector3(KITE_INERTIA))
        self._world.bullet.attach(BulletSphericalConstraint(self._kite.node(), LPoint3(-LINE_M, 0, 0)))
        self._time_s = 0.0

    @property
    def elevation_deg(self) -> float:
        """Return the line's angle above the ground."""
        return math.degrees(math.atan2(self._kite.get_z(), self._kite.get_x()))

    def step(self, lift_n: float, dt: float) -> None:
        """Simulate one step of `dt` seconds with this lift."""
        self._time_s += dt
        kite = self._kite.node()
        drag_n = DRAG_N * (1 + GUST * math.sin(1.9 * self._time_s) * math.sin(0.7 * self._time_s))
        kite.apply_central_force(ACROSS * drag_n + UP * lift_n - kite.get_linear_velocity() * AIR_NS_PER_M)
        self._world.step(dt)
