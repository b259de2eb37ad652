"""Show a balance level in the garden. The player sees a mirror, so positions to their left are drawn on the left."""

import math
from dataclasses import replace

import numpy as np
from panda3d.core import PandaNode

from engine._scene_graph import Node
from engine.easing import approach
from engine.physics.seesaw import HINGE_HEIGHT_M, Load
from engine.render import shapes, sprites
from engine.render.lighting import Finish, unlit
from engine.render.stage import Stage
from game.levels.balance_lift import BalanceLift
from game.levels.rules.balance import BalanceLevel, Rider
from game.scenery._balance import parts
from game.scenery._bubbles.orb import BLUE
from game.scenery._marks.band import RIM_SHARE, TargetBand, bar, thickness_at
from game.scenery._marks.strain import TOO_STRONG, Strain
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting
from game.scenery.companion import PLACE, Companion
from game.scenery.garden import FENCE_Y, LAWN_Z, garden
from game.scenery.view import View

BALL_RADIUS_M = 0.056  # of a load of one kilogram; its outline grows in step with its mass
HOST_SCALE = 1.72
_SEAT = (0.0, 0.55, 0.3)
_PLINTH_M = 0.05  # lifts the balance clear of the captions
_BAR_XS = (0.655, 0.825)
_SLIDER_RADIUS_M = 0.078  # a weight that slides passes under the chin, so it is small whatever its mass
_STEEPEST_DEG = 14.0
_MAGNIFIED = 2.0
_HEDGE_HEIGHT_M = 0.405
_BAND_M = thickness_at(-garden().camera_at[1])
_BAR_RIM_M = 1.4 * RIM_SHARE * _BAND_M  # the lawn is darker than the spa, so the rim needs more weight


class BalanceView(View):
    """Draws the player behind a balance, whose beam is level when its ends lie in the two gold bars."""

    width = 0.72

    def __init__(self, stage: Stage, level: BalanceLevel, casting: Casting) -> None:
        hedge = shapes.wall(PLACE[0] + np.array([-0.8, 0.2]), np.array([-0.1, _HEDGE_HEIGHT_M])).at(0, FENCE_Y, LAWN_Z)
        root = stage.dress(replace(garden(), foreground=hedge))
        super().__init__(root, seated(root, casting, HOST_SCALE, chair=False, at_table=True))
        self.avatar.node.set_pos(*_SEAT)
        self._level = level
        self._score = level.score
        self._strain = Strain(level)
        hinge_z = HINGE_HEIGHT_M + _PLINTH_M
        Finish.SATIN.give_to(parts.frame(hinge_z, sum(_BAR_XS) / 2).node(root))
        unlit(parts.cloth(stage.dimmed).node(root))
        sprites.shadow(root, 0.03, 0.04, 0.22)
        self._bars = [self._bar(sign, hinge_z) for sign in (-1, 1)]
        self._board = root.attach_new_node("board")
        self._board.set_z(hinge_z)
        beam = self._board.attach_new_node("moved")
        self._straight = parts.beam(buckled=False).node(beam)
        self._buckled = parts.beam(buckled=True).node(beam)
        unlit(beam)
        self._loads = [_ShownLoad(self._board, level, index) for index in range(len(level.riders))]
        self._companion = Companion(root)

    def _bar(self, sign: int, hinge_z: float) -> TargetBand:
        """Add the bar at one end. While the beam counts as level, the middle of its tip is on the gold."""
        inner, outer = _BAR_XS
        slack = parts.TIP_M * math.sin(math.radians(_shown_deg(self._level.parameters.balance_range_deg)))
        band = bar(self.root, outer - inner, 2 * _BAR_RIM_M + max(2 * slack, _BAND_M / 2), _BAR_RIM_M)
        band.node.set_pos(sign * (inner + outer) / 2, 0.012, hinge_z)
        band.node.set_sx(-sign)  # both fill from the outside, toward the beam
        return band

    def _animate(self, dt: float) -> None:
        level = self._level
        lane = level.lanes[0]
        strain = self._strain
        strain.advance(level.too_strong(lane) and not level.won, dt)
        self._board.set_r(-_shown_deg(level.board.tilt_deg) + 0.8 * strain.tremble)
        strain.show_one(self._straight, self._buckled)
        for shown, load in zip(self._loads, level.board.loads, strict=True):
            shown.follow(load, strain, dt)
        for band in self._bars:
            band.show(lane.hold.progress)
        if level.score != self._score:
            self._score = level.score
            self.celebrate()
        carried_kg = sum(
            load.mass_kg for load, rider in zip(level.board.loads, level.riders, strict=True) if rider is Rider.BALL
        )
        self._companion.advance(carried_kg, lane.hold.armed and not level.won and not strain.stalled, dt)


class _ShownLoad:
    """Draws a load on the beam: a stone, or a weight that the player controls, which topples under strain."""

    def __init__(self, board: "Node[PandaNode]", level: BalanceLevel, index: int) -> None:
        rider = level.riders[index]
        stone = rider is Rider.BALL and Rider.HEAD in level.riders  # otherwise the player controls both loads
        self._slides = rider is Rider.HEAD and isinstance(level, BalanceLift)
        self._load = level.board.loads[index]
        self._node = board.attach_new_node("stone" if stone else "moved")
        self._calm = (parts.stone() if stone else parts.weight(BLUE)).node(self._node)
        self._strained = None if stone else parts.weight(TOO_STRONG).node(self._node)
        if not stone:
            Finish.SATIN.give_to(self._node)

    def follow(self, load: Load, strain: Strain, dt: float) -> None:
        """Glide toward the load's true mass and place, which the rules may change at once."""
        mass_kg = approach(self._load.mass_kg, load.mass_kg, 0.07, dt)
        position_m = approach(self._load.position_m, load.position_m, 0.07, dt)
        self._load = Load(mass_kg, position_m)
        radius = _SLIDER_RADIUS_M if self._slides else BALL_RADIUS_M * math.sqrt(mass_kg)
        toppling = 0.0
        if self._strained is not None:
            strain.show_one(self._calm, self._strained)
            toppling = strain.amount
        self._node.set_pos(-position_m, 0, parts.BEAM_M / 2)
        self._node.set_scale(radius)
        self._node.set_r(toppling * (math.copysign(24, -position_m) + 4 * strain.tremble))


def _shown_deg(tilt_deg: float) -> float:
    """Magnify a small tilt so that it can be seen, but keep a large one from dipping the beam into the table."""
    return _STEEPEST_DEG * math.tanh(_MAGNIFIED * tilt_deg / _STEEPEST_DEG)
