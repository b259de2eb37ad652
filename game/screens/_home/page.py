"""Define the base of the full-window pages at home: a title, a few spoken words, and a way back."""

from collections.abc import Callable

from assets.text import _
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.screens.parts.listing import Listing
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, TITLE, Style

BACK_WIDTH = 190
ONWARD_WIDTH = 380
MESSAGE_HEIGHT = 84


class SpokenPage(Listing):
    """This page follows the patient's preferences, unlike the forms for staff."""

    personal = True
    _leave: Callable[[], None]

    def back(self) -> None:
        if not self.busy:  # or what the work brings would be lost
            self._leave()

    def _frame(self, title: str, words: str = "", way_back: bool = True) -> Box:
        """Draw the title, the words and the Back button. Return the room between them, and set the `footer`."""
        sheet = self.sheet().inset(70, 20)
        self.caption_room = None  # the page itself shows what is said
        self.canvas.text(sheet.row(0, 70), title, TITLE, palette.INK, bold=True)
        self.canvas.text(sheet.row(72, 80), words, BODY, palette.INK)
        foot = sheet.row(-BUTTON_HEIGHT, BUTTON_HEIGHT)
        if way_back:
            self.button("back", foot.column(0, BACK_WIDTH), _("Back"), self.back, icon=Icon.BACK)
        self.footer = foot.column(BACK_WIDTH + GAP)
        top = 160 if words else 84
        return sheet.row(top, sheet.height - top - BUTTON_HEIGHT - GAP)

    def _onward(self, name: str, text: str, action: Callable[[], object], style: Style = Style.MAIN) -> None:
        """Draw a button at the right of what is left of the footer. An InputError from it becomes the message."""
        self.button(name, self.foot(ONWARD_WIDTH), text, self.attempting(action), style)

    def _lay_out_message(self, room: Box) -> None:
        self.show_message(room.row(-MESSAGE_HEIGHT, MESSAGE_HEIGHT))

    def say(self, message: str, complaining: bool = False) -> None:
        """Set the message, and say a complaint aloud too."""
        super().say(message, complaining)
        if complaining:
            self.app.voice.hush()
            self.app.voice.say(message)
