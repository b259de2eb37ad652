"""Ask for a passphrase twice, and write a backup that is sealed with it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from assets.text import N_, _
from biomech.errors import InputError
from engine.ui.box import Box
from engine.ui.entry import Entry
from engine.ui.icons import Icon
from game import palette
from game.clinic.exchange._sealed_backups import SHORTEST_PASSPHRASE, SUFFIX, check_passphrase
from game.clinic.exchange.backups import back_up
from game.screens.console._exchange.writing import WritingPage
from game.screens.console.page import ConsoleDestinations, Page
from game.screens.parts._text_field import Look
from game.screens.screen import BODY, CHIP, GAP, SMALL, Style

HIDDEN = Look(shown=lambda text: "•" * len(text))


class SealedBackupPage(WritingPage):
    """This page writes a sealed backup. Its passphrase is stored nowhere, and leaves the fields once it is used."""

    name = "clinic"
    title = N_("Sealed backup")

    def __init__(self, desk: ConsoleDestinations, opener: Page) -> None:
        super().__init__(desk)
        self._opener = opener
        self._passphrase = Entry()
        self._again = Entry()

    def enter(self) -> None:
        super().enter()
        self.app.redraw()
        self.app.controls.go_to(self.app.controls.named("passphrase"))

    def leave(self) -> None:
        self.desk.show(self._opener)

    def lay_out_content(self, box: Box) -> None:
        words = _(
            "Only the passphrase opens this backup, so it can travel on a stick. "
            "Take four or five unrelated words, with at least {least} characters in all."
        )
        self.canvas.text(box.row(0, 90), words.format(least=SHORTEST_PASSPHRASE), BODY, palette.INK)
        first, second = box.row(104, 34 + CHIP).columns(2, GAP)
        self._add_field("passphrase", self.labelled(first, _("Passphrase")), self._passphrase, HIDDEN, None, None)
        self._add_field("again", self.labelled(second, _("The same again")), self._again, HIDDEN, None, self._seal)
        warning = box.row(232, 84)
        self.canvas.panel(warning, palette.BUTTER, 16)
        Icon.ALERT.draw(self.canvas, warning.left + 32, warning.y, 14, palette.INK)
        words = _("A lost passphrase cannot be recovered, by anyone. Write it down, and keep it apart from the backup.")
        self.canvas.text(warning.inset(16, 6).column(48), words, SMALL, palette.INK, bold=True)
        buttons = box.row(348, CHIP)
        self.act("back", buttons.column(0, 180), _("Back"), self.back)
        self.act("backup", buttons.column(-280), _("Back up now"), self._seal, Style.MAIN)

    def _seal(self) -> None:
        passphrase = self._passphrase.text
        with self.blaming("passphrase"):
            check_passphrase(passphrase)
        with self.blaming("again"):
            if self._again.text != passphrase:
                raise InputError(_("The two passphrases differ. Type them again."))
        self.write("backup", SUFFIX, partial(back_up, self.records, passphrase=passphrase), then=self._forget)

    def _forget(self, _patients: int) -> None:
        self._passphrase.set("")
        self._again.set("")

    def _actions(self, kind: str, path: Path) -> list[tuple[str, str, Callable[[], object]]]:
        """Offer the file's folder alone, since no other program opens a sealed file."""
        return [action for action in super()._actions(kind, path) if action[0] != "open"]
