"""Plot the last few seconds of one signal, for the left and the right side."""

from collections import deque

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.face_meter import Reading
from engine.ui.box import Box
from engine.ui.canvas import Align, Canvas
from game import palette
from game.lab.signals import Signal
from game.screens.screen import SMALL

WINDOW_S = 8.0
REDRAW_S = 0.1
STYLES = ((palette.TEAL, 5.0), (palette.RUST, 2.5))  # left and right differ in line width as well as colour


class Graph:
    """A graph keeps a signal's recent values, and draws them as lines with the latest values beside them."""

    def __init__(self, signal: Signal) -> None:
        self.signal = signal
        self._history: deque[tuple[float, tuple[float, ...] | None]] = deque()
        self._age_s = REDRAW_S

    def add(self, reading: Reading, rest_mm: Array) -> None:
        """Add the signal's value in a reading, measured from `rest_mm`, and forget those older than `WINDOW_S`."""
        history = self._history
        if history and reading.time_s == history[-1][0]:
            return
        while history and history[-1][0] > reading.time_s:  # a replay has gone back
            history.pop()
        history.append((reading.time_s, self.signal.of(reading, rest_mm)))
        while history[0][0] < reading.time_s - WINDOW_S:
            history.popleft()

    def lay_out(self, canvas: Canvas, box: Box) -> None:
        """Draw the title, the axis and the key. `update` draws the lines."""
        inside = box.inset(18, 10)
        self._canvas = canvas
        self._plot = inside.row(40, inside.height - 44).column(54, inside.width - 54 - 170)
        self._age_s = REDRAW_S
        canvas.text(inside.row(0, 32), self.signal.title(), SMALL + 2, palette.INK, bold=True)
        canvas.panel(self._plot, palette.MIST, 8)
        axis = Box(inside.left, self._plot.top, 48, self._plot.height)
        self._limits = [canvas.text(axis.row(top, 24), "", SMALL - 4, palette.SLATE, Align.RIGHT) for top in (0, -24)]
        rows = Box(self._plot.right + 12, self._plot.top, 162, self._plot.height).rows(2, 0)
        self._keys = [
            canvas.stroke([(row.left, row.y), (row.left + 20, row.y)], width, colour)
            for row, (colour, width) in zip(rows, STYLES, strict=True)
        ]
        self._readouts = [canvas.text(row.column(26), "", SMALL - 2, palette.INK) for row in rows]
        self._lines = canvas.group()

    def update(self, dt: float) -> None:
        """Draw the lines and their readouts again, at most once every `REDRAW_S`."""
        self._age_s += dt
        known = [(time_s, *values) for time_s, values in self._history if values]
        if self._age_s < REDRAW_S or not known:
            return
        self._age_s = 0.0
        rows = np.array(known)
        plot = self._plot.inset(4, 8)
        step = self.signal.least_span / 5
        low = step * np.floor(rows[:, 1:].min() / step)
        high = max(step * np.ceil(rows[:, 1:].max() / step), low + self.signal.least_span)
        for label, limit in zip(self._limits, (high, low), strict=True):
            label.show(f"{limit:z.3g}" if abs(limit) < 100 else f"{limit:.0f}")
        x = plot.right - (self._history[-1][0] - rows[:, 0]) / WINDOW_S * plot.width
        self._lines.node().remove_all_children()
        for column, (colour, width) in zip(rows[:, 1:].T, STYLES, strict=False):
            line = np.column_stack([x, plot.bottom - (column - low) / (high - low) * plot.height])
            for part in np.split(line, np.flatnonzero(np.diff(rows[:, 0]) > 0.4) + 1):  # nothing is drawn over a gap
                if len(part) > 1:
                    self._canvas.stroke(part, width, colour).reparent_to(self._lines)
        self._show_readouts(self._history[-1][1], rows.shape[1] - 1)

    def _show_readouts(self, values: tuple[float, ...] | None, count: int) -> None:
        """Write the latest values. `count` is 2 for a signal with a value for each side, and otherwise 1."""
        patterns = (_("Left {value}"), _("Right {value}")) if count == 2 else (_("Both {value}"), "")
        for index, (label, pattern) in enumerate(zip(self._readouts, patterns, strict=True)):
            value = values[index] if values and index < count else None
            if value is None:
                shown = "\N{EN DASH}"
            else:
                decimals = 0 if self.signal.least_span > 50 else 1
                shown = f"{value:z.{decimals}f} {self.signal.unit}"
            label.show(pattern.format(value=shown))
            if index < count:
                self._keys[index].show()
            else:
                self._keys[index].hide()
