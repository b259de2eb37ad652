"""Simulate a model boat that sails against a current to its mooring. Units are metres, kilograms and seconds."""

from panda3d.bullet import BulletSphereShape
from panda3d.core import LVector3

from engine.physics._upright_world import ACROSS, UP, UprightWorld
from engine.physics.seesaw import GRAVITY

CROSSING_M = 0.5  # from the bank where the boat starts to the post where it moors
HULL_RADIUS_M = 0.1
BOAT_KG = 1.0
DRAUGHT_M = 0.03  # how deep the hull lies when the water carries all of its weight
WATER_NS_PER_M = 5.0
CURRENT_M_PER_S = 0.25
FULL_SAIL_N = 2.75
# The wind leans the boat, and its keel rights it.
HEEL_NM, KEEL_NM_PER_DEG, ROLL_NMS = 0.01, 0.002, 0.02


class Boat:
    """Floats a boat between a bank and a mooring post. Without wind, the current takes it back to the bank."""

    def __init__(self) -> None:
        self._world = UprightWorld()
        self._world.add_barrier(ACROSS, -HULL_RADIUS_M)
        self._world.add_barrier(-ACROSS, -CROSSING_M - HULL_RADIUS_M)
        self._hull = self._world.add_body(BulletSphereShape(HULL_RADIUS_M), BOAT_KG, 0, -DRAUGHT_M)

    @property
    def sailed_m(self) -> float:
        """Return how far the boat is from the bank, up to CROSSING_M."""
        return self._hull.get_x()

    @property
    def heel_deg(self) -> float:
        """Return how far the boat leans before the wind."""
        return float(self._hull.get_r())

    def step(self, wind: float, sail: float, dt: float) -> None:
        """Simulate one step of `dt` seconds, with a share `sail` of the sail hoisted.

        A `wind` of 1 fills the sail. A stronger one only lays the boat over, which spills the wind.
        """
        hull = self._hull.node()
        filled = wind if wind <= 1 else 1 / wind**2
        buoyancy_n = BOAT_KG * GRAVITY * max(-self._hull.get_z(), 0) / DRAUGHT_M
        through_water = hull.get_linear_velocity() + ACROSS * CURRENT_M_PER_S
        hull.apply_central_force(
            ACROSS * FULL_SAIL_N * filled * sail + UP * buoyancy_n - through_water * WATER_NS_PER_M
        )
        righting_nm = KEEL_NM_PER_DEG * self.heel_deg + ROLL_NMS * hull.get_angular_velocity().y
        hull.apply_torque(LVector3(0, HEEL_NM * wind**2 - righting_nm, 0))
        self._world.step(dt)
