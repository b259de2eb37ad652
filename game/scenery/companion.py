"""Show a bear who carries the balls for the garden's games, and strains, pants and recovers.

It answers only to the work that Bullet computes for its arms. It never stands for the patient's own effort.
"""

import math

import numpy as np
from panda3d.core import PandaNode

from biomech.animation.exertion import shipped_model
from biomech.animation.mechanical_work import Character
from biomech.animation.metabolism import Body
from engine._scene_graph import Node
from engine.easing import approach
from engine.physics.hoist import Hoist
from engine.render.mesh import Mesh, joined, mixed
from engine.render.shapes import ball
from game import palette
from game.scenery.garden import LAWN_Z

FUR = mixed(palette.BARK, palette.OAK, 0.45)
MUZZLE = mixed(palette.OAK, palette.CREAM, 0.6)
PLACE = (1.36, 2.75, LAWN_Z)
SIZE = 1.2
LOW_M, HIGH_M = 0.16, 0.36
LIFT_S = 2.6
# The model of exertion is of a grown person, so the bear's power and time are multiplied by these to suit it.
AS_A_PERSON = 130.0
HURRIED = 3.0


class Companion:
    """Draws the bear, whose face and breathing follow a model of exertion."""

    def __init__(self, parent: "Node[PandaNode]") -> None:
        self.body = Body(Character(training_level=6), shipped_model().heart)
        self.weights = np.zeros(4)
        self._hoist = Hoist()
        self._time_s = 0.0
        self._breath = 0.0
        self._power_w = 0.0
        self._node = parent.attach_new_node("companion")
        self._node.set_pos_hpr_scale(*PLACE, -18, 0, 0, SIZE, SIZE, SIZE)
        _trunk().node(self._node)
        self._head = _head().node(self._node)
        self._mouth = _part(ball((0.024, 0.012, 0.022), palette.INK, 5), self._head, (0, -0.16, -0.072))
        self._eyes = [_part(ball(0.017, palette.INK, 4), self._head, (x, -0.128, 0.03)) for x in (-0.055, 0.055)]
        self._brows = [
            _part(ball((0.03, 0.008, 0.007), palette.INK, 3), self._head, (x, -0.122, 0)) for x in (-0.06, 0.06)
        ]
        self._arms = _part(_both(ball((0.045, 0.12, 0.045), FUR, 5).turned(z=-14), 0.13), self._node, (0, -0.14, 0))
        self._load = _part(ball(0.1, palette.GOLD, 8), self._node, (0, -0.26, 0))

    def advance(self, mass_kg: float, working: bool, dt: float) -> None:
        """Move the bear on by `dt` seconds.

        It heaves a ball of `mass_kg` while `working`, which is when the player is asked to move, and rests when they
        do.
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
        self._load.set_scale(0.6 + 0.25 * math.sqrt(mass_kg))

    def _show(self, stretch: float, gape: float, squint: float, brow: float) -> None:
        """Pose the bear's face from the weights of its four expressions, and its arms from the load's height."""
        breath = math.sin(self._breath)
        self._head.set_z(0.6 + 0.012 * (0.2 + self.body.nhr) * breath)
        self._mouth.set_scale(0.8 + 1.5 * stretch, 1, 0.2 + 1.6 * gape * (1 + 0.35 * breath))
        for sign, eye, eyebrow in zip((-1, 1), self._eyes, self._brows, strict=True):
            eye.set_sz(1 - 0.85 * squint)
            eyebrow.set_z(0.068 + 0.02 * brow)
            eyebrow.set_r(sign * (6 + 18 * abs(brow)))  # drawn together, they would look cross
        self._load.set_z(LOW_M + self._hoist.height_m)
        self._arms.set_z(0.13 + 0.6 * self._load.get_z())


def _part(mesh: Mesh, parent: "Node[PandaNode]", place: tuple[float, float, float]) -> "Node[PandaNode]":
    """Attach a mesh to a parent at a place, and return its node."""
    node = mesh.node(parent)
    node.set_pos(*place)
    return node


def _both(mesh: Mesh, x: float) -> Mesh:
    """Return a mesh at `x`, together with a copy that is turned over at `-x`."""
    return joined([mesh.at(x, 0, 0), mesh.turned(y=180).at(-x, 0, 0)])


def _trunk() -> Mesh:
    feet = _both(ball((0.07, 0.1, 0.05), FUR, 5), 0.1).at(0, -0.04, 0.04)
    body = ball((0.18, 0.15, 0.24), FUR, 8).at(0, 0, 0.26)
    belly = ball((0.12, 0.08, 0.16), MUZZLE, 6).at(0, -0.085, 0.25)
    return joined([body, belly, feet])


def _head() -> Mesh:
    ear = joined([ball((0.05, 0.025, 0.05), FUR, 5), ball((0.028, 0.012, 0.028), MUZZLE, 4).at(0, -0.018, 0)])
    ears = _both(ear, 0.11)
    snout = [
        ball((0.08, 0.065, 0.062), MUZZLE, 6).at(0, -0.105, -0.045),
        ball((0.022, 0.014, 0.015), palette.INK, 4).at(0, -0.166, -0.018),
    ]
    return joined([ball((0.155, 0.135, 0.135), FUR, 8), ears.at(0, 0, 0.115), *snout])
