"""Let the player choose how the game looks and sounds."""

from collections.abc import Callable
from functools import partial

from assets.text import N_, _
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.scenery._people.portrait_view import PortraitView
from game.scenery.avatar import Casting
from game.screens.patient._avatars import AvatarScreen
from game.screens.screen import BUTTON_HEIGHT, GAP, TITLE, Screen, Style

PREFERENCE_NAMES = {
    "large_text": N_("Large text"),
    "high_contrast": N_("High contrast"),
    "voice": N_("Voice"),
    "tone": N_("Guiding tone"),
    "music": N_("Music"),
    "numbers": N_("Numbers and clocks"),
}


class ComfortScreen(Screen):
    """This screen has a switch for each preference. A change shows at once, is said aloud, and is stored."""

    musical = True

    def __init__(self, app: App, then: Callable[[], None]) -> None:
        super().__init__(app)
        self._then = then

    def enter(self) -> None:
        self.view = PortraitView(self.app.stage, Casting(self.app.visit.avatar))
        self.app.voice.say(_("Choose how the game looks and sounds."))

    def back(self) -> None:
        self._then()

    def lay_out(self) -> None:
        page = self.page()
        visit = self.app.visit
        self.canvas.text(page.row(0, 76), _("My settings"), TITLE, palette.INK, bold=True)
        names = [name for name in PREFERENCE_NAMES if name != "numbers" or not visit.owner]
        for index, name in enumerate(names):
            chosen = getattr(visit.preferences, name)
            style, icon = (Style.CHOSEN, Icon.CHECK) if chosen else (Style.PLAIN, Icon.MINUS)
            box = page.row(92 + index * (BUTTON_HEIGHT + 10), BUTTON_HEIGHT)
            self.button(name, box, _(PREFERENCE_NAMES[name]), partial(self._switch, name, not chosen), style, icon)
        back, avatar = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("back", back, _("Back"), self.back, Style.MAIN, Icon.BACK)
        self.button("avatar", avatar, _("My look"), self._choose_avatar)

    def _choose_avatar(self) -> None:
        self.app.show(AvatarScreen(self.app, partial(self.app.show, self)))

    def _switch(self, name: str, on: bool) -> None:
        self.app.visit.keep_settings(**{name: on})
        self.app.redraw()
        self.app.voice.hush()
        self.app.voice.say(
            (_("{setting}: on.") if on else _("{setting}: off.")).format(setting=_(PREFERENCE_NAMES[name]))
        )
