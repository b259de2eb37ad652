"""Draw the week's goal as a row of flowers, of which one opens for each day of practice."""

import math

from engine.ui.box import Box
from engine.ui.canvas import Align, Canvas
from game import palette
from game.clinic.care._week import Week
from game.screens.screen import ROUNDING, SMALL

HEIGHT = 112
PITCH = 56
PETALS = 6


def draw_week(canvas: Canvas, box: Box, week: Week) -> None:
    """Draw a flower for each day that is done and an empty ring for each that is still to come, with the words."""
    canvas.panel(box, palette.BUTTER if week.met else palette.MIST, ROUNDING)
    count = week.goal if week.within_reach else week.done
    y = box.top + 33
    for index in range(count):
        x = box.x + PITCH * (index - (count - 1) / 2)
        if index < week.done:
            for petal in range(PETALS):
                angle = math.tau * petal / PETALS
                canvas.disc(x + 15 * math.sin(angle), y + 15 * math.cos(angle), 9, palette.TEAL)
            canvas.disc(x, y, 10, palette.GOLD)
        else:
            canvas.stroke(Box.around(x, y, 32, 32).outline(16), 4, palette.SLATE, closed=True)
    words = box.row(60, HEIGHT - 62) if count else box
    canvas.text(words.inset(12, 0), week.sentence, SMALL, palette.INK, Align.CENTRE, True)
