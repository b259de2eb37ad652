"""Provide the console's pages that concern the whole clinic: its data, its therapists and its audit trail."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from assets.text import LANGUAGES, N_, _, use_language
from engine.ui.box import Box
from game.clinic.calendar import written
from game.clinic.exchange.backups import back_up
from game.clinic.people.staff import Staff, Therapist
from game.clinic.reports.exports import export, export_path
from game.clinic.storage import audit
from game.screens.console.page import Page
from game.screens.screen import CHIP, Style
from game.screens.staff.pin import ChoosePinScreen

AUDIT_COLUMNS = ((18, 190), (214, 190), (410, 340), (756, 220))
MOST_ENTRIES = 5000


class ClinicPage(Page):
    """This page offers the kiosk, the camera's set-up, a backup, an export of everyone and the choice of language."""

    name = "clinic"
    title = N_("Clinic")

    def lay_out_content(self, box: Box) -> None:
        kiosk, camera, backup, exporting, language = box.rows(5, 8)
        if start := self.desk.start_kiosk:
            self.offer(
                kiosk,
                _("Kiosk"),
                _("Patients sign in with their card. Leaving it needs a PIN."),
                ("kiosk", _("Start the kiosk"), start),
            )
        words = _("Choose this computer's camera, and check its picture and the loudspeaker.")
        self.offer(camera, _("Camera and sound"), words, ("set up", _("Set up"), self.desk.set_up_camera))
        words = _("Everything, in one file. Keep it on another disk. The command “mimique restore” brings it back.")
        self.offer(
            backup, _("Backup"), words, ("backup", _("Back up now"), partial(self._write, "backup", ".zip", back_up))
        )
        formats = (
            (suffix[1:], text, partial(self._write, "attempts", suffix, export))
            for suffix, text in ((".csv", _("CSV")), (".json", _("JSON")))
        )
        self.offer(exporting, _("Export everyone"), _("CSV holds the attempts, and JSON the whole record."), *formats)
        self.offer(language, _("Language"), _("Of the console, the reports and the waiting kiosk."))
        self.choice(
            "language",
            Box.around(language.right - 196, language.y, 360, CHIP),
            LANGUAGES,
            self.desk.language,
            self._speak,
        )

    def _write(self, kind: str, suffix: str, write: Callable[..., object]) -> None:
        """Call `write` in the background with the records and the path of a new export, and say where the file is."""
        path: Path = export_path(kind, suffix)
        self.run(partial(write, self.records, path), lambda _count: self.say(_("Written to {path}").format(path=path)))

    def _speak(self, language: str) -> None:
        """Switch the console to a language, and store the choice."""
        self.desk.language = language
        use_language(language)
        self.run(partial(self.records.save_setting, "language", language), lambda _done: None)


class StaffPage(Page):
    """This page lists the therapists, and lets the one who is signed in add or remove others and change their PIN."""

    name = "staff"
    title = N_("Therapists")
    _everyone: tuple[Therapist, ...] = ()

    def enter(self) -> None:
        self.run(Staff(self.records).everyone, self._show)

    def lay_out_content(self, box: Box) -> None:
        self.act("add", self.header.column(-240), _("Add a therapist"), partial(self._choose_pin, None), Style.MAIN)
        self.caption(box.row(0, 30), _("Each has a PIN of their own, so the audit trail can say who did what."))
        for therapist, row in self.listed(box.row(40, box.height - 40), self._everyone, CHIP + 16):
            self.cells(row, ((18, 600),), (therapist.name,))
            button = row.inset(8).column(-232)
            if therapist == self.desk.therapist:
                self.act("pin", button, _("Change my PIN"), partial(self._choose_pin, therapist))
            else:
                question = _("Remove {name}? Their PIN will stop working.").format(name=therapist.name)
                self.act(
                    f"remove {therapist.name}",
                    button,
                    _("Remove"),
                    partial(self.ask, question, _("Remove"), partial(self._remove, therapist)),
                )

    def _show(self, everyone: list[Therapist]) -> None:
        self._everyone = tuple(everyone)

    def _choose_pin(self, therapist: Therapist | None) -> None:
        screen = ChoosePinScreen(
            self.app, lambda _chosen: self.desk.show(self), lambda: self.desk.show(self), therapist
        )
        screen.staff = Staff(self.records)
        self.desk.show(screen)

    def _remove(self, therapist: Therapist) -> None:
        self.run(partial(Staff(self.records).remove, therapist), lambda _done: self.enter())


class AuditPage(Page):
    """This page lists the latest `MOST_ENTRIES` entries of the audit trail, newest first."""

    name = "audit"
    title = N_("Audit trail")
    _entries: tuple[audit.Entry, ...] = ()

    def enter(self) -> None:
        self.run(self._read, partial(setattr, self, "_entries"))

    def lay_out_content(self, box: Box) -> None:
        self.cells(box.row(0, 30), AUDIT_COLUMNS, (_("When"), _("Who"), _("What"), _("Patient")), True)
        for entry, row in self.listed(box.row(34, box.height - 34), self._entries, 40):
            self.cells(row, AUDIT_COLUMNS, (written(entry.at), entry.actor, entry.what, entry.patient))

    def _read(self) -> tuple[audit.Entry, ...]:
        with self.records.transaction() as database:
            return tuple(audit.read(database, most=MOST_ENTRIES))
