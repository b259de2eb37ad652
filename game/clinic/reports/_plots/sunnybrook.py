"""Plot the Sunnybrook composite over time, with its three parts written under the dates.

It has no band of noise, since nobody has measured how far these grades vary with no real change.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from assets.text import N_, _
from biomech.assessment.grading import Part
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic._sunnybrook import Grading
from game.clinic.assessments import span
from game.clinic.reports._plots.axes import DATE_WIDTH, Axes, Pen

GUTTER = 132  # for the names of the parts
PART_ROW = 26
KEY_WIDTH = 160
SCORE_WIDTH = 34
SPAN_WIDTH = 78
DASH = 7
_PARTS = {
    Part.VOLUNTARY: ("", N_("Movement")),
    Part.REST: ("\N{MINUS SIGN} ", N_("At rest")),
    Part.SYNKINESIS: ("\N{MINUS SIGN} ", N_("Synkinesis")),
}


def plot_sunnybrook(pen: Pen, box: Box, gradings: Sequence[Grading]) -> None:
    """Draw the legend, the plot and the parts' scores, one below another.

    Scores from home are a series of their own. They are written out only if the clinic has none.
    """
    table = box.row(-len(_PARTS) * PART_ROW, len(_PARTS) * PART_ROW)
    frame = box.row(64, box.height - table.height - 100).column(GUTTER)
    lowest = min(0, *(grading.composite[0] for grading in gradings))  # the scale's arithmetic goes down to -15
    ticks = range(20 * math.floor(lowest / 20), 101, 20)
    in_clinic = [grading for grading in gradings if not grading.at_home]
    at_home = [grading for grading in gradings if grading.at_home]
    leading = in_clinic or at_home
    days = [grading.day for grading in gradings]
    axes = Axes(pen, frame, (grading.day for grading in leading), ticks, DATE_WIDTH / 2, also=days)
    axes.draw()
    _draw_legend(axes, box.row(0, 28), gradings, leading)
    if in_clinic:
        _draw_series(axes, at_home)
    _write_scores(axes, leading)
    _draw_series(axes, leading)
    _write_parts(axes, table, leading)


def _draw_series(axes: Axes, gradings: Sequence[Grading]) -> None:
    """Draw one place's marks, and the lines between them."""
    for earlier, later in pairwise(grading for grading in gradings if not grading.partial):
        _join(axes, earlier, later)
    for grading in gradings:
        low, high = map(axes.y, grading.composite)
        _mark(axes.pen, axes.x(grading.day), high, low, grading.confirmed, grading.at_home)


def _write_scores(axes: Axes, gradings: Sequence[Grading]) -> None:
    """Write the composite above each mark that has its date, and above as many others as there is room for."""
    written: list[Box] = []
    dated = axes.dated()
    for grading in sorted(gradings, key=lambda grading: grading.day not in dated):
        width = SPAN_WIDTH if grading.partial else SCORE_WIDTH
        label = Box.around(axes.x(grading.day), axes.y(grading.composite[1]) - 22, width, 24)
        if any(label.left < other.right and other.left < label.right for other in written):
            continue
        written.append(label)
        axes.pen.panel(label.inset(3, 3), palette.WHITE, 0)  # or a grid line would strike it through
        axes.pen.text(label, span(*grading.composite), 18, palette.INK, Align.CENTRE, grading.confirmed)


def _write_parts(axes: Axes, table: Box, gradings: Sequence[Grading]) -> None:
    """Write the three parts' scores under each date, in the order of the sum that gives the composite."""
    days = axes.dated()
    axes.pen.panel(table, palette.MIST, 8, 0.6)
    for (part, (sign, name)), row in zip(_PARTS.items(), table.rows(len(_PARTS), 0), strict=True):
        axes.pen.text(row.column(8, GUTTER - 8), sign + _(name), 18, palette.SLATE)
        for grading in (grading for grading in gradings if grading.day in days):
            cell = Box.around(axes.x(grading.day), row.y, DATE_WIDTH, row.height)
            axes.pen.text(cell, span(*grading.parts[part]), 18, palette.INK, Align.CENTRE)


def _draw_legend(axes: Axes, box: Box, gradings: Sequence[Grading], leading: Sequence[Grading]) -> None:
    """Explain the marks, and show where an update changed how the `leading` estimates are made."""
    keys = [(_("Confirmed"), 0, True, False), (_("Estimate"), 0, False, False)]
    if any(grading.partial for grading in gradings):
        keys.append((_("Partial: a span"), 10, False, False))
    if any(grading.at_home for grading in gradings):
        keys.append((_("At home"), 0, False, True))
    for index, (name, reach, confirmed, at_home) in enumerate(keys):
        key = box.column(KEY_WIDTH * index, KEY_WIDTH)
        _mark(axes.pen, key.left + 8, key.y - reach, key.y + reach, confirmed, at_home)
        axes.pen.text(key.column(24), name, 18, palette.INK)
    changes = [later.day for earlier, later in pairwise(leading) if earlier.measure_version != later.measure_version]
    if changes and not all(grading.confirmed for grading in leading):
        key = box.column(KEY_WIDTH * len(keys), 190)
        axes.mark_new_measure(changes[-1], key if key.right <= box.right else box.row(26, 28).column(0, 190))


def _join(axes: Axes, earlier: Grading, later: Grading) -> None:
    """Draw a solid line between confirmed scores, and a dashed one to an estimate by the same measure."""
    start, end = (np.array([axes.x(grading.day), axes.y(grading.composite[0])]) for grading in (earlier, later))
    if earlier.confirmed and later.confirmed and not later.at_home:
        axes.pen.stroke([start, end], 3.5, palette.TEAL)
    elif earlier.measure_version == later.measure_version:
        dashes = max(round(math.dist(start, end) / DASH / 2), 1)
        for dash in np.linspace(start, end, 2 * dashes).reshape(-1, 2, 2):
            axes.pen.stroke(dash, 2, palette.RUST if later.at_home else palette.SLATE)


def _mark(pen: Pen, x: float, top: float, bottom: float, confirmed: bool, at_home: bool) -> None:
    """Draw a disc for a confirmed score, a ring for an estimate, a square for a home's, and a bar for a span."""
    if bottom > top:
        pen.panel(Box(x - 3, top, 6, bottom - top), palette.BLOSSOM if at_home else palette.STONE, 0)
        for y in (top, bottom):
            pen.stroke([(x - 8, y), (x + 8, y)], 2.5, palette.RUST if at_home else palette.SLATE)
        return
    if at_home:
        pen.panel(Box.around(x, top, 10, 10), palette.RUST, 0)
        return
    pen.panel(Box.around(x, top, 16, 16), palette.TEAL if confirmed else palette.SLATE, 8)
    if not confirmed:
        pen.panel(Box.around(x, top, 11, 11), palette.WHITE, 5.5)
