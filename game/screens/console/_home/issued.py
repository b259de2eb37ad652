"""Show the passcode of a programme that has just been written, and offer its sheet."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from assets.text import N_, _
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic.exchange._home.issuing import Issued
from game.clinic.reports._home_sheet.keeping import remove_sheets, sheet_path
from game.screens.console._exchange import desktop
from game.screens.console._exchange.writing import WritingPage
from game.screens.console.page import ConsoleDestinations
from game.screens.screen import BODY, CHIP, TITLE, Style


class IssuedPage(WritingPage):
    """This page is the only place where a passcode is shown. Its sheet is on the disk only while the page is."""

    name = "home"
    title = N_("The programme is written")
    menu = False

    def __init__(self, desk: ConsoleDestinations, issued: Issued) -> None:
        super().__init__(desk)
        self.issued = issued
        self._sheet: Path | None = None
        self._sheet_seen = False

    def enter(self) -> None:
        self._write_sheet()

    def exit(self) -> None:
        self._sheet = self._pending = None  # after the lock, `enter` writes the sheet again
        self.say("")
        self.app.visit.writer.ask(partial(remove_sheets, self.records))

    def leave(self) -> None:
        go = partial(self.desk.open_home, self.issued.patient)
        if self._sheet_seen or not self.issued.first:
            go()
        else:
            question = _("The sheet has not been printed, and this passcode is never shown again. Leave all the same?")
            self.attempting(partial(self.ask, question, _("Leave"), go))()

    def say(self, message: str, complaining: bool = False) -> None:
        """Set the message. The sheet's buttons stay, whatever it is."""
        super().say(message or (self._whereabouts(self._sheet) if self._sheet else ""), complaining)
        self._written = ("sheet", self._sheet) if self._sheet else None

    def lay_out_content(self, box: Box) -> None:
        issued = self.issued
        self._name_patient(issued.patient)
        self._lay_out_passcode(box.row(0, 200))
        if issued.first:
            need = _("The patient types it once, to open the file. Later programmes then need no new sheet.")
        else:
            need = _("A home that has opened an earlier programme needs no new sheet. Any other needs this one.")
        apart = _("The passcode must not travel with the file. Hand over the sheet, post it, or telephone.")
        self._lay_out_remark(box.row(210, 72), Icon.ALERT, apart)
        self._lay_out_remark(box.row(288, 72), Icon.CHECK, need)
        self._lay_out_file(box.row(366, 150))
        self.act("done", self.foot(150), _("Done"), self.leave)
        self._guard("done")
        if not self._sheet and self.complaining:
            self.act("again", self.foot(230), _("Write the sheet"), self._write_sheet, Style.MAIN)

    def _lay_out_passcode(self, box: Box) -> None:
        self.canvas.panel(box, palette.MINT, 16)
        inside = box.inset(24, 16)
        self.canvas.text(inside.row(0, 40), _("Passcode"), BODY + 2, palette.INK, bold=True)
        groups = self.issued.passcode.split("-")
        for group, tile in zip(groups, inside.row(52, 108).columns(len(groups), 16), strict=True):
            self.canvas.panel(tile, palette.WHITE, 16)
            self.canvas.text(tile, group, TITLE + 10, palette.INK, Align.CENTRE, True)

    def _lay_out_remark(self, box: Box, icon: Icon, words: str) -> None:
        warning = icon is Icon.ALERT
        self.canvas.panel(box, palette.BUTTER if warning else palette.WHITE, 16)
        icon.draw(self.canvas, box.left + 36, box.y, 14, palette.INK)
        self.canvas.text(box.inset(16, 4).column(54), words, BODY - 2, palette.INK, bold=warning)

    def _lay_out_file(self, box: Box) -> None:
        issued = self.issued
        self.canvas.panel(box, palette.WHITE, 16)
        words = box.inset(24, 12).column(0, box.width - 220)
        terms = _("Valid until {date}").format(date=issued.last_day)
        head = _("With the patient's own head") if issued.with_head else ""
        self.canvas.text(words.row(0, 38), issued.path.name, BODY, palette.INK, bold=True)
        self.caption(words.row(38, 56), _("In the folder {path}").format(path=issued.path.parent))
        self.caption(words.row(94, 32), " · ".join(filter(None, (terms, head))))
        if self._sheet and not self.app.host.held:
            show = partial(self._hand_over, "folder", desktop.open_file, issued.path.parent)
            self.chip("folder", Box.around(box.right - 96, box.y, 150, CHIP), _("Folder"), show)

    def _write_sheet(self) -> None:
        path = sheet_path(self.records, self.issued.patient)

        def write() -> None:
            from game.clinic.reports._home_sheet.writing import write_home_sheet  # ReportLab is slow to import

            write_home_sheet(self.records, self.issued, path)

        def offer(_written: None) -> None:
            self._sheet = path
            self.say("")

        self.run(write, offer)

    def _whereabouts(self, path: Path) -> str:
        if not self._actions("sheet", path):
            return _("The sheet cannot be printed from a kiosk. Write the passcode down.")
        return _("The sheet is ready. It is deleted when you leave, so wait until it has printed.")

    def _hand_over(self, button: str, hand: Callable[[Path], str | None], path: Path) -> None:
        self._sheet_seen |= path == self._sheet
        super()._hand_over(button, hand, path)
