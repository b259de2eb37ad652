"""Provide a form whose list is shown a page at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.screens.parts.form import Form
from game.screens.screen import BODY, CHIP, SMALL, Style

T = TypeVar("T")
Column = tuple[float, float]  # its left edge and its width


class Listing(Form):
    """This form shows a list a page at a time. `first` is the index of the first item on the present page."""

    footer: Box  # the room for the message, from which `foot` takes room for controls
    first = _per_page = _count = 0

    def act(self, name: str, box: Box, text: str, action: Callable[[], object], style: Style = Style.PLAIN) -> None:
        """Draw a chip whose action is followed by a new layout, which shows any InputError as the message."""
        self.chip(name, box, text, self.attempting(action), style)

    def foot(self, width: float) -> Box:
        """Take room from the right end of the footer, and return it. The message gets what is left."""
        box = self.footer.column(-width)
        self.footer = self.footer.column(0, self.footer.width - width - 8)
        return box

    def listed(self, box: Box, items: Sequence[T], height: float = CHIP, empty: str = "") -> Iterator[tuple[T, Box]]:
        """Yield each item of the present page with its row, after drawing the row's background.

        An empty list shows the text `empty`. A list of several pages gets a stepper in the footer, after its last row.
        """
        self._per_page = int((box.height + 4) // (height + 4))
        self._count = len(items)
        self.first = min(self.first, max(len(items) - 1, 0) // self._per_page * self._per_page)
        if not items:
            self.canvas.text(box.inset(60), empty, BODY, palette.SLATE, Align.CENTRE)
        for index, item in enumerate(items[self.first : self.first + self._per_page]):
            row = box.row(index * (height + 4), height)
            self.canvas.panel(row, palette.WHITE, 16)
            yield item, row
        if len(items) > self._per_page:
            page = self.first // self._per_page + 1
            page_count = -(-len(items) // self._per_page)  # rounded up
            pages = _("{page} of {pages}").format(page=page, pages=page_count)
            self.stepper("page", self.foot(260), pages, self._turn)

    def cells(self, row: Box, columns: Sequence[Column], texts: Sequence[object], heading: bool = False) -> None:
        """Write one text in each column of a row. None leaves its cell blank."""
        for column, text in zip(columns, texts, strict=True):
            words = "" if text is None else str(text)
            self.canvas.text(row.column(*column), words, SMALL - 2 * heading, palette.SLATE if heading else palette.INK)

    def scroll(self, notches: int) -> None:
        if 0 <= self.first - notches * self._per_page < self._count:
            self.redrawing(partial(self._turn, -notches))()

    def _turn(self, way: int) -> None:
        """Turn `way` pages forward or back, wrapping round at either end."""
        page_count = -(-self._count // self._per_page)  # rounded up
        page = (self.first // self._per_page + way) % page_count
        self.first = page * self._per_page
