"""Simulate a hinged board on a table, with two masses on it. Units are metres, kilograms and seconds.

The board has a heavy keel below its hinge, like the beam of a balance. So the tangent of its tilt is
proportional to the imbalance, and it comes back level by itself.
"""

import math
from dataclasses import dataclass

from panda3d.bullet import (
    BulletBoxShape,
    BulletHingeConstraint,
    BulletRigidBodyNode,
    BulletSphereShape,
    BulletSphericalConstraint,
    BulletWorld,
)
from panda3d.core import CollideMask, LPoint3, LVector3, NodePath, TransformState

GRAVITY = 9.81
ARM_M = 0.5  # from the hinge to a load's seat at either end
HALF_LENGTH_M, HALF_WIDTH_M, HALF_THICKNESS_M = 0.62, 0.11, 0.014
HINGE_HEIGHT_M = 0.15  # above the table: an end touches it at 12.7 degrees
BOARD_KG, KEEL_M, BOARD_INERTIA = 70.0, 0.1, 2.5
# Torque for each rad/s at friction 0 and 1. The board is critically damped near the middle.
FREEST_NMS, STIFFEST_NMS = 4.0, 64.0


@dataclass(frozen=True)
class Load:
    """Describes a mass and where it sits on the board."""

    mass_kg: float
    position_m: float  # along the board from the hinge


def imbalance_for(tilt_deg: float) -> float:
    """Return the sum of mass times position, in kg m, that holds the board at a tilt."""
    return BOARD_KG * KEEL_M * math.tan(math.radians(tilt_deg))


class Seesaw:
    """Tilts a hinged board under two loads."""

    def __init__(self, friction: float, loads: tuple[Load, Load]) -> None:
        """Build the table and the board, and seat the loads. `friction` runs from 0 to 1."""
        self._damping = FREEST_NMS + friction * (STIFFEST_NMS - FREEST_NMS)
        self._world = BulletWorld()
        self._world.set_gravity(LVector3(0, 0, -GRAVITY))

        table = BulletRigidBodyNode("table")
        table.add_shape(BulletBoxShape(LVector3(1, 1, 0.5)))
        NodePath(table).set_z(-HINGE_HEIGHT_M - 0.5)
        self._world.attach(table)

        self._board = self._body("board", BOARD_KG, LPoint3(0, 0, -KEEL_M))
        plank = BulletBoxShape(LVector3(HALF_LENGTH_M, HALF_WIDTH_M, HALF_THICKNESS_M))
        self._board.add_shape(plank, TransformState.make_pos(LPoint3(0, 0, KEEL_M)))
        self._board.set_inertia(LVector3(BOARD_INERTIA))
        self._world.attach(self._board)
        self._hinge = BulletHingeConstraint(self._board, LPoint3(0, 0, KEEL_M), LVector3(0, 1, 0), True)
        self._world.attach(self._hinge)
        self._seats = [self._seat(load) for load in loads]
        self.loads = loads

    @property
    def tilt_deg(self) -> float:
        """Return the board's tilt, which is positive when the end at positive positions is down."""
        return float(NodePath(self._board).get_r())

    def step(self, loads: tuple[Load, Load], dt: float) -> None:
        """Apply any change in the loads, and simulate one step of `dt` seconds."""
        for (body, seat), load, before in zip(self._seats, loads, self.loads, strict=True):
            if load.mass_kg != before.mass_kg:
                body.set_mass(load.mass_kg)
                body.set_gravity(LVector3(0, 0, -GRAVITY))  # Bullet keeps the weight as a force, from the old mass
            if load.position_m != before.position_m:
                pivot = LPoint3(load.position_m, 0, KEEL_M)
                seat.set_pivot_a(pivot)
                NodePath(body).set_pos(NodePath(self._board).get_mat().xform_point(pivot))
        self.loads = loads
        # Friction that grows with speed. Dry friction would hold the board off level after the imbalance ends.
        brake = self._damping * abs(self._board.get_angular_velocity().y) * dt
        self._hinge.enable_angular_motor(True, 0.0, brake)
        self._world.do_physics(dt, 0)

    def _seat(self, load: Load) -> tuple[BulletRigidBodyNode, BulletSphericalConstraint]:
        """Add a load's body and pin it to the board. Returns the body and the joint."""
        body = self._body("load", load.mass_kg, LPoint3(load.position_m, 0, 0))
        body.add_shape(BulletSphereShape(0.05))
        body.set_into_collide_mask(CollideMask.all_off())  # it bears on the board through its seat alone
        self._world.attach(body)
        seat = BulletSphericalConstraint(self._board, body, LPoint3(load.position_m, 0, KEEL_M), LPoint3(0, 0, 0))
        self._world.attach(seat)
        return body, seat

    @staticmethod
    def _body(name: str, mass_kg: float, position: LPoint3) -> BulletRigidBodyNode:
        body = BulletRigidBodyNode(name)
        body.set_mass(mass_kg)
        body.set_deactivation_enabled(False)
        NodePath(body).set_pos(position)
        return body
