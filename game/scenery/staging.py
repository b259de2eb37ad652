"""Choose the view that shows a level."""

from collections.abc import Callable, Mapping

from engine.render.stage import Stage
from game.levels._carry_together import CarryTogether
from game.levels._kite import Kite
from game.levels._lantern_boat import LanternBoat
from game.levels._lily_net import LilyNet
from game.levels.follow_coach import FollowCoach
from game.levels.rules.balance import BalanceLevel
from game.levels.rules.bubbles import BubbleLevel
from game.levels.rules.level import Level
from game.play.likeness import NEUTRAL, Likeness
from game.scenery._lake.boat_view import BoatView
from game.scenery._lake.net_view import NetView
from game.scenery._seaside.kite_view import KiteView
from game.scenery._seaside.together_view import TogetherView
from game.scenery.avatar import Casting
from game.scenery.balance_view import BalanceView
from game.scenery.bubble_view import BubbleView
from game.scenery.coach_view import CoachView
from game.scenery.spa_view import SpaView
from game.scenery.view import View

_VIEWS: Mapping[type, Callable[..., View]] = {
    BubbleLevel: BubbleView,
    BalanceLevel: BalanceView,
    FollowCoach: CoachView,
    Kite: KiteView,
    LanternBoat: BoatView,
    LilyNet: NetView,
    CarryTogether: TogetherView,
}


def view_of(stage: Stage, level: Level, likeness: Likeness = NEUTRAL) -> View:
    """Put the view for this kind of level on the stage, and return it. An unknown kind gets the bare spa."""
    casting = Casting(likeness, level.parameters.mirror.side)
    view = next((view for kind, view in _VIEWS.items() if isinstance(level, kind)), None)
    return view(stage, level, casting) if view else SpaView(stage, casting)
