"""Let the therapist choose a file of results from a patient's home, or a folder of them."""

from collections.abc import Sequence
from pathlib import Path

from assets.text import N_, _
from engine.ui.box import Box
from game.clinic.exchange._home.results_file import SUFFIX
from game.clinic.patients import Patient
from game.screens.console._home.browsing import StickPage
from game.screens.console.page import ConsoleDestinations
from game.screens.screen import Style


class ReceivePage(StickPage):
    """This page receives the file that is pressed, or every file of results in the folder that it shows."""

    name = "receive"
    title = N_("Receive from home")
    suffixes = (SUFFIX,)
    nothing_here = N_("No file here is named as one of results. One that was renamed is received with its folder.")

    def __init__(self, desk: ConsoleDestinations, patient: Patient | None = None) -> None:
        """With a `patient`, the page leads back to their record. Each file still goes to whomever it is from."""
        super().__init__(desk)
        self._patient = patient
        self.menu = patient is None

    def leave(self) -> None:
        if self._patient:
            self.desk.open_home(self._patient)
        else:
            super().leave()

    def lay_out_content(self, box: Box) -> None:
        receiving = self.foot(300)
        going_back = self.foot(140) if self._patient else None
        super().lay_out_content(box)
        if going_back:
            self.act("back", going_back, _("Back"), self.leave)
        self.act("all", receiving, _("Receive this folder"), lambda: self._open_file(self._typed_path()), Style.MAIN)

    def _lay_out_options(self, box: Box) -> None:
        self.caption(box, _("Choose a file or a folder, or drop it on this window. Nothing is ever added twice."))

    def _open_file(self, path: Path) -> None:
        self.desk.receive_from_home([path], self._patient)

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        self.desk.receive_from_home(paths, self._patient)
