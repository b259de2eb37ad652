"""Browse folders with a button for each stick, to which no folder above leads on Windows."""

from concurrent.futures import Future
from functools import partial
from pathlib import Path

from engine.ui.box import Box
from game.screens.console._folders import FolderPage
from game.screens.console.page import ConsoleDestinations
from game.screens.screen import CHIP, Style

LOOK_EVERY_S = 2.0
_BUTTON_WIDTH = 320


class StickPage(FolderPage):
    """This page offers the sticks above its folder, and notices one that is plugged in while it shows."""

    def __init__(self, desk: ConsoleDestinations) -> None:
        super().__init__(desk)
        self._sticks: dict[Path, str] = {}
        self._looking: Future[dict[Path, str]] | None = None
        self._looked_s = LOOK_EVERY_S

    def update(self, dt: float) -> None:
        self._looked_s += dt
        if self._looking is None and self._looked_s >= LOOK_EVERY_S:
            self._looking = self.app.visit.writer.ask(self.desk.sticks)
        elif self._looking and self._looking.done():
            sticks = self._looking.result()
            self._looking = None
            self._looked_s = 0.0
            if sticks != self._sticks:
                self._sticks = sticks
                self.app.redraw()
        super().update(dt)

    def lay_out_content(self, box: Box) -> None:
        for index, (folder, label) in enumerate(self._sticks.items()):
            place = box.row(0, CHIP).column(index * (_BUTTON_WIDTH + 8), _BUTTON_WIDTH)
            style = Style.CHOSEN if self._typed_path().is_relative_to(folder) else Style.PLAIN
            self.act(f"stick {index + 1}", place, label, partial(self._choose, folder), style)
        super().lay_out_content(box.row(CHIP + 8, box.height - CHIP - 8) if self._sticks else box)
