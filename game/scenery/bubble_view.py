"""Show a bubble level. Each has its own colour, its own kind of motion and its own things on the table."""

import numpy as np

from engine.render import sprites
from engine.render.lighting import Finish, unlit
from engine.render.mesh import Mesh
from engine.render.stage import Stage
from engine.render.textures import card
from game import palette
from game.levels.rules.bubbles import BubbleLevel, Fate
from game.levels.rules.level import Lane
from game.scenery._bubbles import props
from game.scenery._bubbles.course import Course, PlayedLane
from game.scenery._bubbles.dusk import Dusk, hillside, moon
from game.scenery._bubbles.orb import BLUE, GREEN, PEARL, VIOLET, Spot
from game.scenery._marks.band import TargetBand, bar, ring, thickness_at
from game.scenery.avatar import Casting
from game.scenery.spa_view import PLAY_DISTANCE_M, PLAY_Y, SpaView

BAND_M = thickness_at(PLAY_DISTANCE_M)
_ASIDE_M = 0.48  # the player sits this far from the middle, to leave room for one bubble
_GROWING = Course(Spot(0.3, 0.45, 0.075), Spot(0.3, 0.45, 0.19), Spot(0.32, 0.45, 0.35))
_PAIRED = Course(Spot(0.48, 0.48, 0.07), Spot(0.48, 0.48, 0.145), Spot(0.5, 0.47, 0.28))
_BLOWN = Course(Spot(-0.02, 0.41, 0.17), Spot(0.42, 0.5, 0.1), Spot(0.68, 0.34, 0.095))
_RISING = Course(Spot(-0.33, 0.18, 0.07), Spot(-0.33, 0.47, 0.085), Spot(-0.33, 0.65, 0.125))
_MOONRISE = Course(Spot(0.35, 0.26, 0.075), Spot(0.35, 0.56, 0.115), Spot(0.35, 0.53, 0.26))
_COLUMN_RADIUS_M = 0.135


class BubbleView(SpaView):
    """Draws the player, with a bubble and its target for each lane that has points to score.

    A level that is played with the eyes shut has a moon for its bubble, and a hillside at dusk for the spa.
    """

    width = 0.66

    def __init__(self, stage: Stage, level: BubbleLevel, casting: Casting) -> None:
        head_x = 0.0 if len(level.lanes) > 1 else _ASIDE_M if level.fate is Fate.RISES else -_ASIDE_M
        at_dusk = level.guided_by_sound
        super().__init__(stage, casting, head_x, place=hillside() if at_dusk else None, chair=at_dusk)
        self._stage = stage
        self._level = level
        self._dusk = Dusk(self.root) if at_dusk else None
        self._tint = GREEN if len(level.lanes) > 1 else {Fate.RISES: PEARL, Fate.FLOATS: VIOLET}.get(level.fate, BLUE)
        self._lanes = [self._lay_out(lane) for lane in level.lanes if lane.target]

    def _lay_out(self, lane: Lane) -> PlayedLane:
        """Put a lane's target, its bubble and the things that belong to them on the stage."""
        if self._dusk:
            return PlayedLane(self._level, lane, _MOONRISE, moon(self.root), self._ring(_MOONRISE.target))
        if self._level.fate is Fate.RISES:
            course = _RISING
            band = self._column(course.target)
        elif lane.side:
            # The player sees a mirror, so their left is on the left.
            course = _PAIRED.mirrored() if lane.side.sign > 0 else _PAIRED
            band = self._standing_ring(course.target)
        elif self._level.fate is Fate.FLOATS:
            course = _BLOWN
            band = self._standing_ring(course.target)
            self._put(props.tulips(), 0.2, 0.2)
        else:
            course = _GROWING
            band = self._standing_ring(course.target)
            self._put(props.basin(), course.target.x)
            self._heap_foam(course.target.x)
        return PlayedLane(self._level, lane, course, sprites.bubble(self.root, self._tint), band)

    def _put(self, prop: Mesh, x: float, behind_m: float = 0.03) -> None:
        """Stand something on the table, a little behind the bubbles."""
        sprites.shadow(self.root, x + 0.015, PLAY_Y + behind_m, 1.25 * prop.points[:, 0].max())
        Finish.SATIN.give_to(prop.at(x, PLAY_Y + behind_m, 0).node(self.root))

    def _heap_foam(self, x: float) -> None:
        """Hang the picture of the foam just before the basin. It is nearer the camera, so it is smaller and higher."""
        foam = card(self.root, props.foam())
        foam.set_pos(0.9 * x, PLAY_Y - 0.2, 0.152)
        foam.set_scale(0.2, 1, 0.05)

    def _ring(self, target: Spot) -> TargetBand:
        band = ring(self.root, 0.97 * target.radius, BAND_M)
        band.node.set_pos(target.x, PLAY_Y - 0.02, target.z)
        return band

    def _standing_ring(self, target: Spot) -> TargetBand:
        self._put(props.stand(target.z - target.radius - BAND_M / 2), target.x)
        return self._ring(target)

    def _column(self, target: Spot) -> TargetBand:
        """Stand a column of water behind the bubble, with the target across it."""
        column = props.water_column(_COLUMN_RADIUS_M, target.z + 0.13).node(self.root)
        column.set_pos(1.07 * target.x, PLAY_Y + _COLUMN_RADIUS_M + 0.03, 0)  # further away, so further out
        unlit(column)
        band = bar(self.root, 4.2 * _COLUMN_RADIUS_M, 1.3 * BAND_M)
        band.node.set_pos(target.x, PLAY_Y + 0.015, target.z)
        return band

    def _animate(self, dt: float) -> None:
        for lane in self._lanes:
            if lane.scored() and not self._dusk:
                self._let_go(lane)
            lane.animate(dt, lasting=self._dusk is not None)
        if self._dusk:
            self._dusk.advance(self._lanes[0].fullness, self._level.score, self._stage.dimmed, dt)
        super()._animate(dt)

    def _let_go(self, lane: PlayedLane) -> None:
        """Pop the bubble that has scored, or set it adrift."""
        spot = lane.orb.vanish()
        centre = np.array([spot.x, PLAY_Y, spot.z])
        if self._level.fate is Fate.FLOATS:
            self.set_adrift(centre, _BLOWN.target.radius, self._tint, rising=0.42)
        else:
            self.bursts.append(sprites.Burst(self.root, centre, spot.radius, [self._tint, palette.WHITE]))
