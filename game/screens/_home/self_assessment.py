"""Offer the patient at home their weekly self-assessment, and thank them for it. They are shown no grade."""

from collections.abc import Callable

from assets.text import _
from engine.ui.icons import Icon
from game import palette
from game.screens._destinations import HomeDestinations
from game.screens.kiosk._choosing import TO_ADMIRE_S, QuestionScreen
from game.screens.screen import BODY, BUTTON_HEIGHT, Style


class OfferScreen(QuestionScreen):
    """This screen calls `accept` if the patient agrees. If they decline, or only wait, it calls `then`."""

    def __init__(self, practice: HomeDestinations, accept: Callable[[], None], then: Callable[[], None]) -> None:
        super().__init__(practice, then)
        self._accept = accept

    def enter(self) -> None:
        self._show_garden()
        self.app.voice.say(*self._words(), _("Click Start, or wait and we will go on without it."))

    def lay_out(self) -> None:
        question, *sentences = self._words()
        room, _stage = self._ask(question, _("Not today"))
        self.canvas.text(room.row(0, room.height - BUTTON_HEIGHT - 8), "\n".join(sentences), BODY, palette.INK)
        self.button("assess", room.row(-BUTTON_HEIGHT, BUTTON_HEIGHT), _("Start"), self._accept, Style.MAIN, Icon.PLAY)

    def _words(self) -> list[str]:
        return [
            _("Shall we do this week's self-assessment?"),
            _("You make five gentle movements, in about a minute. It shows your therapist how your face is doing."),
            _("There is no mark, and no picture is kept."),
        ]


class ThanksScreen(QuestionScreen):
    """This screen says where the self-assessment goes, and then calls `then`."""

    wait_s = after_speech_s = TO_ADMIRE_S

    def enter(self) -> None:
        self._show_garden()
        self.app.voice.say(self._words())

    def lay_out(self) -> None:
        room, _stage = self._ask(_("Thank you"), _("Continue"))
        self.canvas.text(room.row(0, 200), self._words(), BODY, palette.INK)

    def _words(self) -> str:
        return _("Your self-assessment will go to your therapist in the next file that you send.")
