"""Show which muscles are working now, on each side."""

from collections.abc import Sequence
from typing import Self

from assets.text import _
from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from biomech.surrogate.muscles import GROUP_NAMES, GROUPS, LEADING, Group
from engine.ui.box import Box
from engine.ui.canvas import Align, Canvas
from game import palette
from game.clinic.reports.charts import ActivationBars

REDRAW_S = 0.1


class LiveBars:
    """These bars show the estimated activation of muscle groups. A screen uses them in the same way as a `Graph`."""

    def __init__(self, groups: Sequence[Group] = GROUPS) -> None:
        self._groups = groups
        self._reading = Reading(0.0)
        self._age_s = REDRAW_S

    @classmethod
    def around(cls, exercise: Exercise) -> Self:
        """Return bars for the exercise's own muscles, and for those that tend to move along with them."""
        names = dict.fromkeys(
            [LEADING[exercise], "oculi_palpebral", "zygomaticus", "lip_depressors", "orbicularis_oris"]
        )
        return cls([GROUPS[GROUP_NAMES.index(name)] for name in names][:4])

    def add(self, reading: Reading, _rest_mm: Array) -> None:
        """Keep the latest reading, for `update` to draw."""
        self._reading = reading

    def lay_out(self, canvas: Canvas, box: Box) -> None:
        """Draw everything but the bars themselves, which `update` draws."""
        box = box.inset(10, 8)
        self._canvas = canvas
        self._bars = ActivationBars(canvas, box, self._groups, 20)
        heading = box.row(0, box.height / (len(self._groups) + 1))
        canvas.text(heading, _("%, estimated"), 18, palette.SLATE, Align.CENTRE)
        self._drawn = canvas.group()
        self._age_s = REDRAW_S

    def update(self, dt: float) -> None:
        """Draw the bars again, at most once every `REDRAW_S`."""
        self._age_s += dt
        if self._age_s >= REDRAW_S:
            self._age_s = 0.0
            with self._canvas.redrawn(self._drawn):
                if muscles := self._reading.muscles:
                    self._bars.draw(muscles.activations)
