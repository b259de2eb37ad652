"""Provide what the console's pages share: the menu down the left, a title, a message, and lists that turn pages."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar, Protocol

from assets.text import _
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game._screen_hooks import ScreenHooks
from game.app import App
from game.clinic.assessments import GradedAssessment
from game.clinic.care._walkthrough import Walkthrough
from game.clinic.care.dossier import Dossier
from game.clinic.patients import PHASE_NAMES, SIDE_NAMES, Patient
from game.clinic.people.staff import Therapist
from game.clinic.storage.records import Records
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.screens.parts.listing import Listing
from game.screens.screen import BODY, BUTTON_HEIGHT, CHIP, GAP, HEADING, SMALL, Style

MENU_WIDTH = 220
PITCH = CHIP + 4


class ConsoleDestinations(Protocol):
    """A page may ask for these, so that it need not know the other pages. `navigation.console.Desk` provides them."""

    app: App
    records: Records  # these name the signed-in therapist in the audit trail
    therapist: Therapist | None
    language: str
    start_kiosk: Callable[[], None] | None

    @property
    def clinic_pages(self) -> Sequence["type[Page]"]:
        """The menu lists these pages while no patient's record is open."""

    @property
    def patient_pages(self) -> Sequence["type[PatientPage]"]:
        """The menu lists these pages of a patient's record."""

    def show(self, screen: ScreenHooks) -> None:
        """Show a screen in the console's language."""

    def sign_in(self, therapist: Therapist) -> None:
        """Name this therapist in the menu and in the audit trail from now on."""

    def list_patients(self, said: str = "") -> None:
        """Show the list of patients, with a message under it."""

    def open(self, patient: Patient, kind: "type[PatientPage]" = ..., said: str = "") -> None:
        """Read a patient's record, and show one of its pages: by default the overview."""

    def open_home(self, patient: Patient) -> None:
        """Read a patient's record, and show its page on practice at home."""

    def receive_from_home(self, paths: Sequence[Path], patient: Patient | None = None) -> None:
        """Receive files of results, and show what they have added. From there, lead to `patient` or to the list."""

    def edit_details(self, patient: Patient | None = None) -> None:
        """Show the form of a patient's details. With no patient, it adds one."""

    def assess_from_photos(self, opener: "PatientPage") -> None:
        """Assess the patient of `opener` from a folder of photos."""

    def assess(self, patient: Patient) -> None:
        """Give the screen to a patient for the guided assessment."""

    def measure_ranges(self, dossier: Dossier) -> None:
        """Give the screen to a patient, to measure their comfortable ranges again."""

    def review(self, assessment: GradedAssessment) -> None:
        """Let the therapist confirm or change a stored assessment's grades."""

    def open_lab(self, patient: Patient) -> None:
        """Give the screen to a patient for the face lab."""

    def practise(self, patient: Patient) -> None:
        """Give the screen to a patient for their programme."""

    def preview(self, kind: type[Level], parameters: Parameters, ranges_mm: dict[Exercise, Sides[float]]) -> None:
        """Let the demo face play a level with a patient's ranges."""

    def preview_step(self, walkthrough: Walkthrough) -> None:
        """Show a guided step as the patient will see it."""

    def seat(self, patient: Patient, then: Callable[[Callable[[], None]], object]) -> None:
        """Make a patient the player, and call `then` with the way back to their record."""

    def set_up_camera(self) -> None:
        """Let the therapist choose and check the camera."""

    def lock(self) -> None:
        """Hide the page until a PIN is given."""

    def close(self) -> None:
        """Leave the console."""


