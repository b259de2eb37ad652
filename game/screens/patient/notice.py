"""Tell the player kindly why a game cannot be played."""

from collections.abc import Callable

from assets.text import _
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.scenery.avatar import Casting
from game.scenery.spa_view import SpaView
from game.screens.screen import BUTTON_HEIGHT, HEADING, Screen, Style


class NoticeScreen(Screen):
    """This screen shows a message with a Back button, which calls `then`. It also says the message."""

    def __init__(self, app: App, words: str, then: Callable[[], None], unattended: bool = False) -> None:
        """Set up the notice. If it is `unattended`, it goes on by itself once it has been said."""
        super().__init__(app)
        self._words = words
        self._then = then
        self._unattended = unattended

    def enter(self) -> None:
        self.view = SpaView(self.app.stage, Casting(self.app.visit.avatar))
        self.app.voice.say(self._words)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._unattended and not (self.app.voice.busy or self.app.voice.caption):
            self._then()

    def back(self) -> None:
        self._then()

    def lay_out(self) -> None:
        page = self.page()
        self.canvas.text(page.row(100, 320), self._words, HEADING + 4, palette.INK, bold=True)
        self.button("back", page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT), _("Back"), self.back, Style.MAIN, Icon.BACK)
