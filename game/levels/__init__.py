"""Register the levels, in the order that the browser shows them."""

from assets.text import _
from biomech.errors import InputError, unknown_name
from game._exercise_names import EXERCISE_NAMES as EXERCISE_NAMES
from game.levels import (
    _carry_together,
    _kite,
    _lantern_boat,
    _lily_net,
    balance_balls,
    balance_lift,
    balance_weight,
    brow_bubbles,
    eye_bubbles,
    follow_coach,
    kiss_bubbles,
    side_bubbles,
    smile_bubbles,
)
from game.levels.rules.level import Level

LEVELS: tuple[type[Level], ...] = (
    smile_bubbles.SmileBubbles,
    side_bubbles.SideBubbles,
    kiss_bubbles.KissBubbles,
    balance_balls.BalanceBalls,
    balance_weight.BalanceWeight,
    balance_lift.BalanceLift,
    brow_bubbles.BrowBubbles,
    eye_bubbles.EyeBubbles,
    follow_coach.FollowCoach,
    _kite.Kite,
    _lantern_boat.LanternBoat,
    _lily_net.LilyNet,
    _carry_together.CarryTogether,
)


def level_named(name: str) -> type[Level]:
    """Return the level's class for a name such as "smile-bubbles". An unknown name raises InputError."""
    levels = {level.name: level for level in LEVELS}
    if name not in levels:
        raise InputError(unknown_name(_("Unknown level “{name}”."), name, list(levels)))
    return levels[name]
