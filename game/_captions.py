"""Write what the voice says, for a player who cannot hear it."""

from engine.ui.box import Box
from engine.ui.canvas import Align, Canvas
from game import palette

TYPE_SIZE = 30


class Captions:
    """Draws the voice's sentence on a dark strip, unless the screen already shows the same words."""

    def __init__(self, canvas: Canvas) -> None:
        self.shown = ""
        self._canvas = canvas
        self._room: Box | None = None
        self._sentence = ""

    def lay_out(self, room: Box | None) -> None:
        """Begin again on a canvas that has just been drawn. With no `room`, the screen has no captions."""
        self._room = room
        self._group = self._canvas.group()
        self._sentence = self.shown = ""

    def show(self, sentence: str) -> None:
        """Write a sentence in place of the last. An empty one clears the strip."""
        if sentence == self._sentence or self._room is None:
            return
        self._sentence = sentence
        canvas = self._canvas
        words = sentence.rstrip(".!")
        written = any(words in label.text and not label.node.is_hidden() for label in canvas.labels)
        self.shown = "" if written else sentence
        with canvas.redrawn(self._group):
            if self.shown:
                behind = canvas.group()
                label = canvas.text(self._room.inset(20, 4), sentence, TYPE_SIZE, palette.WHITE, Align.CENTRE, True)
                width, height = label.extent
                strip = Box.around(self._room.x, self._room.y, width + 40, height + 12)
                canvas.panel(strip, palette.INK, 16).reparent_to(behind)
