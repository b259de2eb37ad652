"""Simulate a net that hangs in a lake from a springy rod. Units are metres, kilograms and seconds.

Heights are above the surface. The water brakes the net, and weighs it down until it has drained. In the air little
brakes it, so a net that is snatched up bounces for a while.
"""

from panda3d.bullet import BulletSphereShape

from engine.physics._upright_world import UP, UprightWorld
from engine.physics.seesaw import GRAVITY

BED_M = -0.06  # where the net lies at rest
NET_RADIUS_M = 0.05
NET_KG = 1.0
WATER_KG = 0.3  # what a full net holds
DRAIN_S = 0.4  # the time constant of its draining and filling
ROD_N_PER_M = 40.0
AIR_NS_PER_M, WATER_NS_PER_M = 4.5, 12.0


class LiftNet:
    """Raises and lowers a net by a line, which can pull but never push."""

    def __init__(self) -> None:
        self._world = UprightWorld()
        self._world.add_barrier(UP, BED_M - NET_RADIUS_M)
        self._net = self._world.add_body(BulletSphereShape(NET_RADIUS_M), NET_KG, 0, BED_M)
        self.water_kg = WATER_KG

    @property
    def height_m(self) -> float:
        return self._net.get_z()

    def step(self, hoisted_m: float, dt: float) -> None:
        """Simulate one step of `dt` seconds, with the rod held where an empty net would hang at `hoisted_m`."""
        net = self._net.node()
        sunk = self.height_m < 0
        self.water_kg += (WATER_KG * sunk - self.water_kg) * dt / DRAIN_S
        pull_n = max(NET_KG * GRAVITY + ROD_N_PER_M * (hoisted_m - self.height_m), 0.0)
        water_n = 0.0 if sunk else self.water_kg * GRAVITY
        brake_n = (WATER_NS_PER_M if sunk else AIR_NS_PER_M) * net.get_linear_velocity().z
        net.apply_central_force(UP * (pull_n - water_n - brake_n))
        self._world.step(dt)
