"""Draw progress charts and activation bars, in the same way on the screen and on paper."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Protocol

import numpy as np
import numpy.typing as npt

from assets.text import _, number
from biomech.arrays import Array
from biomech.surrogate.muscles import GROUPS, Group
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.care.progress import Chart, Line

MOST_MARKS = 40  # more marks than this would hide their line
LEAST_DAYS = 6  # the shortest span of the date axis


class Pen(Protocol):
    """Describes what a chart can be drawn on: the screen's canvas, or a `Paper`."""

    def panel(self, box: Box, colour: Colour, rounding: float, alpha: float = 1.0) -> object: ...

    def stroke(self, line: npt.ArrayLike, width: float, colour: Colour, closed: bool = False) -> object: ...

    def text(
        self, box: Box, text: str, size: int, colour: Colour, align: Align = Align.LEFT, bold: bool = False
    ) -> object: ...


def draw_chart(pen: Pen, box: Box, chart: Chart) -> None:
    """Draw a chart in the box, with its title, legend, axes and noise bands."""
    title = _("{title} ({unit})").format(title=chart.title, unit=chart.unit)
    pen.text(box.row(0, 32), title, 22, palette.INK, bold=True)
    frame = box.row(70, box.height - 104).column(52, box.width - 56)
    if chart.empty:
        pen.text(frame, _("Nothing has been measured yet."), 22, palette.SLATE, Align.CENTRE)
        return
    plot = _Plot(pen, frame, chart)
    lines = [line for line in chart.lines if line.points]
    for line in lines:
        plot.band(line)
    plot.axes()
    plot.change_of_measure(box.row(32, 28).column(170 * len(lines), 190))
    for index, line in enumerate(lines):
        bars = chart.bars and not line.second
        if bars:
            plot.bars(line)
        else:
            plot.line(line)
        key = box.row(32, 28).column(170 * index, 170)
        _mark(pen, key.left + 8, key.y, line, bars)
        pen.text(key.column(24), line.name, 18, palette.INK)


def round_ticks(low: float, high: float, least_step: float = 0.0) -> list[float]:
    """Return about five evenly spaced round numbers that span `low` to `high`."""
    high = max(high, low + 0.01)
    rough_step = (high - low) / 4
    power = 10.0 ** math.floor(math.log10(rough_step))
    round_step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough_step)
    step = max(round_step, least_step)
    return [round(tick * step, 6) for tick in range(math.floor(low / step), math.ceil(high / step) + 1)]


class ActivationBars:
    """Draws a row for each group of muscles, with a bar on each side of its name."""

    def __init__(self, pen: Pen, box: Box, groups: Sequence[Group], size: int = 18) -> None:
        self._pen = pen
        self._size = size
        self._indices = [GROUPS.index(group) for group in groups]
        heading, *rows = box.rows(len(groups) + 1, 0)
        width = (box.width - 10 * size) / 2
        self.tracks = [
            [Box(left, row.y - 6, width - 40, 12) for left in (row.left + 40, row.right - width)] for row in rows
        ]
        pen.text(heading.column(0, width), _("Left"), size, palette.SLATE, Align.RIGHT)
        pen.text(heading.column(-width), _("Right"), size, palette.SLATE)
        for group, row, tracks in zip(groups, rows, self.tracks, strict=True):
            pen.text(row.inset(width + 4, 0), _(group.title), size, palette.INK, Align.CENTRE)
            for track in tracks:
                pen.panel(track, palette.MIST, 6)

    def draw(self, activations: Array) -> None:
        """Draw the bars and their percentages. `activations` is (groups, 2), for all groups, shown or not."""
        for (left, right), shares in zip(self.tracks, activations[self._indices].tolist(), strict=True):
            widths = [round(share * left.width) for share in shares]
            for bar, colour in (
                (left.column(left.width - widths[0]), palette.TEAL),
                (right.column(0, widths[1]), palette.RUST),
            ):
                if bar.width > 1:
                    self._pen.panel(bar, colour, 6)
            for x, share, align in ((left.left - 42, shares[0], Align.RIGHT), (right.right + 6, shares[1], Align.LEFT)):
                self._pen.text(Box(x, left.y - 12, 36, 24), f"{100 * share:.0f}", 18, palette.INK, align)


