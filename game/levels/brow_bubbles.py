"""Raised eyebrows lift a bubble until it pops."""

from assets.text import N_
from biomech.measures.movement import Exercise
from game.levels.rules.bubbles import BubbleLevel, Fate


class BrowBubbles(BubbleLevel):
    """Asks the player to raise their eyebrows and hold them until the bubble pops."""

    name = "brow-bubbles"
    title = N_("Rising bubbles")
    summary = N_("Lift a bubble with your eyebrows")
    how_to = (
        N_("Raise your eyebrows gently, and the bubble rises."),
        N_("Hold it at the gold bar until it pops."),
        N_("Relax completely. A new bubble will come."),
    )
    invitation = N_("Raise your eyebrows gently")
    exercise = Exercise.BROW
    fate = Fate.RISES
