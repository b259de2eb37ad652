"""Simulate soap bubbles that drift in a slow draught and bump into each other. Units are metres and seconds."""

import math
from collections.abc import Sequence

from panda3d.bullet import BulletPlaneShape, BulletRigidBodyNode, BulletSphereShape, BulletWorld
from panda3d.core import LPoint3, LVector3, NodePath

STEP_S = 1 / 60
MASS_KG = 0.05  # far more than soap and air, but all bubbles share it and Bullet dislikes tiny masses
DRAUGHT, LIFT = 0.02, 0.035  # m/s²
DRAG = 0.45


class Air:
    """Holds the bubbles and the obstacles that they bounce off."""

    def __init__(self, near_m: float, far_m: float) -> None:
        """Keep the bubbles between two depths, so that those which meet on screen also meet in the air."""
        self._world = BulletWorld()
        self._world.set_gravity(LVector3(0, 0, LIFT))
        self._bubbles: list[NodePath[BulletRigidBodyNode]] = []
        self._time_s = 0.0
        self._owed_s = 0.0
        for normal, offset in ((1, near_m), (-1, -far_m)):
            pane = BulletRigidBodyNode("pane")
            pane.add_shape(BulletPlaneShape(LVector3(0, normal, 0), offset))
            self._world.attach(pane)

    def add_obstacle(self, centre: Sequence[float], radius_m: float) -> None:
        """Add a fixed sphere for bubbles to bounce off."""
        self._sphere(centre, radius_m, 0)

    def release(
        self, centre: Sequence[float], radius_m: float, velocity: Sequence[float] = (0, 0, 0)
    ) -> "NodePath[BulletRigidBodyNode]":
        """Add a bubble and return its node, which Bullet moves until it is passed to `remove`."""
        bubble = self._sphere(centre, radius_m, MASS_KG)
        bubble.node().set_linear_damping(DRAG)
        bubble.node().set_linear_velocity(LVector3(*velocity))
        bubble.node().set_angular_factor(LVector3(0))
        bubble.node().set_deactivation_enabled(False)
        self._bubbles.append(bubble)
        return bubble

    def remove(self, bubble: "NodePath[BulletRigidBodyNode]") -> None:
        self._bubbles.remove(bubble)
        self._world.remove(bubble.node())
        bubble.remove_node()

    def advance(self, dt: float) -> None:
        """Simulate `dt` more seconds in fixed steps. Any remainder is kept for the next call."""
        self._owed_s += dt
        while self._owed_s >= STEP_S:
            self._owed_s -= STEP_S
            self._time_s += STEP_S
            for bubble in self._bubbles:
                sideways = DRAUGHT * math.sin(0.6 * self._time_s + 7 * bubble.get_z() + 3 * bubble.get_x())
                bubble.node().apply_central_force(LVector3(MASS_KG * sideways, 0, 0))
            self._world.do_physics(STEP_S, 0)

    def _sphere(self, centre: Sequence[float], radius_m: float, mass_kg: float) -> "NodePath[BulletRigidBodyNode]":
        body = BulletRigidBodyNode("bubble")
        body.set_mass(mass_kg)
        body.add_shape(BulletSphereShape(radius_m))
        body.set_restitution(0.8)
        path = NodePath(body)
        path.set_pos(LPoint3(*centre))
        self._world.attach(body)
        return path
