"""Lay out what has come from a patient's home, a page at a time. No message is ever cut short."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import LINE_HEIGHT, Align, Canvas
from game import palette
from game.clinic.calendar import written
from game.clinic.care._home.news import Counts, Delivery, HomeNews, Message
from game.clinic.care._home.noting import awaits_noting
from game.clinic.care._home.wording import clock_warning, counted
from game.screens.screen import SMALL

_PITCH = LINE_HEIGHT * SMALL
_TITLE_HEIGHT = 28
_PADDING = 6
_INDENT = 18
_GAP = 4
_LINE_WIDTH = 940  # within a row, on a page that has the menu

LineStarts = Mapping[str, Sequence[int]]  # for each message's id, the index at which each of its lines starts


@dataclass(frozen=True)
class Row:
    """Holds a file or a message. A message that is taller than a page takes a row on each of several."""

    arrival: Message | Delivery
    text: str
    lines: int
    last: bool = True  # the arrival ends with this row

    @property
    def height(self) -> float:
        return _TITLE_HEIGHT + self.lines * _PITCH + 2 * _PADDING


def line_starts(messages: Iterable[Message]) -> LineStarts:
    """Wrap messages to the width of a row. Call it off the render thread, since a year of long ones takes seconds."""
    from engine.ui._type.shaping import shaped  # HarfBuzz is loaded only when there is a message
    from engine.ui._type.wrapping import wrapped

    def starts(text: str) -> list[int]:
        return [line.start for line in wrapped(text, shaped(text, False).clusters, _LINE_WIDTH / SMALL)]

    return {message.id: starts(message.text) for message in messages}


def pages_of(news: HomeNews, starts: LineStarts, height: float) -> list[list[Row]]:
    """Fill pages of this height, first with what is unread and then with the rest, each part newest first."""
    arrivals: list[Message | Delivery] = [*news.messages, *news.deliveries]
    arrivals.sort(key=lambda arrival: (awaits_noting(arrival), _moment(arrival)), reverse=True)
    most_lines = int((height - _TITLE_HEIGHT - 2 * _PADDING) // _PITCH)
    pages: list[list[Row]] = []
    room = 0.0
    for arrival in arrivals:
        for row in _rows(arrival, starts.get(arrival.id, ()), most_lines):
            if row.height > room:
                pages.append([])
                room = height
            pages[-1].append(row)
            room -= row.height + _GAP
    return pages


def draw_rows(canvas: Canvas, box: Box, rows: Sequence[Row]) -> None:
    top = 0.0
    for row in rows:
        place = box.row(top, row.height)
        unread = awaits_noting(row.arrival)
        if unread:
            canvas.panel(place, palette.BUTTER, 16)
        elif row is not rows[-1]:
            canvas.panel(place.row(row.height + 1, 2).inset(_INDENT, 0), palette.MIST, 0)
        inside = place.inset(_INDENT, _PADDING)
        title = inside.row(0, _TITLE_HEIGHT)
        remark = _("Not noted yet") if unread else ""
        canvas.text(title.column(0, title.width - 240), _title(row.arrival), SMALL - 2, palette.SLATE, bold=True)
        canvas.text(title.column(-230), remark if row.last else _("Continues…"), SMALL - 2, palette.INK, Align.RIGHT)
        canvas.text(inside.row(_TITLE_HEIGHT, row.lines * _PITCH), row.text, SMALL, palette.INK)
        top += row.height + _GAP


def what_was_added(added: Counts) -> str:
    return _("Added: {contents}.").format(contents=counted(added)) if added else _("It held nothing new.")


def _rows(arrival: Message | Delivery, starts: Sequence[int], most_lines: int) -> Iterator[Row]:
    if isinstance(arrival, Delivery):
        lines = [what_was_added(arrival.added)]
        if arrival.clock_error_s:
            lines.append(clock_warning(arrival.clock_error_s))
        yield Row(arrival, "\n".join(lines), len(lines))
        return
    for first in range(0, len(starts), most_lines):
        following = first + most_lines
        last = following >= len(starts)
        text = arrival.text[starts[first] : None if last else starts[following]]
        yield Row(arrival, text, len(starts[first:following]), last)


def _title(arrival: Message | Delivery) -> str:
    if isinstance(arrival, Message):
        return _("Message, written {when}").format(when=written(arrival.written_at))
    words = _("File, sent {sent}, received {received}")
    return words.format(sent=written(arrival.sent_at), received=written(arrival.received_at))


def _moment(arrival: Message | Delivery) -> datetime:
    return arrival.written_at if isinstance(arrival, Message) else arrival.sent_at
