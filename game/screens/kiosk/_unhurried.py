"""Define the base of the screens around the garden, which go on by themselves once they have said what they show."""

from assets.text import _, ngettext
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import alerts, palette
from game.clinic.care._journey import Arrival, Journey, chapter_of, coming_after
from game.play.guide import _PRESENT
from game.scenery.avatar import Casting
from game.scenery.flower_bed import FlowerBedView
from game.screens._destinations import PracticeDestinations
from game.screens.parts.gauges import ProgressBar
from game.screens.screen import BODY, MARGIN, SMALL, Screen

AFTER_SPEECH_S = 1.5
CAPTION_HEIGHT = 96


class UnhurriedScreen(Screen):
    """This screen calls `go_on` when `wait_s` has passed and the voice has finished."""

    musical = True
    hands_free = True
    wait_s: float
    after_speech_s = AFTER_SPEECH_S
    stays = False  # true where the screen waits for a press, however long that takes

    def __init__(self, practice: PracticeDestinations) -> None:
        super().__init__(practice.app)
        self.practice = practice
        self.days = len(self.app.visit.practice_days())
        self._waited_s = 0.0
        self._silent_s = 0.0

    def go_on(self) -> None:
        """Do what follows when the wait is over: by default, sign the patient out."""
        self.practice.leave()

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.stays:
            return
        self._waited_s += dt
        self._silent_s = 0.0 if self.app.voice.busy else self._silent_s + dt
        silence = min(self._silent_s / self.after_speech_s, 1)
        self._bar.show((min(self._waited_s / self.wait_s, 1) + silence) / 2)
        if self._waited_s > self.wait_s and silence == 1:
            self.go_on()

    @property
    def _journey(self) -> Journey:
        return Journey.stored_in(self.app.visit.settings)

    def _hearing(self, sentence: str) -> bool:
        """Say whether the voice is at this sentence, with the patient there to hear it."""
        present = self.app.visit.player.reading.trouble in _PRESENT
        return present and bool(sentence) and self.app.voice.caption == sentence

    def _keep(self, journey: Journey, **changes: object) -> None:
        """Store the journey, with any changes to its fields."""
        self.app.visit.keep_settings(journey=journey.model_copy(update=changes).model_dump(mode="json"))

    def _show_garden(self) -> FlowerBedView:
        casting = Casting(self.app.visit.avatar)
        self.view = garden = FlowerBedView(self.app.stage, self.days, casting, self._journey.placed(self.days))
        return garden

    def _page(self) -> tuple[Box, Box]:
        """Draw the page, with the bar that shows the wait along its foot. Return the page's room and the stage's."""
        page = self.page()
        stage = self.canvas.box.column(2 * page.x)
        if isinstance(self.view, FlowerBedView):
            self.view.fit(stage.width / stage.height)
        if not self.stays:
            self._bar = ProgressBar(self.canvas, Box(page.left, page.bottom + 14, page.width, 8))
        self.caption_room = stage.inset(MARGIN, 8).row(-CAPTION_HEIGHT, CAPTION_HEIGHT)
        return page, stage

    def _sign(self, stage: Box, hint: str) -> None:
        """Draw the garden's sign across the sky: the days, the chapter and a hint."""
        if self.app.alerts.text:  # its strip would hide the chapter
            stage = stage.inset(0, alerts.HEIGHT - 6)
        sign = self.card(stage.inset(MARGIN, 14).row(0, 104)).inset(16, 2)
        grown = ngettext("Your garden: {count} day of practice", "Your garden: {count} days of practice", self.days)
        heading = grown.format(count=self.days) if self.days else _("Your garden")
        self.canvas.text(sign.row(2, 28), _(chapter_of(self.days)), SMALL - 2, palette.TEAL, Align.CENTRE, True)
        self.canvas.text(sign.row(26, 40), heading, BODY + 2, palette.INK, Align.CENTRE, True)
        self.canvas.text(sign.row(64, 34), hint, SMALL, palette.INK, Align.CENTRE)
        self.source_badge(stage.inset(MARGIN).row(104, 48).column(-350))

    def _foretold(self) -> str:
        """Say what practice will bring next."""
        if not self.days:
            return _("A flower grows for each day that you practise.")
        if (coming := coming_after(self.days)) is None:
            return _("Everything here has grown from your practice.")
        count = coming.day - self.days
        thing = _(coming.title) if isinstance(coming, Arrival) else _("something to choose")
        words = ngettext("After {count} more day: {thing}.", "After {count} more days: {thing}.", count)
        return words.format(count=count, thing=thing)
