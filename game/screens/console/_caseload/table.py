"""Draw the caseload's column headings, and one patient's row."""

from collections.abc import Callable
from functools import partial

import numpy as np

from assets.text import _, ngettext
from engine.ui.box import Box
from engine.ui.canvas import Canvas
from engine.ui.icons import Icon
from game import palette
from game.clinic.care._caseload.cases import Case
from game.clinic.care._caseload.course import Trend
from game.clinic.care._caseload.flags import Flag
from game.clinic.care._caseload.selection import Column, Selection
from game.clinic.patients import PHASE_NAMES
from game.clinic.reports.wording import DASH
from game.screens.console._caseload.home_mark import marked
from game.screens.screen import SMALL, Screen

ROW_HEIGHT = 58
PLACES = {  # each column's left edge and width
    Column.NAME: (0, 236),
    Column.CODE: (236, 130),
    Column.PRACTICE: (366, 132),
    Column.ADHERENCE: (498, 120),
    Column.TREND: (618, 130),
    Column.FLAGS: (748, 236),
}
_TYPE = SMALL - 2
_FINE_TYPE = SMALL - 4
_RECENT_DAYS = 30  # an earlier day is written as its date
_ARROW = np.array([8, -8, 2 - 6j, 2 + 6j])  # its tip, and the other ends of its three strokes, as x + yj
_TREND_TURNS = {Trend.DECLINING: np.pi / 4, Trend.STEADY: 0.0, Trend.IMPROVING: -np.pi / 4}
_TREND_COLOURS = {Trend.DECLINING: palette.RUST, Trend.STEADY: palette.SLATE, Trend.IMPROVING: palette.TEAL}


def draw_headings(screen: Screen, row: Box, selection: Selection, sort_by: Callable[[Column], object]) -> None:
    """Draw the headings, each of which calls `sort_by`, with an arrow beside the one that the list is sorted by."""
    for column, place in PLACES.items():
        chosen = column is selection.column
        words = row.column(*place).inset(0, 4).column(14, place[1] - 30)
        colour = palette.INK if chosen else palette.SLATE
        label = screen.canvas.text(words, _(column.value), _FINE_TYPE, colour, bold=chosen)
        if chosen:
            arrow = Icon.UP if selection.backwards else Icon.DOWN
            arrow.draw(screen.canvas, words.left + label.extent[0] + 12, words.y, 9, colour)
        screen.pressable(f"sort {column.name.lower()}", row.column(*place), screen.redrawing(partial(sort_by, column)))


def draw_case(canvas: Canvas, row: Box, case: Case) -> None:
    """Draw a patient's row. What is unknown is a dash, and what has not been checked yet is left blank."""
    patient = case.patient
    cells = {column: row.column(left + 14, width - 18).inset(0, 3) for column, (left, width) in PLACES.items()}
    if case.flags and case.flags[0].urgent:
        canvas.panel(row, palette.BUTTER, 16)
    phase = _(PHASE_NAMES[patient.phase]) if patient.phase else ""
    _draw_name(canvas, cells[Column.NAME], patient.name or DASH, phase)
    code = cells[Column.CODE]
    canvas.text(code.row(1, 28) if patient.birth_date else code, patient.code, _TYPE, palette.INK)
    canvas.text(code.row(28, 24), str(patient.birth_date or ""), _FINE_TYPE, palette.SLATE)
    _draw_flags(canvas, cells[Column.FLAGS], case)
    if not case.unchecked:
        practice = marked(canvas, cells[Column.PRACTICE], case.last_practice_at_home)
        canvas.text(practice, _last_practice(case), _TYPE, palette.INK)
        _draw_adherence(canvas, cells[Column.ADHERENCE], case)
        _draw_trend(canvas, marked(canvas, cells[Column.TREND], case.trend_at_home), case.trend)


def _draw_name(canvas: Canvas, box: Box, name: str, phase: str) -> None:
    """Write a name over the patient's phase. A long name takes both lines."""
    if phase:
        label = canvas.text(box.row(1, 28), name, SMALL, palette.INK, bold=True)
        if label.fits:
            canvas.text(box.row(28, 24), phase, _FINE_TYPE, palette.SLATE)
            return
        label.show("")
    canvas.text(box, name, SMALL, palette.INK, bold=True)


def _last_practice(case: Case) -> str:
    if not case.last_practice:
        return DASH
    days = (case.day - case.last_practice).days
    if days in (0, 1):
        return _("Yesterday") if days else _("Today")
    if 0 < days <= _RECENT_DAYS:
        return ngettext("{count} day ago", "{count} days ago", days).format(count=days)
    return case.last_practice.isoformat()


def _draw_adherence(canvas: Canvas, box: Box, case: Case) -> None:
    """Write the days practised and prescribed, over a dot for each prescribed day, which is filled if it was kept.

    A week that ends at the last news from home has its last day in place of the dots.
    """
    if not (adherence := case.adherence):
        canvas.text(box, DASH, _TYPE, palette.INK)
        return
    done, asked = adherence
    canvas.text(box.row(2, 28), _("{score} of {target}").format(score=done, target=asked), _TYPE, palette.INK)
    if case.judged_day != case.day:
        line = Box(box.left, box.top + 28, box.width + 14, 24)  # it needs the gap before the next column too
        canvas.text(line, _("to {date}").format(date=case.judged_day), _FINE_TYPE, palette.SLATE)
        return
    for day in range(asked):
        canvas.disc(box.left + 5 + 12 * day, box.top + 40, 4.5, palette.TEAL if day < done else palette.STONE)


def _draw_trend(canvas: Canvas, box: Box, trend: Trend | None) -> None:
    if not trend:
        canvas.text(box, DASH, _TYPE, palette.INK)
        return
    tip, *tails = (_ARROW * np.exp(1j * _TREND_TURNS[trend]) + complex(box.left + 8, box.y)).tolist()
    for tail in tails:
        canvas.stroke([(tail.real, tail.imag), (tip.real, tip.imag)], 2.6, _TREND_COLOURS[trend])
    canvas.text(box.column(22), trend.label, _TYPE, palette.INK)


def _draw_flags(canvas: Canvas, box: Box, case: Case) -> None:
    """Name the flags, the gravest first. Those for which there is no room are counted."""
    asides = [
        _("{flag}, noted").format(flag=Flag.EYE_NOT_CLOSING.label) if case.eye_noted else "",
        _("Checking…") if case.unchecked else "",
        _("Could not be checked") if case.unreadable else "",
    ]
    aside = next(filter(None, asides), "")
    if not case.flags:
        canvas.text(box, aside, _FINE_TYPE, palette.SLATE)
        return
    urgent = case.flags[0].urgent
    canvas.disc(box.left + 12, box.y, 12, palette.RUST if urgent else palette.GOLD)
    Icon.ALERT.draw(canvas, box.left + 12, box.y, 8, palette.WHITE if urgent else palette.INK)
    words = box.column(32, box.width - 36)
    if aside:
        canvas.text(words.row(28, 24), aside, _FINE_TYPE, palette.SLATE)
        words = words.row(1, 28)
    names = case.flag_names
    label = canvas.text(words, ", ".join(names), _TYPE, palette.INK, bold=True)
    for shown in range(len(names) - 1, 0, -1):
        if not label.fits:
            label.show(f"{', '.join(names[:shown])} +{len(names) - shown}")
