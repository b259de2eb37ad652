"""Let the therapist write a patient's card, report and exports, and archive or erase the patient."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from assets.text import N_, _
from engine.ui.box import Box
from game import palette
from game.clinic.calendar import day_of
from game.clinic.people.cards import Cards
from game.clinic.people.erasure import Remains, erase
from game.clinic.people.register import edit_patient
from game.clinic.reports.exports import export, export_path
from game.screens.console.page import ConsoleDestinations, Page, PatientPage
from game.screens.screen import BODY, Style


class FilesPage(PatientPage):
    """This page offers a patient's report, kiosk card and exports, and the buttons that archive or erase them."""

    name = "files"
    title = N_("Report and card")

    def lay_out_content(self, box: Box) -> None:
        patient = self.dossier.patient
        issued_at = self.dossier.card_issued_at
        report, card, data, archive, erasing = box.rows(5, 8)
        self.offer(
            report,
            _("Progress report"),
            _("Two pages for the medical record, with charts and the asymmetry map."),
            ("report", _("Write the PDF"), self._report),
        )
        if issued_at:
            state = _("Issued on {date}. A new card revokes it.").format(date=day_of(issued_at))
            renew = partial(
                self.ask, _("The patient's present card and number will stop working."), _("New card"), self._card
            )
            revoke = partial(
                self.change, partial(Cards(self.records).revoke, patient.code), _("The card no longer works.")
            )
            self.offer(card, _("Kiosk card"), state, ("revoke", _("Revoke"), revoke), ("card", _("New card"), renew))
        else:
            self.offer(
                card,
                _("Kiosk card"),
                _("The patient has none. It bears a QR code and a number, and no name."),
                ("card", _("Make a card"), self._card),
            )
        formats = (
            (
                suffix[1:],
                text,
                partial(self._write, "attempts", suffix, lambda path: export(self.records, path, patient)),
            )
            for suffix, text in ((".csv", _("CSV")), (".json", _("JSON")))
        )
        self.offer(data, _("Export"), _("CSV holds the attempts, and JSON the whole record."), *formats)
        toggled = replace(patient, archived=not patient.archived)
        toggle = partial(self.change, partial(edit_patient, self.records, patient, toggled))
        words = _("An archived patient leaves the list and cannot sign in. Nothing is deleted.")
        self.offer(
            archive, _("Archive"), words, ("archive", _("Bring back") if patient.archived else _("Archive"), toggle)
        )
        question = _("Erase {name} with every result, assessment, recording and head? This cannot be undone.")
        whose = " · ".join(filter(None, (patient.name, patient.code)))
        confirm = partial(self.ask, question.format(name=whose), _("Erase for ever"), self._erase)
        self.offer(
            erasing,
            _("Erase"),
            _("Everything of this patient is removed from the data folder."),
            ("erase", _("Erase…"), confirm),
        )

    def _write(self, kind: str, suffix: str, write: Callable[[Path], object]) -> None:
        """Call `write` in the background with the path of a new export, and say where the file is."""
        path = export_path(kind, suffix, self.dossier.patient)
        self.change(partial(write, path), _("Written to {path}").format(path=path))

    def _report(self) -> None:
        from game.clinic.reports.report import write_report  # ReportLab is slow to import

        self._write("report", ".pdf", partial(write_report, self.records, self.dossier.patient))

    def _card(self) -> None:
        from game.clinic.reports.cards import issue_card

        self._write("card", ".pdf", partial(issue_card, self.records, self.dossier.patient))

    def _erase(self) -> None:
        self.run(
            partial(erase, self.records, self.dossier.patient),
            lambda remains: self.desk.show(ErasedPage(self.desk, remains)),
        )


class ErasedPage(Page):
    """This page lists the backups and exports that still hold a patient who has been erased."""

    name = "patients"
    title = N_("The patient has been erased")
    menu = False

    def __init__(self, desk: ConsoleDestinations, remains: Remains) -> None:
        super().__init__(desk)
        self._files = [
            *((_("Backup"), path) for path in remains.backups),
            *((_("Export"), path) for path in remains.exports),
        ]

    def lay_out_content(self, box: Box) -> None:
        warning = _("These files still hold them, unless they have been deleted. So does any copy of these.")
        self.canvas.text(box.row(0, 70), warning if self._files else "", BODY, palette.INK)
        self.act("done", self.foot(200), _("Done"), self.leave, Style.MAIN)
        for cells, row in self.listed(
            box.row(80, box.height - 80), self._files, empty=_("No backup or export that Mimique wrote holds them.")
        ):
            self.cells(row, ((18, 160), (190, row.width - 200)), cells)
