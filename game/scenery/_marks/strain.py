"""Decide when a scene shows that a movement is too strong, and give that sign its colour and its tremble."""

import math

from panda3d.core import PandaNode

from engine._scene_graph import Node
from engine.easing import approach
from engine.render.mesh import Colour
from game.levels.rules.level import Level

TOO_STRONG: Colour = (0.84, 0.22, 0.09)  # a rust red that is bright enough for a dimmed backdrop
LAG_S = 0.07  # a single noisy frame above the ceiling does not flash red
STALLED_AFTER_S = 0.5  # longer than the slowest camera takes for a frame
LONGEST_STEP_S = 0.1  # one long frame, as for a still picture, is no lost face
TREMBLE_HZ = 6.0


class Strain:
    """Follows whether a movement is too strong.

    While the face is lost the rules stand still, with their last effort. The sign then fades, because the player may
    long since have relaxed.
    """

    def __init__(self, level: Level) -> None:
        self.amount = 0.0  # eases from 0 to 1
        self.stalled = False
        self._level = level
        self._effort = level.effort
        self._unchanged_s = 0.0
        self._time_s = 0.0

    @property
    def shown(self) -> bool:
        """Return whether the thing that the player moves should be red now."""
        return self.amount > 0.5

    @property
    def tremble(self) -> float:
        """Return a quick shake between -1 and 1, which is 0 while there is no strain."""
        return self.amount * math.sin(2 * math.pi * TREMBLE_HZ * self._time_s)

    def show_one(self, calm: "Node[PandaNode]", strained: "Node[PandaNode]") -> None:
        """Show the strained form of a thing while the movement is too strong, and otherwise its calm form."""
        (strained if self.shown else calm).show()
        (calm if self.shown else strained).hide()

    def advance(self, too_strong: bool, dt: float) -> None:
        """Follow the rules' verdict for `dt` seconds."""
        if self._level.effort is not self._effort:  # every step of the rules makes a new one
            self._effort = self._level.effort
            self._unchanged_s = 0.0
        self.stalled = self._unchanged_s > STALLED_AFTER_S
        self._unchanged_s += min(dt, LONGEST_STEP_S)
        self._time_s += dt
        self.amount = approach(self.amount, float(too_strong and not self.stalled), LAG_S, dt)