class _Plot:
    """Draws the inside of a chart, and converts its days and values to places in the box."""

    def __init__(self, pen: Pen, box: Box, chart: Chart) -> None:
        self._pen = pen
        self._box = box
        days = [point.day for line in chart.lines for point in line.points]
        self._days = sorted(set(days))
        self._last = max(days)
        self._first = min(min(days), self._last - timedelta(LEAST_DAYS))
        values = [0.0, 1.0, *(point.value for line in chart.lines for point in line.points)]
        values += [stretch[0].band[1] for line in chart.lines for stretch in line.stretches]
        new_measure_days = [line.stretches[-1][0].day for line in chart.lines if len(line.stretches) > 1]
        self._new_from = min(new_measure_days, default=None)
        self._ticks = round_ticks(min(values), max(values), float(chart.bars))

    def x(self, day: date) -> float:
        return self._box.left + 24 + (self._box.width - 48) * (day - self._first).days / (self._last - self._first).days

    def y(self, value: float) -> float:
        share = (value - self._ticks[0]) / (self._ticks[-1] - self._ticks[0])
        return self._box.bottom - self._box.height * min(max(share, 0), 1)

    def axes(self) -> None:
        """Draw the grid lines with their values, and as many dates as fit, starting from the latest."""
        pen = self._pen
        box = self._box
        for tick in self._ticks:
            y = self.y(tick)
            pen.stroke([(box.left, y), (box.right, y)], 1, palette.STONE if tick else palette.SLATE)
            pen.text(Box(box.left - 52, y - 12, 46, 24), number(tick), 18, palette.SLATE, Align.RIGHT)
        free_until_x = math.inf
        for day in reversed(self._days):
            label_left = min(max(self.x(day) - 50, box.left - 20), box.right - 96)
            label = Box(label_left, box.bottom + 8, 100, 24)
            if label.right + 30 < free_until_x:
                pen.stroke([(self.x(day), box.bottom), (self.x(day), box.bottom + 6)], 1, palette.SLATE)
                pen.text(label, day.isoformat(), 18, palette.SLATE, Align.CENTRE)
                free_until_x = label.left

    def band(self, line: Line) -> None:
        """Shade the noise band of the first point of each stretch, across that stretch."""
        edges = [self._box.left, *(self._before(stretch[0].day) for stretch in line.stretches[1:]), self._box.right]
        for stretch, (left, right) in zip(line.stretches, pairwise(edges), strict=True):
            low, high = map(self.y, stretch[0].band)
            if low - high > 1:
                self._pen.panel(Box(left, high, right - left, low - high), _colour(line), 0, 0.13)

    def change_of_measure(self, key: Box) -> None:
        """Mark where an update changed the measure, since a step there is not the patient's.

        The mark's legend is drawn in `key`.
        """
        if self._new_from:
            for x, box in ((self._before(self._new_from), self._box), (key.left + 8, key.inset(0, 4))):
                self._pen.stroke([(x, box.top), (x, box.bottom)], 3, palette.INK)
            self._pen.text(key.column(24), _("Measure changed"), 18, palette.INK)

    def _before(self, day: date) -> float:
        """Return the x half way between this day and the previous day that has a point."""
        return (self.x(day) + self.x(self._days[self._days.index(day) - 1])) / 2

    def line(self, line: Line) -> None:
        for stretch in line.stretches:
            places = [(self.x(point.day), self.y(point.value)) for point in stretch]
            if len(places) > 1:
                self._pen.stroke(places, 2 if line.second else 3.5, _colour(line))
            marked = places if len(line.points) <= MOST_MARKS else places[-1:]
            for x, y in marked:
                _mark(self._pen, x, y, line)

    def bars(self, line: Line) -> None:
        xs = [self.x(point.day) for point in line.points]
        width = max(min([44.0, *(0.7 * np.diff(xs))]), 1.5)
        for x, point in zip(xs, line.points, strict=True):
            if (height := self.y(0) - self.y(point.value)) > 1:
                self._pen.panel(Box(x - width / 2, self.y(point.value), width, height), palette.LAGOON, 3)


def _colour(line: Line) -> Colour:
    return palette.RUST if line.second else palette.TEAL


def _mark(pen: Pen, x: float, y: float, line: Line, bar: bool = False) -> None:
    """Draw a line's mark. It is round or square, so that the lines can be told apart with no colour."""
    if bar:
        pen.panel(Box.around(x, y, 14, 18), palette.LAGOON, 3)
    elif line.second:
        pen.panel(Box.around(x, y, 10, 10), _colour(line), 0)
    else:
        pen.panel(Box.around(x, y, 12, 12), _colour(line), 6)
