"""Offer the patient one tap for pain, tiredness or a sore eye, and tell them what to do about it."""

from collections.abc import Callable, Sequence
from functools import partial

from assets.text import N_, _
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.clinic.care._concerns import ConcernKind
from game.screens.kiosk._pictograms import draw_pictogram
from game.screens.parts.gauges import ProgressBar
from game.screens.patient._home_wording import as_said_here
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, ROUNDING, TITLE, Screen, Style

OFFER_S = 4.0  # the silence in which a patient who did not ask for the pictures may touch one
ASKED_FOR_S = 20.0
READING_S = 8.0
REST_S = 60.0

OFFERED = {
    ConcernKind.PAIN: N_("I have pain"),
    ConcernKind.TIREDNESS: N_("I am tired"),
    ConcernKind.SORE_EYE: N_("My eye is sore, red or will not close"),
}
_NOBODY_CALLED = N_("This screen calls nobody. Your therapist will only see a note later.")
_MEANWHILE = N_("Meanwhile, keep using any drops, ointment and tape that you were given.")
_URGENT = N_("If the eye is red and painful, or your sight has changed, get medical help at once.")
# The first sentence of each is its heading. The guidance behind them is listed in docs/care.md.
ADVICE = {
    ConcernKind.PAIN: (
        N_("Let us stop here."),
        N_("You were right to say so. Practice should never hurt."),
        N_("If the pain is new or does not go away, contact your clinic. If it is severe, get medical help at once."),
        _NOBODY_CALLED,
    ),
    ConcernKind.TIREDNESS: (
        N_("Let us rest for a minute."),
        N_("Sit back, and let your face go soft. Then we will go on."),
        N_("If you would rather stop, touch the button at the bottom left. What you have done is kept."),
    ),
    ConcernKind.SORE_EYE: (N_("Please contact your clinic today."), _URGENT, _MEANWHILE, _NOBODY_CALLED),
    ConcernKind.OPEN_EYE: (
        N_("Please contact your clinic about your eye."),
        N_("It seems not to close fully, so it may dry out."),
        _MEANWHILE,
        _URGENT,
        _NOBODY_CALLED,
    ),
}


class _PassingScreen(Screen):
    """This screen says its sentences, waits in silence for `wait_s`, and then calls `then`."""

    hands_free = True

    def __init__(self, app: App, sentences: Sequence[str], wait_s: float, then: Callable[[], None]) -> None:
        super().__init__(app)
        self._sentences = sentences
        self._wait_s = wait_s
        self._then = then
        self._quiet_s = 0.0

    def enter(self) -> None:
        self.app.voice.say(*self._sentences)

    def back(self) -> None:
        self._then()

    def update(self, dt: float) -> None:
        self._quiet_s += 0.0 if self.app.voice.busy else dt
        self._bar.show(min(self._quiet_s / self._wait_s, 1.0))
        if self._quiet_s > self._wait_s:
            self._then()

    def _frame(self, title: str, onward: str) -> tuple[Box, Box]:
        """Draw the title, the bar and the button that goes on. Return the room between, and that beside the button."""
        sheet = self.sheet().inset(24, 8)
        self.canvas.text(sheet.row(0, 84), title, TITLE, palette.INK, Align.CENTRE, True)
        self._bar = ProgressBar(self.canvas, sheet.row(-BUTTON_HEIGHT - GAP - 8, 8))
        foot = sheet.row(-BUTTON_HEIGHT, BUTTON_HEIGHT)
        self.button("continue", foot.column(-380), onward, self._then, Style.MAIN, Icon.PLAY)
        return sheet.row(96, sheet.height - 96 - BUTTON_HEIGHT - 2 * GAP - 8), foot.column(0, foot.width - 380 - GAP)


class CheckInScreen(_PassingScreen):
    """This screen shows three large pictures, and calls `report` with the one that is touched, or else `then`."""

    def __init__(
        self, app: App, report: Callable[[ConcernKind], None], then: Callable[[], None], asked_for: bool
    ) -> None:
        pictures = N_("For pain, touch the left picture. For tiredness, the middle one. For your eye, the right one.")
        sentences = [as_said_here(app.visit, pictures), _("If all is well, just wait.")]
        super().__init__(app, sentences, ASKED_FOR_S if asked_for else OFFER_S, then)
        self._report = report

    def lay_out(self) -> None:
        canvas = self.canvas
        room, foot = self._frame(_("How do you feel?"), _("All is well"))
        self.caption_room = room.row(-96, 104)
        for (kind, words), box in zip(OFFERED.items(), room.row(0, room.height - 100).columns(3, 24), strict=True):
            self.card(box, palette.WHITE)
            canvas.stroke(box.inset(2).outline(ROUNDING), 4, palette.INK, closed=True)
            draw_pictogram(canvas, box.row(22, box.height - 138), kind)
            canvas.text(box.row(-112, 104).inset(16, 0), _(words), HEADING, palette.INK, Align.CENTRE, True)
            self.pressable(kind, box, partial(self._report, kind))
        canvas.text(foot, as_said_here(self.app.visit, _NOBODY_CALLED), BODY - 2, palette.SLATE)


class AdviceScreen(_PassingScreen):
    """This screen says what to do about a concern, and then calls `then`. With `stop`, it offers to stop instead."""

    def __init__(
        self, app: App, kind: ConcernKind, then: Callable[[], None], stop: Callable[[], None] | None = None
    ) -> None:
        resting = kind is ConcernKind.TIREDNESS
        sentences = [as_said_here(app.visit, sentence) for sentence in ADVICE[kind]]
        super().__init__(app, sentences, REST_S if resting else READING_S, then)
        self.musical = resting
        self._kind = kind
        self._stop = stop

    def lay_out(self) -> None:
        heading, *sentences = self._sentences
        room, foot = self._frame(heading, _("Continue") if self._stop else _("Finish for now"))
        draw_pictogram(self.canvas, room.column(0, 300), self._kind)
        for sentence, row in zip(sentences, room.column(340).rows(len(sentences), 4), strict=True):
            self.canvas.text(row, sentence, HEADING - 2, palette.INK)
        if self._stop:
            self.button("finish", foot.column(0, 380), _("Finish for now"), self._stop)
