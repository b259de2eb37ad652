"""Provide the console's pages that concern the whole clinic: its data, its therapists and its audit trail."""

from collections.abc import Callable
from functools import partial

from assets.text import LANGUAGES, N_, _, ngettext, use_language
from engine.ui.box import Box
from engine.ui.entry import Entry
from game import palette
from game.clinic.calendar import written
from game.clinic.exchange.backups import back_up
from game.clinic.people._former_names import may_hold_pin
from game.clinic.people.staff import LONGEST_NAME, Staff, Therapist
from game.clinic.storage import audit
from game.screens.console._exchange.sealed_backup import SealedBackupPage
from game.screens.console._exchange.writing import WritingPage
from game.screens.console.page import ConsoleDestinations, Page
from game.screens.screen import CHIP, SMALL, Style
from game.screens.staff.pin import ChoosePinScreen

AUDIT_COLUMNS = ((18, 190), (214, 190), (410, 340), (756, 220))
MOST_ENTRIES = 5000


class ClinicPage(WritingPage):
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
        back_up_now = partial(self.write, "backup", ".zip", partial(back_up, self.records))
        seal = partial(self.desk.show, SealedBackupPage(self.desk, self))
        self.offer(
            backup,
            _("Backup"),
            words,
            ("seal", _("Passphrase…"), seal),
            ("backup", _("Back up now"), back_up_now),
        )
        self.offer_exports(exporting, _("Export everyone"))
        self.offer(language, _("Language"), _("Of the console, the reports and the waiting kiosk."))
        self.choice(
            "language",
            Box.around(language.right - 196, language.y, 360, CHIP),
            LANGUAGES,
            self.desk.language,
            self._speak,
        )

    def _speak(self, language: str) -> None:
        """Switch the console to a language, and store the choice."""
        self.desk.language = language
        use_language(language)
        self.run(partial(self.records.save_setting, "language", language), lambda _done: None)


class StaffPage(Page):
    """This page lists the therapists. The one who is signed in may add, rename or remove any, and change their PIN."""

    name = "staff"
    title = N_("Therapists")
    _everyone: tuple[Therapist, ...] = ()
    _renaming: Therapist | None = None

    def __init__(self, desk: ConsoleDestinations) -> None:
        super().__init__(desk)
        self._name = Entry(longest=LONGEST_NAME)
        self._caseloads: dict[str, int] = {}

    def enter(self) -> None:
        self._change(lambda: None)

    def back(self) -> None:
        if self._renaming:
            self.attempting(partial(setattr, self, "_renaming", None))()
        else:
            super().back()

    def lay_out_content(self, box: Box) -> None:
        self.act("add", self.header.column(-240), _("Add a therapist"), partial(self._choose_pin, None), Style.MAIN)
        self.caption(box.row(0, 30), _("Each has a PIN of their own, so the audit trail can say who did what."))
        for therapist, row in self.listed(box.row(40, box.height - 40), self._everyone, CHIP + 16):
            if self._renaming and therapist.id == self._renaming.id:
                self._lay_out_renaming(row.inset(8), therapist)
            else:
                self._lay_out_therapist(row.inset(8), therapist)

    def _lay_out_therapist(self, row: Box, therapist: Therapist) -> None:
        words = row.column(10, row.width - 440)
        self.canvas.text(words.row(0, 32), therapist.name, SMALL + 2, palette.INK, bold=True)
        if may_hold_pin(therapist.name):
            warning = _("Is a PIN in this name? Rename, and change the PIN.")
            self.canvas.text(words.row(30, 28), warning, SMALL - 2, palette.RUST)
        else:
            count = self._caseloads.get(therapist.id, 0)
            caseload = ngettext("{count} patient", "{count} patients", count).format(count=count)
            self.canvas.text(words.row(30, 28), caseload, SMALL - 2, palette.SLATE)
        self.act(f"rename {therapist.name}", row.column(-418, 180), _("Rename"), partial(self._edit_name, therapist))
        if self._signed_in(therapist):
            self.act("pin", row.column(-232), _("Change my PIN"), partial(self._choose_pin, therapist))
        else:
            self.act(f"remove {therapist.name}", row.column(-232), _("Remove"), partial(self._ask_to_remove, therapist))

    def _lay_out_renaming(self, row: Box, therapist: Therapist) -> None:
        save = partial(self._rename, therapist)
        self.field("name", row.column(0, row.width - 424), self._name, submit=save)
        self.act("save", row.column(-418, 180), _("Save"), save, Style.MAIN)
        self.act("cancel", row.column(-232), _("Cancel"), self.back)

    def _signed_in(self, therapist: Therapist) -> bool:
        return self.desk.therapist is not None and self.desk.therapist.id == therapist.id

    def _change(self, work: Callable[[], object], said: str = "", warning: bool = False) -> None:
        """Run `work` in the background, and then show the therapists as they are now, with the message `said`."""
        staff = Staff(self.records)

        def changed() -> tuple[list[Therapist], dict[str, int]]:
            work()
            return staff.everyone(), staff.caseloads()

        def show(found: tuple[list[Therapist], dict[str, int]]) -> None:
            everyone, self._caseloads = found
            self._everyone = tuple(everyone)
            self._renaming = None
            for therapist in filter(self._signed_in, everyone):
                self.desk.sign_in(therapist)
                self.records = self.desk.records
            self.say(said, warning)

        self.run(changed, show)

    def _edit_name(self, therapist: Therapist) -> None:
        self._renaming = therapist
        self._name.set(therapist.name)
        self.app.redraw()
        self.app.controls.go_to(self.app.controls.named("name"))

    def _rename(self, therapist: Therapist) -> None:
        if self._name.text == therapist.name:
            self._renaming = None
            return
        exposed = may_hold_pin(therapist.name)
        if exposed:
            said = _("Saved. If the old name held a PIN, others may have seen it, and backups keep it: change the PIN.")
        else:
            said = _("Saved. Earlier entries of the audit trail keep the old name.")
        name = self._name.text

        def rename() -> None:
            with self.blaming("name"):
                Staff(self.records).rename(therapist, name)

        self._change(rename, said, exposed)

    def _choose_pin(self, therapist: Therapist | None) -> None:
        screen = ChoosePinScreen(
            self.app, lambda _chosen: self.desk.show(self), lambda: self.desk.show(self), therapist
        )
        screen.staff = Staff(self.records)
        self.desk.show(screen)

    def _ask_to_remove(self, therapist: Therapist) -> None:
        question = _("Remove {name}? Their PIN will stop working.").format(name=therapist.name)
        if count := self._caseloads.get(therapist.id):
            left = ngettext(
                "Their {count} patient stays in the records, with no therapist.",
                "Their {count} patients stay in the records, with no therapist.",
                count,
            )
            question = f"{question} {left.format(count=count)}"
        self.ask(question, _("Remove"), partial(self._change, partial(Staff(self.records).remove, therapist)))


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
