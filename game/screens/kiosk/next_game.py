"""Let the patient rest between two games, while they watch how the next is played."""

import math
from functools import partial

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic.care.prescriptions import Item
from game.screens._destinations import PracticeDestinations
from game.screens.parts.gauges import ProgressBar
from game.screens.patient.briefing import BriefingScreen
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, Style

READING_S = 15.0


class NextScreen(BriefingScreen):
    """This briefing counts down to the programme's next game, and then starts it by itself."""

    def __init__(self, practice: PracticeDestinations, item: Item, rest_s: float) -> None:
        super().__init__(practice, item.kind)
        self._play = partial(practice.play, item.id)
        self._rest_s = rest_s
        self._wait_s = max(rest_s, READING_S)
        items = self.app.visit.prescription.items
        self._place = _("Game {number} of {count}").format(number=items.index(item) + 1, count=len(items))
        self._waited_s = 0.0

    def update(self, dt: float) -> None:
        super().update(dt)
        was_resting = self._resting
        self._waited_s += dt
        if self._waited_s >= self._wait_s:
            self._play()
        elif was_resting != self._resting:
            self.app.redraw(keep_focus=False)
        else:
            self._show_clock()

    def lay_out_choices(self, box: Box) -> None:
        self._clock = self.canvas.text(box.row(8, 40), "", BODY, palette.INK, Align.CENTRE, True)
        self._bar = ProgressBar(self.canvas, box.row(58, 14))
        self._show_clock()
        if not self._resting:
            self.button(
                "start", box.row(-2 * BUTTON_HEIGHT - GAP, BUTTON_HEIGHT), _("Start"), self._play, Style.MAIN, Icon.PLAY
            )
        finish, place = box.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("finish", finish, _("Finish for now"), self.back)
        self.canvas.text(place, self._place, BODY, palette.SLATE, Align.RIGHT)

    @property
    def _resting(self) -> bool:
        return self._waited_s < self._rest_s

    def _show_clock(self) -> None:
        words = _("Let your face rest: {seconds} s") if self._resting else _("It starts in {seconds} s")
        self._clock.show(words.format(seconds=math.ceil(self._wait_s - self._waited_s)))
        self._bar.show(self._waited_s / self._wait_s)
