"""Lead a therapist through the console: sign them in, open its pages, and lock it when it is left idle."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from assets.text import system_language, use_language
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from engine.sources.source import Source
from game._screen_hooks import ScreenHooks
from game.app import App
from game.clinic.assessments import GradedAssessment
from game.clinic.care._caseload.cases import Caseload
from game.clinic.care._walkthrough import Walkthrough
from game.clinic.care.dossier import Dossier
from game.clinic.patients import Patient
from game.clinic.people.staff import Therapist
from game.clinic.reports._home_sheet.keeping import remove_sheets
from game.clinic.storage.audit import Subject
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.play._chosen_camera import open_chosen_camera
from game.play.visit import Visit
from game.screens.console._care_diary import CareDiaryPage
from game.screens.console._home.page import HomePage
from game.screens.console._home.received import ReceivedPage
from game.screens.console._home.receiving import ReceivePage
from game.screens.console._photos import PhotosPage
from game.screens.console._preferences import PreferencesPage
from game.screens.console.assessments import AssessmentsPage
from game.screens.console.attempts import AttemptsPage
from game.screens.console.clinic import AuditPage, ClinicPage, StaffPage
from game.screens.console.details import DetailsPage
from game.screens.console.files import FilesPage
from game.screens.console.overview import OverviewPage
from game.screens.console.page import Page, PatientPage
from game.screens.console.patients import PatientsPage
from game.screens.console.programme import ProgrammePage
from game.screens.console.progress import ProgressPage
from game.screens.console.questionnaires import QuestionnairesPage
from game.screens.navigation import from_console
from game.screens.parts.form import Form
from game.screens.staff._camera_setup import CameraScreen
from game.screens.staff.pin import ChoosePinScreen, LockScreen
from game.screens.staff.review import ReviewScreen

IDLE_LOCK_S = 300.0


class Desk:
    """The desk knows which therapist is signed in, and provides the `ConsoleDestinations` that the pages ask for."""

    clinic_pages = (PatientsPage, ReceivePage, ClinicPage, StaffPage, AuditPage)
    patient_pages = (
        OverviewPage,
        ProgrammePage,
        HomePage,
        ProgressPage,
        AttemptsPage,
        CareDiaryPage,
        AssessmentsPage,
        QuestionnairesPage,
        PreferencesPage,
        FilesPage,
    )

    def __init__(
        self,
        app: App,
        open_source: Callable[[], Source] | None,
        done: Callable[[], None],
        start_kiosk: Callable[[], None] | None = None,
    ) -> None:
        """Set up the console, which calls `done` when it is closed.

        `open_source` is called when a patient first sits down. It is None if the source is running already.
        """
        self.app = app
        self.start_kiosk = start_kiosk
        self.open_source = open_source
        self._done = done
        self._unsigned = self.records = app.visit.records
        self.therapist: Therapist | None = None
        self.language: str = self.records.setting("language") or system_language()
        self._idle_s = 0.0

    def start(self) -> None:
        """Ask for a PIN, and then show the list of patients."""
        use_language(self.language)
        self._ask_for_pin(self.list_patients)
        # The first reading of a large caseload is the slowest, so it is made and dropped while the PIN is typed.
        self.app.visit.writer.ask(partial(Caseload.of, self.records))
        self.app.visit.writer.ask(partial(remove_sheets, self.records))  # any that a crash has left

    def sign_in(self, therapist: Therapist) -> None:
        """Name the therapist in the audit trail from now on, and start the idle lock's clock."""
        self.therapist = therapist
        self.records = self._unsigned.acting_as(therapist.name)
        self._idle_s = 0.0
        self.app.watch = self._watch

    def lock(self) -> None:
        """Hide the page until a PIN is given. The same therapist comes back to it, with whatever was typed on it."""
        before = self.therapist
        screen = self.app.screen
        self._ask_for_pin(lambda: self.app.show(screen) if self.therapist == before else self.list_patients())

    def close(self) -> None:
        self.therapist = self.app.watch = None
        self._done()

    def show(self, screen: ScreenHooks) -> None:
        use_language(self.language)
        self.app.show(screen)

    def set_up_camera(self) -> None:
        if self.app.visit.player.source.live:  # that screen may close this camera for one that fails to open
            self.open_source = open_chosen_camera
        self.show(CameraScreen(self.app, lambda: self.show(ClinicPage(self))))

    def list_patients(self, said: str = "") -> None:
        page = PatientsPage(self)
        self.show(page)
        page.said = said

    def open(self, patient: Patient, kind: type[PatientPage] = OverviewPage, said: str = "") -> None:
        shown = self.app.screen.dossier if isinstance(self.app.screen, PatientPage) else None

        def read() -> Dossier:
            dossier = Dossier._read(self.records, patient, shown)
            if shown is None:
                self.records.note_viewed(Subject.RECORD, dossier.patient.code)
            return dossier

        def show(dossier: Dossier) -> None:
            page = kind(self, dossier)
            page.say(said)
            self.show(page)

        self._form().run(read, show)

    def open_home(self, patient: Patient) -> None:
        self.open(patient, HomePage)

    def receive_from_home(self, paths: Sequence[Path], patient: Patient | None = None) -> None:
        self.show(ReceivedPage(self, paths, patient))

    def edit_details(self, patient: Patient | None = None) -> None:
        self.show(DetailsPage(self, patient))

    def assess_from_photos(self, opener: PatientPage) -> None:
        self.show(PhotosPage(self, opener))

    def assess(self, patient: Patient) -> None:
        from_console.assess(self, patient)

    def measure_ranges(self, dossier: Dossier) -> None:
        from_console._measure_ranges(self, dossier)

    def review(self, assessment: GradedAssessment) -> None:
        from_console.review(self, assessment)

    def open_lab(self, patient: Patient) -> None:
        from_console.open_lab(self, patient)

    def practise(self, patient: Patient) -> None:
        from_console.practise(self, patient)

    def preview(self, kind: type[Level], parameters: Parameters, ranges_mm: dict[Exercise, Sides[float]]) -> None:
        from_console.preview(self, kind, parameters, ranges_mm)

    def preview_step(self, walkthrough: Walkthrough) -> None:
        from_console._preview_step(self, walkthrough)

    def seat(self, patient: Patient, then: Callable[[Callable[[], None]], object]) -> None:
        """Give the screen to the patient, and call `then` with the function that comes back to their record."""
        page = self._form()
        visit = self.app.visit

        def prepare() -> tuple[Visit, Visit, Source | None]:
            own = visit.successor(patient.code, self.records)
            nobodys = visit.successor(None, self._unsigned)
            if self.open_source and not visit.player.source.live:
                return own, nobodys, self.open_source()
            return own, nobodys, None

        def sit(prepared: tuple[Visit, Visit, Source | None]) -> None:
            own, nobodys, source = prepared

            def come_back() -> None:
                self.app.screen.exit()
                self.app.receive(nobodys)
                self.show(page)
                self.open(patient, type(page) if isinstance(page, PatientPage) else OverviewPage)

            if source:
                visit.use(source)
            self.open_source = None
            self.app.receive(own)
            use_language(patient.language or self.language)
            then(come_back)

        page.run(prepare, sit)

    def _form(self) -> Form:
        """Return the screen that is showing, which has to be a form."""
        assert isinstance(self.app.screen, Form), "only the console's own pages ask for this"
        return self.app.screen

    def _ask_for_pin(self, then: Callable[[], None]) -> None:
        def unlocked(therapist: Therapist) -> None:
            self.sign_in(therapist)
            then()

        first_use = self.therapist is None
        self.app.watch = self._watch_lock
        self.show(LockScreen(self.app, unlocked, self.close, first_use))

    def _watch_lock(self, _dt: float) -> None:
        """Close a console that has stood locked and idle on a kiosk, so that the kiosk goes back to its patients."""
        if self.app.host.held and self.app.idle_s > 2 * IDLE_LOCK_S:
            self.close()

    def _watch(self, dt: float) -> None:
        """Lock the console once the therapist has been idle for too long.

        What a patient presses in a game does not count as activity, so it cannot keep the console unlocked.
        """
        guarded = isinstance(self.app.screen, Page | ReviewScreen | ChoosePinScreen | CameraScreen)
        if guarded and self._idle_s > IDLE_LOCK_S:
            self.lock()
        self._idle_s = min(self._idle_s + dt, self.app.idle_s) if guarded else self._idle_s + dt
