"""Say and show a guided step, which needs no calibration and no touch, and gives no score."""

import math
from collections.abc import Callable
from functools import partial

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.clinic.care._guided_steps import Outcome, StepKind
from game.clinic.care._walkthrough import Walkthrough
from game.play.guide import _PRESENT, TROUBLE_ADVICE
from game.scenery._guided.step_view import step_view
from game.screens._destinations import PracticeDestinations
from game.screens.kiosk._pictograms import PICTURES, draw_pictogram
from game.screens.parts.gauges import ProgressBar
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, Screen


class StepScreen(Screen):
    """This screen shows a walkthrough, whoever is watching, and calls `then` when it is over."""

    hands_free = True

    def __init__(self, app: App, walkthrough: Walkthrough, then: Callable[[], None]) -> None:
        super().__init__(app)
        self.walkthrough = walkthrough
        self.musical = walkthrough.step.kind is not StepKind.EYE_CARE
        self._then = then

    def enter(self) -> None:
        self.view = step_view(self.app.stage, self.walkthrough, self.app.visit.avatar)
        self._shown = self._state()
        self.app.voice.say("" if self.walkthrough.index else self.walkthrough.step.kind.label, self._words())

    def back(self) -> None:
        self._then()

    def follow_face(self, dt: float) -> None:
        """Leave the head to the view, since here it shows the player what to do."""

    def update(self, dt: float) -> None:
        walkthrough = self.walkthrough
        walkthrough.advance(dt, self._seen(), self.app.voice.busy)
        if walkthrough.outcome:
            self._then()
            return
        if not walkthrough.waiting:
            self.app.idle_s = 0.0  # following a step is being busy at the kiosk, though nothing is touched
        if self._state() != self._shown:
            self._shown = self._state()
            if walkthrough.passage.spoken or walkthrough.waiting:
                self.app.voice.say_instead(self._words())
            self.app.redraw()
        super().update(dt)
        self._show_progress()

    def lay_out(self) -> None:
        page = self.page()
        canvas = self.canvas
        walkthrough = self.walkthrough
        numbers = self.app.visit.preferences.numbers
        title = page.row(0, 56).column(0, page.width - 100 * numbers)
        canvas.text(title, walkthrough.step.kind.label, HEADING, palette.TEAL, bold=True)
        self._clock = canvas.text(page.row(0, 56).column(-100), "", BODY, palette.SLATE, Align.RIGHT)
        self._bar = ProgressBar(canvas, page.row(62, 12))
        self._show_progress()
        room = page.row(88, page.height - 88 - 2 * (BUTTON_HEIGHT + GAP))
        if walkthrough.passage.focus in PICTURES and not walkthrough.waiting:
            draw_pictogram(canvas, room.row(-140, 136), walkthrough.passage.focus)
            room = room.row(0, room.height - 144)
        canvas.text(room, self._words(), HEADING + 4, palette.INK, bold=True)
        self._lay_out_choices(*page.row(-2 * BUTTON_HEIGHT - GAP, 2 * BUTTON_HEIGHT + GAP).rows(2, GAP))

    def _lay_out_choices(self, upper: Box, lower: Box) -> None:
        self.button("stop", lower, _("End the preview"), self.back)

    def _seen(self) -> bool:
        return True

    def _state(self) -> tuple[int, bool]:
        return self.walkthrough.index, self.walkthrough.waiting

    def _words(self) -> str:
        """Return the present instruction, or why the step is waiting."""
        trouble = self.app.visit.player.reading.trouble
        return _(TROUBLE_ADVICE[trouble] if trouble and self.walkthrough.waiting else self.walkthrough.passage.words)

    def _show_progress(self) -> None:
        self._bar.show(self.walkthrough.progress)
        if self.app.visit.preferences.numbers:
            self._clock.show("{}:{:02}".format(*divmod(math.ceil(self.walkthrough.remaining_s), 60)))


class PatientStepScreen(StepScreen):
    """This screen leads a patient through a step. It waits while they are away, and lets them skip it or stop."""

    def __init__(self, practice: PracticeDestinations, walkthrough: Walkthrough, then: Callable[[], None]) -> None:
        super().__init__(practice.app, walkthrough, then)
        self._practice = practice
        self.suspended = False  # true if the screen is left only for a moment, so its step must not end

    def exit(self) -> None:
        if not self.suspended:
            self.walkthrough.finish(Outcome.LEFT)

    def back(self) -> None:
        self._practice.browse()

    def _lay_out_choices(self, upper: Box, lower: Box) -> None:
        self.button("check-in", upper, _("Pain, tired or sore eye"), self._practice.check_in, icon=Icon.ALERT)
        skip, finish = lower.columns(2, GAP)
        self.button("skip", skip, _("Skip this one"), partial(self.walkthrough.finish, Outcome.SKIPPED))
        self.button("finish", finish, _("Finish for now"), self.back)
        self.source_badge()

    def _seen(self) -> bool:
        return self.app.visit.player.reading.trouble in _PRESENT
