"""Show a gardener who lifts a pot behind the garden's games, and strains, pants and recovers.

The gardener answers only to the work that Bullet computes for the arms, and never stands for the patient's own effort.
"""

import math

import numpy as np
from panda3d.core import LPoint3, PandaNode

from biomech.animation.exertion import shipped_model
from biomech.animation.mechanical_work import Character
from biomech.animation.metabolism import Body
from engine._scene_graph import Node
from engine.easing import approach
from engine.physics.hoist import Hoist
from engine.render.mesh import Mesh
from engine.render.shapes import ball
from game import palette
from game.scenery._balance import gardener
from game.scenery.garden import LAWN_Z

PLACE = (2.42, 7.2, LAWN_Z)  # beyond the hedge, so that all that shows is above the balance
SIZE = 0.82
LOW_M, HIGH_M = 0.16, 0.36
LIFT_S = 2.6
# The balance's loads are light and a round is short, so power and time are multiplied by these to tire a person.
AS_A_PERSON = 130.0
HURRIED = 3.0
_LIPS = (0.36, 0.16, 0.14)


class Companion:
    """Draws the gardener, whose face, stoop and breathing follow a model of exertion."""

    def __init__(self, parent: "Node[PandaNode]") -> None:
        self.body = Body(Character(training_level=6), shipped_model().heart)
        self.weights = np.zeros(4)
        self._hoist = Hoist()
        self._time_s = 0.0
        self._breath = 0.0
        self._power_w = 0.0
        node = parent.attach_new_node("companion")
        node.set_pos_hpr_scale(*PLACE, -32, 0, 0, SIZE, SIZE, SIZE)
        gardener.legs().node(node)
        self._trunk = _part(gardener.trunk(), node, (0, 0, gardener.HIP_Z))
        self._head = _part(gardener.head(), self._trunk, (0, -0.01, gardener.HEAD_Z))
        self._mouth = _part(ball((0.022, 0.012, 0.016), _LIPS, 3), self._head, (0, -0.08, -0.056))
        self._eyes = [_part(ball(0.011, palette.INK, 3), self._head, (x, -0.084, 0.018)) for x in (-0.035, 0.035)]
        self._brows = [
            _part(ball((0.021, 0.008, 0.005), palette.SLATE, 3), self._head, (x, -0.082, 0)) for x in (-0.037, 0.037)
        ]
        self._arms = [(gardener.arm(True).node(self._trunk), gardener.arm(False).node(self._trunk)) for _side in "lr"]
        self._load = _part(gardener.pot(), self._trunk, (0, -0.3, 0))
        self._show(*self.weights.tolist())

    def advance(self, mass_kg: float, working: bool, dt: float) -> None:
        """Move the gardener on by `dt` seconds.

        They heave a pot of `mass_kg` while `working`, which is when the player is asked to move, and otherwise rest.
        """
        if dt <= 0:
            return
        self._time_s = self._time_s + dt if working else 0.0
        wanted_m = (HIGH_M - LOW_M) * (1 - math.cos(2 * math.pi * self._time_s / LIFT_S)) / 2
        work_j = self._hoist.advance(mass_kg, wanted_m, dt)
        self._power_w = approach(self._power_w, AS_A_PERSON * work_j / dt, 0.3, dt)
        self.body.step(self._power_w, HURRIED * dt)
        self.weights += (shipped_model().weights(self.body, self._power_w) - self.weights) * approach(0, 1, 0.2, dt)
        self._breath += 2 * math.pi * self.body.breaths_per_min / 60 * dt
        self._show(*self.weights.tolist())

    def _show(self, stretch: float, gape: float, squint: float, brow: float) -> None:
        """Pose the face from the weights of its four expressions, and the back and arms from the load's height."""
        breath = math.sin(self._breath)
        self._head.set_z(gardener.HEAD_Z + 0.012 * (0.2 + self.body.nhr) * breath)
        self._mouth.set_scale(0.8 + 1.5 * stretch, 1, 0.2 + 1.6 * gape * (1 + 0.35 * breath))
        for sign, eye, eyebrow in zip((-1, 1), self._eyes, self._brows, strict=True):
            eye.set_sz(1 - 0.85 * squint)
            eyebrow.set_z(0.044 + 0.012 * brow)
            eyebrow.set_r(sign * (6 + 18 * abs(brow)))  # drawn together, they would look cross
        lifted = self._hoist.height_m / (HIGH_M - LOW_M)
        self._trunk.set_p(6 - 12 * lifted + self.body.nhr * (14 + 2 * breath))
        self._load.set_z(0.02 + 0.28 * lifted)
        for sign, (upper_arm, forearm) in zip((-1, 1), self._arms, strict=True):
            shoulder = LPoint3(sign * gardener.SHOULDER[0], *gardener.SHOULDER[1:])
            hand = LPoint3(sign * 0.15, self._load.get_y(), self._load.get_z())
            upper_arm.set_pos(shoulder)
            upper_arm.look_at(LPoint3(sign * 0.25, -0.1 + 0.1 * lifted, 0.24))
            forearm.set_pos(self._trunk.get_relative_point(upper_arm, LPoint3(0, gardener.ARM_M, 0)))
            forearm.look_at(hand)


def _part(mesh: Mesh, parent: "Node[PandaNode]", place: tuple[float, float, float]) -> "Node[PandaNode]":
    """Attach a mesh to a parent at a place, and return its node."""
    node = mesh.node(parent)
    node.set_pos(*place)
    return node
