"""Draw progress charts and activation bars, in the same way on the screen and on paper."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.surrogate.muscles import GROUPS, Group
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.care._home.wording import place_name
from game.clinic.care.progress import Chart, Line
from game.clinic.reports._plots.axes import Axes
from game.clinic.reports._plots.axes import Pen as Pen
from game.clinic.reports._plots.sunnybrook import plot_sunnybrook

MOST_MARKS = 40  # more marks than this would hide their line
_PLACE_NAME = 28  # the height of the words above each place's plot


def draw_chart(pen: Pen, box: Box, chart: Chart) -> None:
    """Draw a chart in the box, with its title, legend, axes and noise bands.

    What was measured at home has a plot of its own below the clinic's, with the same dates and its own scale.
    """
    title = _("{title} ({unit})").format(title=chart.title, unit=chart.unit)
    pen.text(box.row(0, 32), title, 22, palette.INK, bold=True)
    frame = box.row(70, box.height - 104).column(52, box.width - 56)
    if chart.empty:
        pen.text(frame, _("Nothing has been measured yet."), 22, palette.SLATE, Align.CENTRE)
        return
    if chart.gradings:
        plot_sunnybrook(pen, box.row(32, box.height - 32), chart.gradings)
        return
    lines = [line for line in chart.lines if line.points]
    kinds = {line.second: line for line in sorted(lines, key=lambda line: line.second)}.values()
    for index, line in enumerate(kinds):
        key = box.row(32, 28).column(170 * index, 170)
        _mark(pen, key.left + 8, key.y, line, chart.bars and not line.second)
        pen.text(key.column(24), line.name, 18, palette.INK)
    measure_key: Box | None = box.row(32, 28).column(170 * len(kinds), 190)
    places = _places(chart)
    name_height = _PLACE_NAME if any(places) else 0
    for at_home, cell in zip(places, frame.rows(len(places), 10), strict=True):
        if name_height:
            name = _("At home, with another camera") if at_home else place_name(at_home)
            pen.text(cell.row(0, name_height - 2), name, 18, palette.INK, bold=True)
        plot = _Plot(pen, cell.row(name_height, cell.height - name_height), chart, at_home)
        plot.draw_lines()
        if new_measure_days := [line.stretches[-1][0].day for line in plot.lines if len(line.stretches) > 1]:
            plot.mark_new_measure(min(new_measure_days), measure_key)
            measure_key = None
    plot.draw_dates()


def _places(chart: Chart) -> list[bool]:
    """List the places that a chart has points of, as whether each is the home. The clinic comes first."""
    return sorted({line.at_home for line in chart.lines if line.points})


def round_ticks(low: float, high: float, least_step: float = 0.0, steps: int = 4) -> list[float]:
    """Return evenly spaced round numbers that span `low` to `high` in about so many `steps`."""
    high = max(high, low + 0.01)
    rough_step = (high - low) / steps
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


class _Plot(Axes):
    """Draws one place's lines, bars and bands, on axes that span their values and all of the chart's days."""

    def __init__(self, pen: Pen, box: Box, chart: Chart, at_home: bool) -> None:
        self.lines = [line for line in chart.lines if line.points and line.at_home == at_home]
        self._bars = chart.bars
        values = [0.0, 1.0, *(point.value for line in self.lines for point in line.points)]
        values += [stretch[0].band[1] for line in self.lines for stretch in line.stretches]
        ticks = round_ticks(min(values), max(values), float(chart.bars), 3 if len(_places(chart)) > 1 else 4)
        super().__init__(pen, box, (point.day for line in chart.lines for point in line.points), ticks)

    def draw_lines(self) -> None:
        """Draw the bands, the grid over them, and the lines or bars over both."""
        for line in self.lines:
            self.band(line)
        self.draw_grid()
        for line in self.lines:
            if self._bars and not line.second:
                self.bars(line)
            else:
                self.line(line)

    def band(self, line: Line) -> None:
        """Shade the noise band of the first point of each stretch, across that stretch."""
        edges = [self.box.left, *(self.before(stretch[0].day) for stretch in line.stretches[1:]), self.box.right]
        for stretch, (left, right) in zip(line.stretches, pairwise(edges), strict=True):
            low, high = map(self.y, stretch[0].band)
            if low - high > 1:
                self.pen.panel(Box(left, high, right - left, low - high), _colour(line), 0, 0.13)

    def line(self, line: Line) -> None:
        for stretch in line.stretches:
            places = [(self.x(point.day), self.y(point.value)) for point in stretch]
            if len(places) > 1:
                self.pen.stroke(places, 2 if line.second else 3.5, _colour(line))
            marked = places if len(line.points) <= MOST_MARKS else places[-1:]
            for x, y in marked:
                _mark(self.pen, x, y, line)

    def bars(self, line: Line) -> None:
        xs = [self.x(point.day) for point in line.points]
        width = max(min([44.0, *(0.7 * np.diff(xs))]), 1.5)
        for x, point in zip(xs, line.points, strict=True):
            if (height := self.y(0) - self.y(point.value)) > 1:
                self.pen.panel(Box(x - width / 2, self.y(point.value), width, height), palette.LAGOON, 3)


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
