"""Show the player in the bath, and beside them the coach, who has their face."""

from biomech.face_meter import Reading
from engine.render.stage import Stage
from game import palette
from game.levels.follow_coach import FollowCoach
from game.play.likeness import posed
from game.scenery.avatar import Avatar, Casting, sun_hat
from game.scenery.spa_view import HEAD_SCALE, SpaView

APART_M = 0.33
# With two poses for each frame of the routine, the coach moves as often in a second as a camera shows the player.
POSES_PER_FRAME = 2


class CoachView(SpaView):
    """Adds a second avatar to the spa, which performs the level's routine."""

    width = 0.6

    def __init__(self, stage: Stage, level: FollowCoach, casting: Casting) -> None:
        super().__init__(stage, casting, -APART_M)
        self._level = level
        self._likeness = casting.likeness
        self._score = level.score
        self._coach = Avatar(self.root, sun_hat(), palette.CORAL, HEAD_SCALE, casting)
        self._coach.node.set_pos(self.avatar.node.get_pos())
        self._coach.node.set_x(APART_M)
        self._shown: tuple[float, Reading] | None = None

    def _animate(self, dt: float) -> None:
        super()._animate(dt)
        frame = min(round(POSES_PER_FRAME * self._level.frame) / POSES_PER_FRAME, len(self._level.routine.moves_mm))
        if self._shown is None or self._shown[0] != frame:
            self._shown = frame, posed(self._likeness, self._level.routine.landmark_moves(frame))
        self._coach.follow(self._shown[1], dt)
        if self._score != self._level.score:
            self._score = self._level.score
            self.celebrate()
