"""Draw the cards that come and go in front of a level: a hint, a notice, the celebration and the pause menu."""

from collections.abc import Callable, Sequence

from panda3d.core import PandaNode

from assets.text import _
from engine._scene_graph import Node
from engine.ui.box import Box
from engine.ui.canvas import Align, Label
from engine.ui.icons import Icon
from game import palette
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, TITLE, Screen, Style


class Message:
    """This card is seen only while it has words."""

    def __init__(self, card: "Node[PandaNode]", label: Label) -> None:
        self._card = card
        self._label = label

    def show(self, words: str) -> None:
        self._label.show(words)
        if words:
            self._card.show()
        else:
            self._card.hide()


def hint_card(screen: Screen, box: Box) -> Message:
    """Draw the card for a hint during play."""
    canvas = screen.canvas
    with canvas.grouped() as card:
        screen.card(box, palette.BUTTER)
        Icon.EYE.draw(canvas, box.left + 40, box.y, 18, palette.INK)
        return Message(card, canvas.text(box.inset(14, 4).column(56), "", BODY + 4, palette.INK, Align.CENTRE, True))


def notice_card(screen: Screen, box: Box) -> Message:
    """Draw the card that says why the game is waiting."""
    canvas = screen.canvas
    with canvas.grouped() as card:
        inside = screen.card(box, palette.BUTTER).inset(24, 14)
        canvas.text(inside.row(-42, 42), _("The game waits for you."), BODY, palette.INK, Align.CENTRE)
        return Message(card, canvas.text(inside.row(0, 100), "", HEADING, palette.INK, Align.CENTRE, True))


def draw_medal(screen: Screen, box: Box, words: str) -> None:
    """Draw a card with a gold medal beside the words."""
    canvas = screen.canvas
    inside = screen.card(box, palette.BUTTER).inset(24, 14)
    for radius, colour in ((48, palette.INK), (43, palette.GOLD)):
        canvas.disc(inside.left + 48, box.y, radius, colour)
    Icon.CHECK.draw(canvas, inside.left + 48, box.y, 30, palette.INK)
    canvas.text(inside.column(110), words, TITLE, palette.INK, Align.CENTRE, True)


def draw_pause_menu(screen: Screen, entries: Sequence[tuple[str, str, Callable[[], None]]]) -> None:
    """Dim the window, and draw a button to continue, and one for each entry's name, words and action."""
    canvas = screen.canvas
    window = canvas.box
    canvas.panel(window.inset(-10), palette.INK, 0, alpha=0.45)
    pitch = BUTTON_HEIGHT + GAP
    menu = screen.card(Box.around(window.x, window.y, 540, 244 + len(entries) * pitch)).inset(40, 32)
    canvas.text(menu.row(0, 84), _("Paused"), TITLE, palette.INK, Align.CENTRE, True)
    screen.button("continue", menu.row(100, BUTTON_HEIGHT), _("Continue"), screen.back, Style.MAIN, Icon.PLAY)
    for number, (name, text, action) in enumerate(entries, 1):
        screen.button(name, menu.row(100 + number * pitch, BUTTON_HEIGHT), text, action)
