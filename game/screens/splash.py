"""Show a message before the game has loaded, or when it cannot load. This module imports next to nothing."""

from assets.text import _
from engine.host import Host
from engine.ui.box import Box
from engine.ui.canvas import Align, Canvas
from game import palette


def show_splash(host: Host, words: str, seconds: float = 0.0) -> None:
    """Draw the game's name above `words`, and wait for `seconds`. The picture stays until something else is drawn."""
    canvas = Canvas(host)
    window = canvas.box
    canvas.panel(window.inset(-10), palette.CREAM, 0)
    canvas.text(Box.around(window.x, window.y - 90, 800, 110), _("Mimique"), 84, palette.TEAL, Align.CENTRE, True)
    canvas.text(Box.around(window.x, window.y + 80, 1000, 200), words, 30, palette.INK, Align.CENTRE)
    host.step(0.0)
    while seconds > 0 and host.running:
        seconds -= host.step()
    canvas.root.remove_node()
