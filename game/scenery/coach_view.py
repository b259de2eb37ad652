"""Show the player at the spa's table, and beside them the coach, who has their face."""

from biomech.face_meter import Reading
from engine.easing import approach
from engine.render import sprites
from engine.render.stage import Stage
from game.levels.follow_coach import FollowCoach
from game.play.likeness import posed
from game.scenery._bubbles import props
from game.scenery._bubbles.orb import BLUE, LAG_S, Orb, Spot
from game.scenery._marks.band import ring, thickness_at
from game.scenery._marks.strain import Strain
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting
from game.scenery.spa_view import HEAD_SCALE, PLAY_DISTANCE_M, PLAY_Y, SpaView

APART_M = 0.6
# With two poses for each frame of the routine, the coach moves as often in a second as a camera shows the player.
POSES_PER_FRAME = 2
_RESTING = Spot(0.0, 0.29, 0.075)
_BEYOND = Spot(0.0, 0.62, 0.165)
_RISE_M = 0.28  # for a movement through the whole comfortable range
_OPENING_M = 0.095


class CoachView(SpaView):
    """Adds a second person, who performs the level's routine.

    Between the two, a ring rises and falls with the coach's movement, and a bubble with the player's.
    """

    width = 0.7

    def __init__(self, stage: Stage, level: FollowCoach, casting: Casting) -> None:
        super().__init__(stage, casting, -APART_M, chair=False)
        self._level = level
        self._likeness = casting.likeness
        self._score = level.score
        self._coach = seated(self.root, casting, HEAD_SCALE, chair=False, coach=True, at_table=True)
        self._seat(self._coach, APART_M)
        self._shown: tuple[float, Reading] | None = None
        self._strain = Strain(level)
        self._bubble = Orb(sprites.bubble(self.root, BLUE), _RESTING, PLAY_Y - 0.02)
        self._ring = ring(self.root, _OPENING_M, thickness_at(PLAY_DISTANCE_M))
        self._ring.node.set_pos(0, PLAY_Y, _RESTING.z)
        props.stand(_BEYOND.z + 0.06).at(0, PLAY_Y + 0.03, 0).node(self.root)

    def _animate(self, dt: float) -> None:
        super()._animate(dt)
        frame = min(round(POSES_PER_FRAME * self._level.frame) / POSES_PER_FRAME, len(self._level.routine.moves_mm))
        if self._shown is None or self._shown[0] != frame:
            self._shown = frame, posed(self._likeness, self._level.routine.landmark_moves(frame))
        self._coach.follow(self._shown[1], dt)
        self._move_ring_and_bubble(dt)
        if self._score != self._level.score:
            self._score = self._level.score
            self.celebrate()

    def _move_ring_and_bubble(self, dt: float) -> None:
        """Show the coach's effort and the player's, on the side where the two differ most."""
        level = self._level
        self._strain.advance(level.over_ceiling and not level.won, dt)
        coach = level.coach_effort
        side = max(level.reach.moving, key=lambda side: abs(level.effort[side] - coach[side]))
        ring_z = _RESTING.z + _RISE_M * max(coach.both)
        ahead = 0.0 if self._strain.stalled else level.effort[side] - coach[side]
        followed = _RESTING._replace(z=min(max(ring_z + _RISE_M * ahead, _RESTING.z), _BEYOND.z))
        self._bubble.glide(followed.toward(_BEYOND, self._strain.amount), self._strain, dt)
        self._ring.node.set_z(approach(self._ring.node.get_z(), ring_z, LAG_S, dt))
        self._ring.show(level.lanes[0].hold.progress)
