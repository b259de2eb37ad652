"""Let the patient write a file in a place of their choice, and tell them what to do with it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from assets.text import _
from engine.ui.box import Box
from game import palette
from game.app import App
from game.screens._home.page import MESSAGE_HEIGHT, SpokenPage
from game.screens.console._exchange.desktop import open_file
from game.screens.console._exchange.places import Place, PlaceWatch, places_to_write
from game.screens.screen import BODY, ROUNDING, SMALL, Style


class PlacingPage(SpokenPage):
    """This page offers the places that a file can be put in."""

    def __init__(self, app: App, leave: Callable[[], None]) -> None:
        super().__init__(app)
        self._leave = leave
        self._watch = PlaceWatch(app.visit.writer, places_to_write)
        self._chosen: Place | None = None

    def update(self, dt: float) -> None:
        if self._watch.update(dt):
            self.app.redraw()
        super().update(dt)

    @property
    def _place(self) -> Place | None:
        """Return the chosen place while it is there, or else the usual one. It is None until they are known."""
        places = self._watch.places
        return self._chosen if self._chosen in places else next(iter(places), None)

    def _explain(self, *sentences: str) -> None:
        """Say what the page is for, and where its button is, for a patient who cannot read it."""
        self.app.voice.say(*sentences, _("Then click “Write the file”, at the bottom right."))

    def _lay_out_places(self, box: Box) -> None:
        places = self._watch.places
        cells = self.labelled(box, _("Where should the file go?")).columns(max(len(places), 3), 8)
        for place, cell in zip(places, cells, strict=False):
            style = Style.CHOSEN if place == self._place else Style.PLAIN
            self.act(place.name, cell, place.label, partial(setattr, self, "_chosen", place), style)


class WrittenScreen(SpokenPage):
    """This page names a file that has been written, and lists the steps that the patient takes with it."""

    def __init__(
        self, app: App, leave: Callable[[], None], path: Path, title: str, steps: Sequence[str], note: str = ""
    ) -> None:
        super().__init__(app)
        self._leave = leave
        self.path = path
        self._title = title
        self._steps = steps
        self._note = note

    def enter(self) -> None:
        self.app.voice.say(self._title, *self._steps)

    def lay_out(self) -> None:
        room = self._frame(self._title, way_back=False)
        card = room.row(0, 104)
        self.canvas.panel(card, palette.MIST, ROUNDING)
        inside = card.inset(24, 8)
        self.canvas.text(inside.row(0, 50), self.path.name, BODY + 4, palette.INK, bold=True)
        self.canvas.text(inside.row(50, 36), str(self.path.parent), SMALL, palette.INK)
        for index, step in enumerate(self._steps):
            self.numbered(room.row(120 + 88 * index, 84), index + 1, step)
        if self.message:
            self._lay_out_message(room)
        else:
            self.caption(room.row(-MESSAGE_HEIGHT, MESSAGE_HEIGHT), self._note)
        self._onward("done", _("Done"), self.back, Style.PLAIN)
        self._onward("folder", _("Show its folder"), self._show_folder)

    def _show_folder(self) -> None:
        self.run(partial(open_file, self.path.parent), lambda _nothing: None)
