"""A smile grows a bubble until it pops."""

from assets.text import N_
from game.levels.rules.bubbles import BubbleLevel


class SmileBubbles(BubbleLevel):
    """Asks the player to hold a gentle smile until the bubble pops."""

    name = "smile-bubbles"
    title = N_("Smile bubbles")
    summary = N_("Grow a bubble with a gentle smile")
    how_to = (
        N_("Smile gently, and the bubble grows."),
        N_("When it fills the gold ring, hold still until it pops."),
        N_("Relax completely. A new bubble will come."),
    )
