"""Greet the patient at home and thank them, in their garden. Neither screen ever closes the window by itself."""

from collections.abc import Callable, Sequence
from pathlib import Path

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.calendar import now, today
from game.clinic.care._home.prompts import prompts
from game.screens._destinations import HomeDestinations
from game.screens.kiosk._choosing import ChooseScreen
from game.screens.kiosk.garden import GardenScreen, GreetingScreen, SummaryScreen
from game.screens.screen import CHIP, MARGIN, SMALL, Style

_GAP = 8
_MOST_NOTICES = 2
_NOTICE_HEIGHT = 76
_LOOK_EVERY_S = 5.0


class _HomeGarden(GardenScreen):
    """This screen adds the notices and the buttons of a home to the garden, and takes a dropped programme."""

    practice: HomeDestinations
    stays = True

    def source_badge(self, box: Box | None = None) -> None:
        super().source_badge(self.corner().row(-160, 48))  # the notices have its usual place

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        if paths:
            self.practice.open_programme(paths[0])

    def _prompts(self) -> list[str]:
        visit = self.app.visit
        return prompts(self.practice.home, visit.concerns, visit.latest_entry, now())[:_MOST_NOTICES]

    def _lay_out_notices(self, page: Box, notices: Sequence[str]) -> None:
        """Draw each notice on a yellow card, under the garden's sign."""
        stage = self.canvas.box.column(2 * page.x).inset(MARGIN, 0)
        for index, notice in enumerate(notices):
            card = self.card(stage.row(128 + index * (_NOTICE_HEIGHT + _GAP), _NOTICE_HEIGHT), palette.BUTTER)
            self.canvas.text(card.inset(16, 3), notice, SMALL, palette.INK, Align.CENTRE, True)

    def _lay_out_ways(self, page: Box) -> Box:
        """Draw the buttons that send and that close Mimique, and return the room for one more."""
        self.chip("send", page.row(-2 * CHIP - _GAP, CHIP), _("Send to my therapist"), self.practice.send)
        leave, other = page.row(-CHIP, CHIP).columns(2, _GAP)
        self.chip("leave", leave, _("Close Mimique"), self.practice.leave)
        return other


class HomeGreetingScreen(_HomeGarden, GreetingScreen):
    """This greeting begins the round by itself when Mimique has just started, and otherwise waits."""

    def __init__(self, practice: HomeDestinations, waits: bool, news: str) -> None:
        """Set up the greeting. `news` is told before the other notices."""
        super().__init__(practice, waits, again=waits)
        self._notices = [*([news] if news else []), *self._prompts()][:_MOST_NOTICES]
        self.stays = not self._starts
        self._day = today()
        self._looked_s = 0.0

    def back(self) -> None:
        """Hold back a round that was about to begin. Escape leads here from every page, so it closes nothing."""
        if not self.stays:
            self.practice.welcome()

    def update(self, dt: float) -> None:
        self._looked_s += dt
        if self._looked_s > _LOOK_EVERY_S:  # a window may be left open through a rest, or overnight
            self._looked_s = 0.0
            refusal = self.practice.refusal()
            if self._day != today() or bool(refusal) != bool(self._refusal):
                self.practice.welcome()
                return
            if refusal != self._refusal:
                self._refusal = refusal
                self.app.redraw()
        super().update(dt)

    def _invitation(self) -> str:
        return _("Click Start when you would like to practise.")

    def _lay_out_choices(self, page: Box) -> None:
        self.chip("menu", self._lay_out_ways(page), _("Menu"), self.practice.open_menu)
        self._lay_out_notices(page, self._notices)

    def _after_good_news(self, then: Callable[[], None]) -> None:
        """Call `then` at once. The assessments here are the patient's own, and no therapist has seen them."""
        then()


class HomeSummaryScreen(_HomeGarden, SummaryScreen):
    """This summary stays until the patient leaves it, unless there is something to choose for the garden."""

    def __init__(self, practice: HomeDestinations) -> None:
        super().__init__(practice)
        self._notices = self._prompts()
        self.stays = not self._gift

    def back(self) -> None:
        self.go_on()

    def go_on(self) -> None:
        if self._gift:
            self.app.show(ChooseScreen(self.practice, self._gift, self.practice.welcome))
        else:
            self.practice.welcome()

    def _lay_out_choices(self, page: Box) -> None:
        style = Style.MAIN if self._gift else Style.PLAIN
        self.chip("continue", self._lay_out_ways(page), _("Continue"), self.go_on, style)
        note = self._storage_note()
        self._lay_out_notices(page, [*([note] if note else []), *self._notices])
