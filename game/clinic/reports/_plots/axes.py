"""Draw a chart's axes, and convert its days and values to places."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Protocol

import numpy.typing as npt

from assets.text import _, number
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette

LEAST_DAYS = 6  # the shortest span of the date axis
DATE_WIDTH = 100


class Pen(Protocol):
    """Describes what a chart can be drawn on: the screen's canvas, or a `Paper`."""

    def panel(self, box: Box, colour: Colour, rounding: float, alpha: float = 1.0) -> object: ...

    def stroke(self, line: npt.ArrayLike, width: float, colour: Colour, closed: bool = False) -> object: ...

    def text(
        self, box: Box, text: str, size: int, colour: Colour, align: Align = Align.LEFT, bold: bool = False
    ) -> object: ...


class Axes:
    """Has days along the bottom of a box, `margin` in from its sides, and values up it from tick to tick."""

    def __init__(
        self,
        pen: Pen,
        box: Box,
        days: Iterable[date],
        ticks: Sequence[float],
        margin: float = 24,
        also: Sequence[date] = (),
    ) -> None:
        """The axis spans the days in `also` too, but they are never among the `dated` ones."""
        self.pen = pen
        self.box = box
        self._days = sorted(set(days))
        self._last = max([self._days[-1], *also])
        self._first = min(self._days[0], self._last - timedelta(LEAST_DAYS), *also)
        self._ticks = ticks
        self._margin = margin

    def x(self, day: date) -> float:
        share = (day - self._first).days / (self._last - self._first).days
        return self.box.left + self._margin + (self.box.width - 2 * self._margin) * share

    def y(self, value: float) -> float:
        share = (value - self._ticks[0]) / (self._ticks[-1] - self._ticks[0])
        return self.box.bottom - self.box.height * min(max(share, 0), 1)

    def before(self, day: date) -> float:
        """Return the x half way between this day and the previous day that has a point."""
        return (self.x(day) + self.x(self._days[self._days.index(day) - 1])) / 2

    def dated(self) -> list[date]:
        """List the days whose dates are written: the latest, the first, and as many as fit between."""
        pitch = DATE_WIDTH + 4 + max(DATE_WIDTH / 2 - self._margin, 0)  # the last date may be pushed inward
        chosen = [self._days[-1]]
        first = self._days[0]
        for day in self._days[-2::-1]:
            if self.x(chosen[-1]) - self.x(day) >= pitch and (day == first or self.x(day) - self.x(first) >= pitch):
                chosen.append(day)
        return chosen[::-1]

    def draw(self) -> None:
        """Draw the grid lines with their values, and the dates."""
        self.draw_grid()
        self.draw_dates()

    def draw_grid(self) -> None:
        pen = self.pen
        box = self.box
        for tick in self._ticks:
            y = self.y(tick)
            pen.stroke([(box.left, y), (box.right, y)], 1, palette.STONE if tick else palette.SLATE)
            pen.text(Box(box.left - 52, y - 12, 46, 24), number(tick), 18, palette.SLATE, Align.RIGHT)

    def draw_dates(self) -> None:
        pen = self.pen
        box = self.box
        days = self.dated()
        if self.x(self._last) - self.x(days[-1]) > DATE_WIDTH + 4:
            days.append(self._last)
        for day in days:
            x = self.x(day)
            pen.stroke([(x, box.bottom), (x, box.bottom + 6)], 1, palette.SLATE)
            label = Box(min(x - DATE_WIDTH / 2, box.right - DATE_WIDTH + 4), box.bottom + 8, DATE_WIDTH, 24)
            pen.text(label, day.isoformat(), 18, palette.SLATE, Align.CENTRE)

    def mark_new_measure(self, first_day: date, key: Box | None) -> None:
        """Mark where an update changed the measure, since a step there is not the patient's.

        The mark's legend is drawn in `key`, if there is one.
        """
        x = self.before(first_day)
        self.pen.stroke([(x, self.box.top), (x, self.box.bottom)], 3, palette.INK)
        if key:
            self.pen.stroke([(key.left + 8, key.top + 4), (key.left + 8, key.bottom - 4)], 3, palette.INK)
            self.pen.text(key.column(24), _("Measure changed"), 18, palette.INK)