class Page(Listing):
    """Every page of the console extends this class, which draws the heading, the menu and the message."""

    name: ClassVar[str]  # the name of its entry in the menu
    title: ClassVar[str]
    menu = True  # an editor has no menu, so that a stray press cannot lose what was typed

    def __init__(self, desk: ConsoleDestinations) -> None:
        super().__init__(desk.app)
        self.desk = desk
        self.records = desk.records
        self._question: tuple[str, str, Callable[[], object]] | None = None

    def lay_out_content(self, box: Box) -> None:
        """Draw what is particular to this page, between its heading and its footer."""
        raise NotImplementedError

    def heading(self) -> str:
        """Return the text at the top of the page."""
        return _(self.title)

    def back(self) -> None:
        if self._question:
            self.attempting(self._withdraw)()
        else:
            self.leave()

    def leave(self) -> None:
        """Go up from this page."""
        self.desk.list_patients()

    def ask(self, question: str, verb: str, action: Callable[[], object]) -> None:
        """Ask the therapist to confirm an action that cannot be undone. `verb` labels the button that does it."""
        self._question = question, verb, action

    def lay_out(self) -> None:
        sheet = self.sheet()
        if self._question:
            self._lay_out_question(Box.around(sheet.x, sheet.y, 760, 340), *self._question)
            return
        box = sheet.column(MENU_WIDTH + 36) if self.menu else sheet.inset(20, 0)
        self.canvas.text(box.row(0, CHIP).column(0, 520), self.heading(), HEADING + 2, palette.INK, bold=True)
        self.header = box.row(0, CHIP).column(530)
        self.footer = box.row(-CHIP, CHIP)
        self.lay_out_content(box.row(CHIP + 12, box.height - 2 * CHIP - 22))
        self.show_message(self.footer)
        if self.menu:
            self.canvas.panel(Box(-10, -10, sheet.left + MENU_WIDTH + 22, self.canvas.box.height + 20), palette.MIST, 0)
            self.lay_out_menu(sheet.column(0, MENU_WIDTH))

    def lay_out_menu(self, box: Box) -> None:
        """Draw the menu down the left, which lists the clinic's pages."""
        self.canvas.text(box.row(0, CHIP).inset(14, 0), _("Mimique"), 44, palette.TEAL, bold=True)
        self.caption(box.row(CHIP, 30).inset(16, 0), self.records.actor)
        for index, kind in enumerate(self.desk.clinic_pages):
            self.entry(kind.name, box.row(116 + index * PITCH, CHIP), _(kind.title), partial(self._go, kind))
        self.entry("lock", box.row(-CHIP - PITCH, CHIP), _("Lock"), self.desk.lock)
        self.entry("close", box.row(-CHIP, CHIP), _("Close the console"), self.desk.close)

    def entry(self, name: str, box: Box, text: str, action: Callable[[], object]) -> None:
        """Draw one entry of the menu, highlighted if it leads to this page."""
        here = name == self.name
        if here:
            self.canvas.panel(box, palette.INK, 16)
        self.canvas.text(box.inset(16, 2), text, SMALL + 2, palette.WHITE if here else palette.INK, bold=True)
        self.pressable(name, box, action)

    def offer(self, box: Box, title: str, words: str, *actions: tuple[str, str, Callable[[], object]]) -> None:
        """Draw a row that explains something, with the buttons that do it.

        Each action is a control's name, its label and the function that it calls.
        """
        self.canvas.panel(box, palette.WHITE, 16)
        text = box.inset(20, 8).column(0, box.width - 420)
        self.canvas.text(text.row(0, 36), title, BODY, palette.INK, bold=True)
        self.canvas.text(text.row(36, text.height - 36), words, SMALL - 2, palette.SLATE)
        for index, (name, label, action) in enumerate(actions[::-1], 1):
            self.act(name, Box(box.right - 183 * index - 10, box.y - CHIP / 2, 177, CHIP), label, action)

    def _guard(self, name: str) -> None:
        """Keep a control from the second click of a double click, which was meant for whatever stood there before."""
        if control := self.app.controls.named(name):
            control.grave = True

    def _name_patient(self, patient: Patient) -> None:
        """Say in the header whom the page is about, on a page whose heading does not."""
        whose = " · ".join(filter(None, (patient.name, patient.code)))
        self.canvas.text(self.header, whose, SMALL, palette.SLATE, Align.RIGHT)

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        """Receive what was dropped as results from home, unless leaving this page would lose something."""
        if self.menu and not self._question and not self._pending:
            self.desk.receive_from_home(paths)
        else:
            self.say(_("Finish here first, and then drop the files again."), complaining=True)
            self.app.redraw()

    def _go(self, kind: "type[Page]") -> None:
        self.desk.show(kind(self.desk))

    def _lay_out_question(self, box: Box, question: str, verb: str, action: Callable[[], object]) -> None:
        def agree() -> None:
            self._withdraw()
            action()

        inside = self.card(box, palette.WHITE).inset(40, 32)
        self.canvas.text(inside.row(0, 180), question, BODY + 2, palette.INK, Align.CENTRE)
        no, yes = inside.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("no", no, _("Cancel"), self.back, icon=Icon.BACK)
        self.button("yes", yes, verb, self.attempting(agree), Style.GRAVE)

    def _withdraw(self) -> None:
        """Take away the question that `ask` put."""
        self._question = None


class PatientPage(Page):
    """This page shows a part of one patient's record, and says at the top whose record it is."""

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier) -> None:
        super().__init__(desk)
        self.dossier = dossier

    def heading(self) -> str:
        return self.dossier.patient.name or self.dossier.patient.code

    def change(self, work: Callable[[], object], said: str = "") -> None:
        """Run `work` on the record in the background, and then show the changed record with the message `said`."""

        def changed() -> Dossier:
            work()
            return self._read_again()

        def show(dossier: Dossier) -> None:
            self.dossier = dossier
            self.say(said)

        self.run(changed, show)

    def _read_again(self) -> Dossier:
        """Read this record as it is stored now. Call it off the render thread."""
        return Dossier._read(self.records, self.dossier.patient, self.dossier)

    def lay_out_menu(self, box: Box) -> None:
        """Draw the patient's main facts in the header, and the menu of their record's pages."""
        patient = self.dossier.patient
        facts = (
            patient.code,
            str(patient.birth_date or ""),
            patient.affected_side and _(SIDE_NAMES[patient.affected_side]),
            patient.phase and _(PHASE_NAMES[patient.phase]),
            _("Archived") if patient.archived else None,
        )
        self.canvas.text(self.header, " · ".join(filter(None, facts)), SMALL, palette.SLATE, Align.RIGHT)
        self.button("patients", box.row(0, CHIP), _("Patients"), self.desk.list_patients, Style.FLOATING, Icon.BACK)
        for index, kind in enumerate(self.desk.patient_pages):
            self.entry(kind.name, box.row(66 + index * CHIP, CHIP), _(kind.title), partial(self.open, kind))
        self.canvas.panel(box.row(-CHIP - 4, 2).inset(16, 0), palette.MINT, 0)
        self.entry("lock", box.row(-CHIP, CHIP), _("Lock"), self.desk.lock)

    def open(self, kind: "type[PatientPage]", said: str = "") -> None:
        """Open a page of this record, which is read again because the patient may be playing at a kiosk."""
        self.desk.open(self.dossier.patient, kind, said)
