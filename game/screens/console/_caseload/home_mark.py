"""Mark a cell of a table as being about the patient's home, in one way throughout the console."""

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Canvas
from game import palette
from game.screens.screen import SMALL

_HOUSE = ((-5, 6), (-5, -1), (0, -6), (5, -1), (5, 6))


def marked(canvas: Canvas, cell: Box, at_home: bool) -> Box:
    """If a cell is about the home, draw a house and “At home” in its lower half. Return the room for its own text."""
    if not at_home:
        return cell
    mark = Box(cell.left, cell.y + 2, cell.width, 24)
    canvas.stroke([(mark.left + 7 + x, mark.y + y) for x, y in _HOUSE], 1.8, palette.TEAL, closed=True)
    canvas.text(mark.column(20), _("At home"), SMALL - 4, palette.TEAL)
    return Box(cell.left, cell.y - 25, cell.width, 28)
