"""Let the therapist choose how long a home programme lasts, whether the head goes with it, and where it is written."""

import secrets
from datetime import timedelta
from functools import partial
from pathlib import Path

from assets.text import N_, _, ngettext
from biomech.errors import InputError
from engine.ui.box import Box
from game.clinic.calendar import today
from game.clinic.care.dossier import Dossier
from game.clinic.exchange._home.issuing import USUAL_DAYS, Issued, issue
from game.clinic.exchange._home.programme_file import SUFFIX
from game.screens.console._home.browsing import StickPage
from game.screens.console._home.issued import IssuedPage
from game.screens.console.page import ConsoleDestinations
from game.screens.screen import Style

WEEKS = (1, 2, 3, 4, 6, 8, 12, 16, 26, 52)


class IssuePage(StickPage):
    """This page writes a patient's programme into the folder that it shows, and leads to the passcode."""

    name = "home"
    title = N_("Where should the file go?")
    menu = False
    suffixes = ()
    nothing_here = N_("The file will be written into this folder.")

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier, has_head: bool) -> None:
        super().__init__(desk)
        link = dossier.home.link
        self._patient = dossier.patient
        self._has_head = has_head
        self._with_head = has_head and link is not None and link.with_head and not link.revoked
        self._weeks = USUAL_DAYS // 7

    def leave(self) -> None:
        self.desk.open_home(self._patient)

    def lay_out_content(self, box: Box) -> None:
        self._name_patient(self._patient)
        writing = self.foot(290)
        cancelling = self.foot(140)
        super().lay_out_content(box)
        self.act("cancel", cancelling, _("Cancel"), self.leave)
        self.act("write", writing, _("Write the file here"), self._write, Style.MAIN)

    def _lay_out_options(self, box: Box) -> None:
        weeks = ngettext("{count} week", "{count} weeks", self._weeks).format(count=self._weeks)
        self.caption(box.column(4, 80), _("It lasts"))
        self.stepper("weeks", box.column(88, 290), weeks, self._lengthen)
        self.caption(box.column(392, 230), _("until {date}").format(date=today() + timedelta(weeks=self._weeks)))
        if self._has_head:
            style = Style.CHOSEN if self._with_head else Style.PLAIN
            toggle = partial(setattr, self, "_with_head", not self._with_head)
            self.act("head", box.column(-520), _("Include their 3D head, if they wish"), toggle, style)

    def _lengthen(self, way: int) -> None:
        self._weeks = WEEKS[min(max(WEEKS.index(self._weeks) + way, 0), len(WEEKS) - 1)]

    def _open_file(self, path: Path) -> None:
        with self.blaming("path"):
            raise _no_folder(path)

    def _write(self) -> None:
        folder = self._typed_path()
        days = 7 * self._weeks
        with_head = self._with_head

        def work() -> Issued:
            with self.blaming("path"):
                path = _unused_path(folder, self.records.folder)
            return issue(self.records, self._patient, path, days, with_head)

        self.run(work, lambda issued: self.desk.show(IssuedPage(self.desk, issued)))


def _unused_path(folder: Path, data_folder: Path) -> Path:
    """Return a new file's path in `folder`, which says nothing of the patient. Raises InputError for a wrong folder.

    The number tells one day's files apart, and the sheet repeats it.
    """
    try:
        if not folder.is_dir():  # it is not made, since it may be that of a stick which has been pulled out
            raise _no_folder(folder)
        if folder.resolve().is_relative_to(data_folder.resolve()):
            raise InputError(_("That is Mimique's own data folder. Choose a stick, or another folder."))
        paths = (folder / f"programme-{today()}-{1000 + secrets.randbelow(9000)}{SUFFIX}" for _try in range(10**6))
        return next(path for path in paths if not path.exists())
    except OSError:
        raise _no_folder(folder) from None


def _no_folder(path: Path) -> InputError:
    return InputError(_("No folder can be opened at {path}. Choose a stick, or another folder.").format(path=path))
