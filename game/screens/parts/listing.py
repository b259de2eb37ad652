"""A form with a list that turns pages."""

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
    footer: Box  # for the message, and whatever takes its room
    first = _per_page = _count = 0

    def act(self, name: str, box: Box, text: str, action: Callable[[], object], style: Style = Style.PLAIN) -> None:
        self.chip(name, box, text, self.attempting(action), style)

    def foot(self, width: float) -> Box:
        """Room at the bottom right, which the message gives up."""
        box, self.footer = self.footer.column(-width), self.footer.column(0, self.footer.width - width - 8)
        return box

    def listed(self, box: Box, items: Sequence[T], height: float = CHIP, empty: str = "") -> Iterator[tuple[T, Box]]:
        """The items of the present page, each with its row."""
        self._per_page, self._count = int((box.height + 4) // (height + 4)), len(items)
        self.first = min(self.first, max(len(items) - 1, 0) // self._per_page * self._per_page)
        if not items:
            self.canvas.text(box.inset(60), empty, BODY, palette.SLATE, Align.CENTRE)
        for index, item in enumerate(items[self.first : self.first + self._per_page]):
            self.canvas.panel(row := box.row(index * (height + 4), height), palette.WHITE, 16)
            yield item, row
        if len(items) > self._per_page:
            pages = _("{page} of {pages}").format(
                page=self.first // self._per_page + 1, pages=-(-len(items) // self._per_page)
            )
            self.stepper("page", self.foot(260), pages, self._turn)

    def cells(self, row: Box, columns: Sequence[Column], texts: Sequence[object], heading: bool = False) -> None:
        for column, text in zip(columns, texts, strict=True):
            words = "" if text is None else str(text)
            self.canvas.text(row.column(*column), words, SMALL - 2 * heading, palette.SLATE if heading else palette.INK)

    def scroll(self, notches: int) -> None:
        if 0 <= self.first - notches * self._per_page < self._count:
            self.redrawing(partial(self._turn, -notches))()

    def _turn(self, way: int) -> None:
        self.first = (self.first // self._per_page + way) % -(-self._count // self._per_page) * self._per_page
