"""Simulate a ball in somebody's arms, and the work of lifting it. Units are metres, kilograms and seconds."""

from panda3d.bullet import BulletRigidBodyNode, BulletSphereShape, BulletWorld
from panda3d.core import LVector3, NodePath

STEP_S, GRAVITY = 1 / 60, 9.81
STIFFNESS, DAMPING = 60.0, 14.0  # of the arms, for each kilogram


class Hoist:
    """Moves a ball up and down, with arms that act as a damped spring."""

    def __init__(self) -> None:
        self._world = BulletWorld()
        self._body = BulletRigidBodyNode("ball")
        self._world.set_gravity(LVector3(0, 0, -GRAVITY))
        self._body.set_mass(1)
        self._body.add_shape(BulletSphereShape(0.1))
        self._body.set_deactivation_enabled(False)
        self._world.attach(self._body)
        self._ball = NodePath(self._body)
        self._owed_s = 0.0

    @property
    def height_m(self) -> float:
        return self._ball.get_z()

    def advance(self, mass_kg: float, wanted_m: float, dt: float) -> float:
        """Pull the ball toward the height `wanted_m` for `dt` seconds, and return the work done in joules.

        The work is the arms' force times the distance that the ball went, whether up or down.
        """
        self._body.set_mass(mass_kg)
        self._body.set_gravity(LVector3(0, 0, -GRAVITY))
        self._owed_s += dt
        work_j = 0.0
        while self._owed_s >= STEP_S:
            self._owed_s -= STEP_S
            before_m = self.height_m
            velocity = self._body.get_linear_velocity().z
            force_n = mass_kg * (GRAVITY + STIFFNESS * (wanted_m - before_m) - DAMPING * velocity)
            self._body.apply_central_force(LVector3(0, 0, force_n))
            self._world.do_physics(STEP_S, 0)
            work_j += abs(force_n * (self.height_m - before_m))
        return work_j
