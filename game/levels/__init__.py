"""The levels, in the order that the browser shows them."""

from assets.text import N_, _
from biomech.errors import InputError, unknown_name
from biomech.measures.movement import Exercise
from game.levels import (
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
)
EXERCISE_NAMES = {
    Exercise.SMILE: N_("Smile"),
    Exercise.PUCKER: N_("Kiss"),
    Exercise.BROW: N_("Eyebrows"),
    Exercise.EYE: N_("Eyes"),
    Exercise.SNARL: N_("Snarl"),
}


def level_named(name: str) -> type[Level]:
    levels = {level.name: level for level in LEVELS}
    if name not in levels:
        raise InputError(unknown_name(_("Unknown level “{name}”."), name, list(levels)))
    return levels[name]
