"""List what a patient at home can do besides practising."""

from collections.abc import Callable, Sequence
from pathlib import Path

from assets.text import _
from engine.ui.icons import Icon
from game import palette
from game.clinic.calendar import now
from game.clinic.care._journey import GIFTS
from game.clinic.people.typed_dates import _in_words
from game.screens._destinations import HomeDestinations
from game.screens.kiosk._unhurried import UnhurriedScreen
from game.screens.screen import BUTTON_HEIGHT, SMALL, TITLE, Style

_ROW_HEIGHT = 60
_GAP = 8


class MenuScreen(UnhurriedScreen):
    """This screen says how long the programme lasts, above a button for each thing that there is to do."""

    practice: HomeDestinations
    stays = True

    def enter(self) -> None:
        self._show_garden()
        self.app.voice.say(self._term(), *(words for _name, words, _action in self._entries()))

    def back(self) -> None:
        self.practice.welcome()

    def lay_out(self) -> None:
        page, stage = self._page()
        self._sign(stage, self._foretold())
        self.canvas.text(page.row(0, 64).inset(0, -4), _("Menu"), TITLE, palette.INK, bold=True)
        self.canvas.text(page.row(68, 76), self._term(), SMALL + 2, palette.INK)
        for index, (name, words, action) in enumerate(self._entries()):
            self.button(name, page.row(156 + index * (_ROW_HEIGHT + _GAP), _ROW_HEIGHT), words, action)
        self.button("back", page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT), _("Back"), self.back, Style.MAIN, Icon.BACK)

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        if paths:
            self.practice.open_programme(paths[0])

    def _entries(self) -> list[tuple[str, str, Callable[[], None]]]:
        """List each button's name, its words and its action."""
        practice = self.practice
        return [
            ("programme", _("Open a new programme"), lambda: practice.open_programme(None)),
            ("reminders", _("Reminders"), practice.set_reminders),
            ("settings", _("My settings"), practice.personalise),
            *([("garden", _("My garden"), practice.arrange_garden)] if self.days >= GIFTS[0].day else []),
            ("learn", _("About the face"), practice.learn),
            ("set up", _("Camera and sound"), practice.set_up_camera),
        ]

    def _term(self) -> str:
        home = self.practice.home
        words = _("Your programme ended on {date}.") if home.lapsed(now()) else _("Your programme lasts until {date}.")
        return words.format(date=_in_words(home.terms.last_day))
