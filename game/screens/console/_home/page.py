"""Show the therapist how a patient's practice at home stands, and what has come back from it."""

from collections.abc import Sequence
from functools import partial

from assets.text import N_, _, ngettext
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.clinic.care._home.news import Delivery, Message
from game.clinic.care._home.noting import awaits_noting, note_as_read
from game.clinic.care.dossier import Dossier
from game.clinic.exchange._home.issuing import revoke
from game.clinic.storage.heads_and_recordings import Faces
from game.screens.console._home.arrivals import LineStarts, draw_rows, line_starts, pages_of
from game.screens.console._home.doubts import doubt_about
from game.screens.console._home.issuing import IssuePage
from game.screens.console._home.receiving import ReceivePage
from game.screens.console._home.standing import Standing, standing_of
from game.screens.console.page import ConsoleDestinations, PatientPage
from game.screens.screen import BODY, CHIP, SMALL, Style

_STANDING_HEIGHT = 128


class HomePage(PatientPage):
    """This page issues and revokes a patient's home programme, and lists the files and messages from their home."""

    name = "home"
    title = N_("Practise at home")

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier) -> None:
        super().__init__(desk, dossier)
        self._starts: LineStarts = {}

    def enter(self) -> None:
        self._wrap()

    def update(self, dt: float) -> None:
        super().update(dt)
        self._wrap()  # a record that is read again may have new messages

    def _wrap(self) -> None:
        if not self._wrapped and not self.busy:
            self.run(partial(line_starts, self.dossier.home.messages), partial(setattr, self, "_starts"))

    @property
    def _wrapped(self) -> bool:
        """Say whether every message has been broken into lines, so that the list can be drawn."""
        return all(message.id in self._starts for message in self.dossier.home.messages)

    def lay_out_content(self, box: Box) -> None:
        standing = standing_of(self.dossier)
        self._lay_out_standing(box.row(0, _STANDING_HEIGHT), standing)
        self._lay_out_actions(box.row(_STANDING_HEIGHT + 10, CHIP), standing)
        top = _STANDING_HEIGHT + CHIP + 20
        if self._wrapped:
            self._lay_out_arrivals(box.row(top, box.height - top))

    def _lay_out_standing(self, box: Box, standing: Standing) -> None:
        if standing.needs_issuing:
            colour, icon = palette.BUTTER, Icon.ALERT
        else:
            colour, icon = (palette.MINT, Icon.CHECK) if standing.valid else (palette.MIST, Icon.MINUS)
        self.canvas.panel(box, colour, 16)
        self.canvas.disc(box.left + 44, box.y, 24, palette.WHITE)
        icon.draw(self.canvas, box.left + 44, box.y, 14, palette.INK)
        words = Box.around(box.x, box.y, box.width - 32, 38 + 26 * len(standing.sentences)).column(70)
        self.canvas.text(words.row(0, 38), standing.headline, BODY + 2, palette.INK, bold=True)
        self.canvas.text(words.row(38, words.height - 38), "\n".join(standing.sentences), SMALL - 2, palette.INK)

    def _lay_out_actions(self, box: Box, standing: Standing) -> None:
        link = self.dossier.home.link
        label = _("Issue a new programme") if link else _("Issue a programme")
        style = Style.PLAIN if standing.valid and not standing.needs_issuing else Style.MAIN
        self.act("issue", box.column(0, 370), label, self._issue, style)
        self.act("receive", box.column(378, 290), _("Receive from home"), self._receive)
        if link and not link.revoked:
            question = _(
                "Refuse every file from this home, until a new programme is opened there? "
                "The home is not told, and can practise until its last day."
            )
            self.act("revoke", box.column(-190), _("Revoke"), partial(self.ask, question, _("Revoke"), self._revoke))

    def _lay_out_arrivals(self, box: Box) -> None:
        """Draw a page of files and messages, and the button that notes those of them that are unread."""
        pages = pages_of(self.dossier.home, self._starts, box.height)
        shown = []
        for rows, place in self.listed(box, pages, box.height, _("Nothing has come from home yet.")):
            draw_rows(self.canvas, place, rows)
            shown = [row.arrival for row in rows if row.last and awaits_noting(row.arrival)]
        if shown:
            label = ngettext("Note {count} as read", "Note these {count} as read", len(shown)).format(count=len(shown))
            self.act("note", self.foot(290), label, partial(self._note, shown), Style.TAB)
            self._guard("note")

    def _note(self, shown: Sequence[Message | Delivery]) -> None:
        self.first = 0  # where whatever is still unread comes next
        self.change(partial(note_as_read, self.records, self.dossier.patient.id, shown), _("Noted."))

    def _issue(self) -> None:
        if doubt := doubt_about(self.dossier, self.app.visit.routines):
            self.ask(doubt, _("Issue anyway"), self._choose_terms)
        else:
            self._choose_terms()

    def _choose_terms(self) -> None:
        self.run(
            partial(Faces(self.records)._has_head, self.dossier.patient.code),
            lambda has_head: self.desk.show(IssuePage(self.desk, self.dossier, has_head)),
        )

    def _receive(self) -> None:
        self.desk.show(ReceivePage(self.desk, self.dossier.patient))

    def _revoke(self) -> None:
        self.change(partial(revoke, self.records, self.dossier.patient))
