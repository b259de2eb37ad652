"""Let the patient find the file from their therapist, and open it, with its passcode if it needs one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from assets.text import N_, _
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.entry import Entry
from game import palette
from game.app import App
from game.clinic.calendar import day_of
from game.clinic.exchange._home.opening import Opened, open_programme
from game.clinic.exchange._home.passcodes import GROUP_LETTERS, GROUPS
from game.clinic.exchange._home.programme_file import SUFFIX, PasscodeNeededError
from game.clinic.people.typed_dates import _in_words
from game.play.visit import Visit
from game.screens._home.page import BACK_WIDTH, SpokenPage
from game.screens._home.programme_files import RENAMED_TO, check_programme, programmes_in
from game.screens.console._exchange.places import Place, places_to_look
from game.screens.console._folders import FolderBrowser
from game.screens.parts._text_field import Look
from game.screens.screen import BODY, GAP, ROUNDING, SMALL, Style

MOST_OFFERED = 3
_ROW_HEIGHT = 92
_PASSCODE_SIZE = 54  # the widest letters just fit, so large text must leave it as it is
_PASSCODE_LETTERS = GROUPS * GROUP_LETTERS

# What follows when a programme has been opened. It is given the patient's fresh visit too.
Then = Callable[[Opened, Visit], None]


@dataclass(frozen=True)
class _Found:
    """Describes a programme that lies in a likely place."""

    path: Path
    place: Place
    saved_at: datetime


class _OpeningPage(SpokenPage):
    """This page opens a file that is chosen on it or dropped on it. It calls `then`, or `leave` to go back."""

    def __init__(self, app: App, then: Then, leave: Callable[[], None]) -> None:
        super().__init__(app)
        self._then = then
        self._leave = leave

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        if paths:
            self.attempting(partial(self._open_file, paths[0]))()

    def _open_file(self, path: Path, passcode: str | None = None) -> None:
        """Open a programme, or ask for its passcode if it cannot be opened without."""
        visit = self.app.visit

        def work() -> tuple[Opened, Visit] | None:
            check_programme(path)
            try:
                opened = open_programme(visit.records, path, passcode)
            except PasscodeNeededError:
                return None
            return opened, visit.successor(opened.patient.code)

        def go_on(outcome: tuple[Opened, Visit] | None) -> None:
            if outcome:
                self._then(*outcome)
            else:
                self.app.show(PasscodeScreen(self.app, self._then, partial(self.app.show, self), path))

        self.run(work, go_on)


class FindProgrammeScreen(_OpeningPage):
    """This page offers the newest programmes in the usual places. With a `path`, it tries that file at once."""

    def __init__(self, app: App, then: Then, leave: Callable[[], None], path: Path | None = None) -> None:
        super().__init__(app, then, leave)
        self._given = path
        self._places: list[Place] = []
        self._found: list[_Found] | None = None  # None until the places have been searched

    def enter(self) -> None:
        self._look()

    def lay_out(self) -> None:
        room = self._frame(_("Open my therapist's file"), self._guidance())
        for index, found in enumerate(self._found or ()):
            self._lay_out_file(room.row(index * (_ROW_HEIGHT + 8), _ROW_HEIGHT), found, first=index == 0)
        if self._found == []:
            area = room.row(0, MOST_OFFERED * _ROW_HEIGHT)
            self.canvas.panel(area, palette.MIST, ROUNDING)
            nothing = _("Mimique did not find it in Downloads, in Documents, on the desktop or on a USB stick.")
            lines = (nothing, _("You can also drag it onto this window."))
            self.canvas.text(area.inset(40), "\n".join(lines), BODY, palette.INK, Align.CENTRE)
        self._lay_out_message(room)
        self._onward("browse", _("Look in other folders"), self._browse, Style.PLAIN)
        self._onward("look", _("Look again"), self._look, Style.MAIN if self._found == [] else Style.PLAIN)

    def _lay_out_file(self, row: Box, found: _Found, first: bool) -> None:
        fill, ink = (Style.MAIN if first else Style.PLAIN).value
        self.canvas.panel(row, fill, ROUNDING)
        inside = row.inset(24, 6)
        self.canvas.text(inside.row(0, 46), found.path.name, BODY + 4, ink, bold=True)
        where = f"{found.place.label} · {_in_words(day_of(found.saved_at))}"
        self.canvas.text(inside.row(46, 34), where, SMALL, ink)
        self.pressable(f"file {found.path.name}", row, self.attempting(partial(self._open_file, found.path)), first)

    def _guidance(self) -> str:
        if self._found is None:
            return _("Looking for it…")
        if self._found:
            return _("Click the file that your therapist gave you. The newest is at the top.")
        return _("Save the file from your therapist's e-mail, or plug in their USB stick. Then click “Look again”.")

    def _look(self) -> None:
        def search() -> tuple[list[Place], list[_Found]]:
            places = places_to_look()
            found = {
                path: _Found(path, place, saved_at)
                for place in places
                for path, saved_at in programmes_in(place.folder).items()
            }
            return places, sorted(found.values(), key=lambda file: file.saved_at, reverse=True)[:MOST_OFFERED]

        def show(outcome: tuple[list[Place], list[_Found]]) -> None:
            self._places, self._found = outcome
            self.app.redraw(keep_focus=False)
            if path := self._given:
                self._given = None
                self._open_file(path)
            else:
                self.app.voice.say_instead(self._guidance())

        self.run(search, show)

    def _browse(self) -> None:
        if not self.busy:
            self.app.show(BrowseScreen(self.app, self._then, partial(self.app.show, self), self._places))


class BrowseScreen(_OpeningPage, FolderBrowser):
    """This page lets the patient look for the file in any folder."""

    suffixes = (SUFFIX, *filter(None, RENAMED_TO))
    nothing_here = N_("There is no file from your therapist in this folder.")

    def __init__(self, app: App, then: Then, leave: Callable[[], None], places: Sequence[Place]) -> None:
        super().__init__(app, then, leave)
        self._places = places

    def enter(self) -> None:
        super().enter()
        self.app.voice.say(self._guidance())

    def lay_out(self) -> None:
        self._lay_out_folder(self._frame(_("Open my therapist's file"), self._guidance()))
        self.show_message(self.footer.column(BACK_WIDTH + GAP) if self.complaining else self.footer)

    def _lay_out_options(self, box: Box) -> None:
        for place, cell in zip(self._places, box.columns(max(len(self._places), 4), 8), strict=False):
            self.act(place.name, cell, place.label, partial(self._choose, place.folder))

    def _guidance(self) -> str:
        return _("Click a folder to look inside it. When you see your therapist's file, click it.")


class _Letters(Entry):
    """This entry takes letters and digits as capitals, and passes over the spaces and dashes between them."""

    def insert(self, text: str) -> int:
        return super().insert("".join(filter(str.isalnum, text.upper())))


class PasscodeScreen(_OpeningPage):
    """This page takes the passcode of the file at `path`, and shows it in large groups, as the sheet has it."""

    def __init__(self, app: App, then: Then, leave: Callable[[], None], path: Path) -> None:
        super().__init__(app, then, leave)
        self._file = path
        self._passcode = _Letters(longest=_PASSCODE_LETTERS)

    def enter(self) -> None:
        self.app.voice.say(*self._guidance())

    def typed(self, key: str) -> None:
        self.app.controls.focus(self._field.control)
        self._field.edit(key)

    def lay_out(self) -> None:
        room = self._frame(_("Type your passcode"), "\n".join(self._guidance()))
        size = round(_PASSCODE_SIZE / self.canvas.type_scale)
        look = Look(size=size, bold=True, shown=_grouped)
        box = room.row(24, 128)
        self._field = self._add_field("passcode", box, self._passcode, look, self.app.voice.hush, self._submit)
        count = _("{count} of {most} letters").format(count=len(self._passcode.text), most=_PASSCODE_LETTERS)
        self.canvas.text(room.row(164, 40), count, BODY, palette.SLATE, Align.RIGHT)
        self._lay_out_message(room)
        self._onward("open", _("Open"), self._submit)
        self.app.controls.focus(self._field.control)

    def _guidance(self) -> list[str]:
        return [
            _("It is on the sheet from your therapist, and you need it only once."),
            _("Type only its letters, and then click “Open”. Small letters will do."),
        ]

    def _submit(self) -> None:
        self._open_file(self._file, self._passcode.text)


def _grouped(letters: str) -> str:
    return " - ".join(letters[start : start + GROUP_LETTERS] for start in range(0, len(letters), GROUP_LETTERS))
