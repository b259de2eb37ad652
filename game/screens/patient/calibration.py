"""Guide the player through the calibration, and tell them what it saw and what it did not."""

from collections.abc import Callable, Sequence

from assets.text import N_, _
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from biomech.sides import Side
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.reports.wording import millimetres
from game.play.calibration import Calibration
from game.play.guide import PATIENCE_S
from game.screens._destinations import GameDestinations
from game.screens.parts.gauges import side_name
from game.screens.patient.guided import GuidedScreen
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, SMALL, TITLE, Style

READING_S = 8.0  # the time to read the ranges in, where they are shown
_PAUSE_S = 1.5
_NOT_SEEN = {
    Exercise.SMILE: N_("The camera did not see your smile."),
    Exercise.PUCKER: N_("The camera did not see your kiss."),
    Exercise.BROW: N_("The camera did not see your eyebrows rise."),
    Exercise.EYE: N_("The camera did not see your eyes close."),
    Exercise.SNARL: N_("The camera did not see your upper lip lift."),
}


class CalibrationScreen(GuidedScreen[Calibration]):
    """This screen measures the player's rest and their range in each exercise, and then calls `then`.

    A movement that was not seen is measured once more, from the seating on. If it fails again, it is added to the
    visit's `unseen`, and the screen goes on without it.
    """

    heading = N_("Getting to know your face")

    def __init__(
        self,
        route: GameDestinations,
        exercises: Sequence[Exercise],
        then: Callable[[], None],
        back: Callable[[], None],
        insist: bool = False,
    ) -> None:
        """Set up the calibration. With `insist`, it calls `back` in place of `then` if a movement is not seen."""
        super().__init__(route.app, Calibration(route.app.visit.player, exercises), back)
        self._exercises = exercises
        self._then = then
        self._insist = insist
        self._unattended = route.unattended
        self._retried = False
        self._quiet_s = 0.0

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        if not self.guide.done:
            super().feed(frame, reading)
            if self.guide.done and self._exercises:
                self.app.visit.keep_ranges(self.guide.ranges_mm)
                self.app.voice.say_instead(*self._outcome())

    def update(self, dt: float) -> None:
        self._quiet_s = self._quiet_s + dt if self.guide.done and not self.app.voice.busy else 0.0
        if self._unattended:
            self.guide.skip_seating(after_s=3 * PATIENCE_S)
        reading = self.app.visit.preferences.numbers and not self._unseen()
        waits = reading and not self._unattended
        if self.guide.done and not self._exercises:
            self._then()
        elif waits or self._quiet_s < (READING_S if reading else _PAUSE_S):
            super().update(dt)
        elif self._unseen() and not self._retried:
            self._measure(self._unseen())
        else:
            self._go_on()

    def lay_out(self) -> None:
        if self.guide.done:
            self._lay_out_outcome(self.page())
            self.source_badge()
        else:
            super().lay_out()

    def _unseen(self) -> list[Exercise]:
        """List the movements that cannot be played, apart from those that a cover hides."""
        player = self.app.visit.player
        return [exercise for exercise in self._exercises if not (player.can_play(exercise) or player._covers(exercise))]

    def _outcome(self) -> list[str]:
        """List the sentences that say how it went, and what happens next."""
        player = self.app.visit.player
        if unseen := [_(_NOT_SEEN[exercise]) for exercise in self._unseen()]:
            if self._retried:
                return [*unseen, _("That is not your fault. We will go on without it. Please tell your therapist.")]
            return [*unseen, _("More light, or sitting closer, may help. Let us try once more.")]
        if any(map(player._covers, self._exercises)):
            return [_("An eye is covered, so the games that need it will wait for another day.")]
        if any(len(player.reach(exercise).moving) < 2 for exercise in self._exercises):
            return [_("One side is too quiet for the camera today. The games will follow the other side.")]
        return [_("The games will be fitted to these movements.")]

    def _lay_out_outcome(self, page: Box) -> None:
        """Draw how it went, and a row for each movement."""
        canvas = self.canvas
        unseen = self._unseen()
        canvas.text(page.row(0, 64), _("Not seen yet") if unseen else _("Thank you"), TITLE, palette.INK, bold=True)
        canvas.text(page.row(68, 170), " ".join(self._outcome()), BODY, palette.INK)
        pitch = min(84, 244 / len(self._exercises)) if self._exercises else 0
        for index, exercise in enumerate(self._exercises):
            self._lay_out_movement(page.row(246 + pitch * index, pitch - 4), exercise)
        left, right = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("back", left, _("Back"), self.back, icon=Icon.BACK)
        self.button("again", right, _("Measure again"), lambda: self._measure(self._exercises))
        box = page.row(-2 * BUTTON_HEIGHT - GAP, BUTTON_HEIGHT)
        self.button("continue", box, _("Continue"), self._go_on, Style.MAIN, Icon.PLAY)

    def _lay_out_movement(self, box: Box, exercise: Exercise) -> None:
        """Draw whether a movement was seen, and each side's range for a player who is shown numbers."""
        player = self.app.visit.player
        canvas = self.canvas
        seen = player.can_play(exercise)
        if not (seen and self.app.visit.preferences.numbers):
            self.numbered(box, 0, _(EXERCISE_NAMES[exercise]), done=seen, missed=not seen)
            return
        canvas.panel(box, palette.MIST, 20)
        name, *cells = box.inset(18, 0).columns(3, 4)
        canvas.text(name, _(EXERCISE_NAMES[exercise]), BODY + 2, palette.INK, bold=True)
        for side, cell in zip(Side, cells, strict=True):
            range_mm = player.ranges_mm[exercise][side] if side in player.reach(exercise).moving else None
            upper, lower = cell.rows(2, 0)
            canvas.text(upper, side_name(side), SMALL, palette.SLATE, Align.CENTRE)
            canvas.text(lower, millimetres(range_mm), HEADING - 4, palette.INK, Align.CENTRE, True)

    def _go_on(self) -> None:
        unseen = self._unseen()
        self.app.visit.unseen.update(unseen)
        if unseen and self._insist:
            self.back()
        else:
            self._then()

    def _measure(self, exercises: Sequence[Exercise]) -> None:
        """Begin again with the seating and the rest, since poor light or a restless rest may have hidden a movement."""
        self._retried = True
        self.app.visit.player.meter = None
        self.app.voice.hush()
        self._follow(Calibration(self.app.visit.player, exercises))
        self.app.redraw()
