"""Guide the player through the calibration, and show the ranges that it measured."""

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

READING_S = 8.0


class CalibrationScreen(GuidedScreen[Calibration]):
    """This screen measures the player's rest and their range in each exercise, and then calls `then`."""

    heading = N_("Getting to know your face")

    def __init__(
        self,
        route: GameDestinations,
        exercises: Sequence[Exercise],
        then: Callable[[], None],
        back: Callable[[], None],
        insist: bool = False,
    ) -> None:
        """Set up the calibration. With `insist`, it does not go on unless every exercise can be played."""
        super().__init__(route.app, Calibration(route.app.visit.player, exercises), back)
        self._exercises = exercises
        self._then = then
        self._insist = insist
        self._unattended = route.unattended
        self._done_s = 0.0

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        if not self.guide.done:
            super().feed(frame, reading)
            if self.guide.done:
                self.app.visit.keep_ranges(self.guide.ranges_mm)

    def update(self, dt: float) -> None:
        self._done_s = self._done_s + dt if self.guide.done and self._unattended else 0.0
        if self._unattended:
            self.guide.skip_seating(after_s=3 * PATIENCE_S)
        if self.guide.done and (not self._exercises or (self._done_s > READING_S and self._may_go_on())):
            self._then()
        else:
            super().update(dt)

    def lay_out(self) -> None:
        if self.guide.done:
            self._lay_out_ranges(self.page())
            self.source_badge()
        else:
            super().lay_out()

    def _lay_out_ranges(self, page: Box) -> None:
        """Draw each exercise's range on each side, with a note if a side's movement could not be seen."""
        player = self.app.visit.player
        canvas = self.canvas
        playable = [player.can_play(exercise) for exercise in self._exercises]
        canvas.text(page.row(0, 64), _("Thank you"), TITLE, palette.INK, bold=True)
        canvas.text(page.row(68, 70), _("The games will ask for no more than these movements."), BODY, palette.SLATE)
        pitch = min(112, 280 / len(self._exercises)) if self._exercises else 0
        for index, exercise in enumerate(self._exercises):
            box = page.row(146 + pitch * index, pitch - 8)
            canvas.panel(box, palette.MIST, 20)
            name, *cells = Box.around(box.x, box.y, box.width - 36, 62).columns(3, 4)
            canvas.text(name, _(EXERCISE_NAMES[exercise]), BODY + 2, palette.INK, bold=True)
            for side, cell in zip(Side, cells, strict=True):
                range_mm = player.ranges_mm[exercise][side] if side in player.reach(exercise).moving else None
                canvas.text(cell.row(0, 26), side_name(side), SMALL, palette.SLATE, Align.CENTRE)
                canvas.text(cell.row(24, 38), millimetres(range_mm), HEADING - 4, palette.INK, Align.CENTRE, True)
        if any(len(player.reach(exercise).moving) < 2 for exercise in self._exercises):
            note = (
                _("A dash is a movement too small for the camera today. The games will follow the other side.")
                if all(playable)
                else _("The camera could not see a movement. More light, or sitting closer, may help.")
            )
            if any(map(player._covers, self._exercises)):
                note = _("An eye is covered, so the games that need it will wait for another day.")
            canvas.text(page.row(422, 72), note, SMALL + 2, palette.INK)
        left, right = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("back", left, _("Back"), self.back, icon=Icon.BACK)
        self.button("again", right, _("Measure again"), self._again)
        if self._may_go_on():
            box = page.row(-2 * BUTTON_HEIGHT - GAP, BUTTON_HEIGHT)
            self.button("continue", box, _("Continue"), self._then, Style.MAIN, Icon.PLAY)

    def _may_go_on(self) -> bool:
        """Say whether enough of the exercises can be played. One that a cover hides does not hold the player up."""
        player = self.app.visit.player
        playable = [player.can_play(exercise) for exercise in self._exercises if not player._covers(exercise)]
        if not playable:
            return True
        return all(playable) if self._insist else any(playable)

    def _again(self) -> None:
        self.app.visit.player.meter = None
        self.guide = Calibration(self.app.visit.player, self._exercises)
        self.app.redraw()
