"""Provide a Bullet world whose bodies move in one upright plane: x across, z up. Units are metres and kilograms."""

from panda3d.bullet import BulletPlaneShape, BulletRigidBodyNode, BulletShape, BulletWorld
from panda3d.core import LPoint3, LVector3, NodePath

from engine._scene_graph import Node
from engine.physics.seesaw import GRAVITY

ACROSS, UP = LVector3(1, 0, 0), LVector3(0, 0, 1)


class UprightWorld:
    """Holds bodies under gravity, and keeps them from moving toward the camera or away from it."""

    def __init__(self) -> None:
        self.bullet = BulletWorld()
        self.bullet.set_gravity(UP * -GRAVITY)

    def add_body(self, shape: BulletShape, mass_kg: float, x_m: float, z_m: float) -> "Node[BulletRigidBodyNode]":
        """Add a body that never falls asleep, and return its node."""
        body = BulletRigidBodyNode("body")
        body.set_mass(mass_kg)
        body.add_shape(shape)
        body.set_deactivation_enabled(False)
        body.set_linear_factor(ACROSS + UP)
        body.set_angular_factor(LVector3(0, 1, 0))
        node = NodePath(body)
        node.set_pos(LPoint3(x_m, 0, z_m))
        self.bullet.attach(body)
        return node

    def add_barrier(self, facing: LVector3, offset_m: float) -> None:
        """Add a smooth, endless floor or wall, which lies `offset_m` from the origin in the direction that it faces."""
        barrier = BulletRigidBodyNode("barrier")
        barrier.add_shape(BulletPlaneShape(facing, offset_m))
        barrier.set_friction(0)
        self.bullet.attach(barrier)

    def step(self, dt: float) -> None:
        """Simulate exactly one step of `dt` seconds."""
        self.bullet.do_physics(dt, 0)
