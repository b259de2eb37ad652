"""Browse folders with a button for each stick, to which no folder above leads on Windows."""

from functools import partial

from engine.ui.box import Box
from game.screens.console._exchange.places import PlaceWatch, sticks
from game.screens.console._folders import FolderPage
from game.screens.console.page import ConsoleDestinations
from game.screens.screen import CHIP, Style

_BUTTON_WIDTH = 320


class StickPage(FolderPage):
    """This page offers the sticks above its folder, and notices one that is plugged in while it shows."""

    def __init__(self, desk: ConsoleDestinations) -> None:
        super().__init__(desk)
        self._watch = PlaceWatch(self.app.visit.writer, sticks)

    def update(self, dt: float) -> None:
        if self._watch.update(dt):
            self.app.redraw()
        super().update(dt)

    def lay_out_content(self, box: Box) -> None:
        for index, stick in enumerate(self._watch.places):
            cell = box.row(0, CHIP).column(index * (_BUTTON_WIDTH + 8), _BUTTON_WIDTH)
            style = Style.CHOSEN if self._typed_path().is_relative_to(stick.folder) else Style.PLAIN
            self.act(stick.name, cell, stick.label, partial(self._choose, stick.folder), style)
        super().lay_out_content(box.row(CHIP + 8, box.height - CHIP - 8) if self._watch.places else box)
