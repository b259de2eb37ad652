"""Choose the view that shows a level."""

from engine.render.stage import Stage
from game.levels.follow_coach import FollowCoach
from game.levels.rules.balance import BalanceLevel
from game.levels.rules.bubbles import BubbleLevel
from game.levels.rules.level import Level
from game.play.likeness import NEUTRAL, Likeness
from game.scenery.avatar import Casting
from game.scenery.balance_view import BalanceView
from game.scenery.bubble_view import BubbleView
from game.scenery.coach_view import CoachView
from game.scenery.spa_view import SpaView
from game.scenery.view import View


def view_of(stage: Stage, level: Level, likeness: Likeness = NEUTRAL) -> View:
    """Put the view for this kind of level on the stage, and return it. An unknown kind gets the bare spa."""
    casting = Casting(likeness, level.parameters.mirror.side)
    if isinstance(level, BalanceLevel):
        return BalanceView(stage, level, casting)
    if isinstance(level, FollowCoach):
        return CoachView(stage, level, casting)
    return BubbleView(stage, level, casting) if isinstance(level, BubbleLevel) else SpaView(stage, casting)
