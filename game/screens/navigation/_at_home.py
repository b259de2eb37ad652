"""Lead a patient on their own computer: into their programme, through its rounds, and to the files that they send."""

from collections.abc import Callable
from pathlib import Path

from assets.text import _, language, use_language
from game.app import App
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import now, today
from game.clinic.care._home.prompts import self_assessment_due
from game.clinic.care._home.terms import Home
from game.clinic.exchange._home.opening import Opened
from game.clinic.people.typed_dates import _in_words
from game.play.attempt import Attempt
from game.play.visit import Visit
from game.screens._destinations import Choice
from game.screens._home.camera import HomeCamera, NoCameraScreen
from game.screens._home.garden import HomeGreetingScreen, HomeSummaryScreen
from game.screens._home.menu import MenuScreen
from game.screens._home.opening import FindProgrammeScreen
from game.screens._home.reminding import RemindersScreen
from game.screens._home.self_assessment import OfferScreen, ThanksScreen
from game.screens._home.sending import SendScreen
from game.screens.kiosk._choosing import ArrangeScreen
from game.screens.navigation.practice import Practice
from game.screens.patient.assessment import AssessmentScreen
from game.screens.staff._camera_setup import CameraScreen

_OFFERED_ON = "self_assessment_offered_on"  # the name of a setting, so that a “no” holds for the day


def open_programme(app: App, camera: HomeCamera, back: Callable[[], None], path: Path | None) -> None:
    """Open the programme at `path`, or let the patient find one, and then begin it. Giving up calls `back`."""

    def begin(opened: Opened, visit: Visit) -> None:
        app.receive(visit)
        use_language(opened.patient.language or language())
        ready = _("Your programme is ready, and lasts until {date}.")
        words = ready if opened.new else _("You have this programme already. It lasts until {date}.")
        HomePractice(app, camera, words.format(date=_in_words(opened.home.terms.last_day))).start()

    app.show(FindProgrammeScreen(app, begin, back, path))


class HomePractice(Practice):
    """This route plays one round at home, and provides the `HomeDestinations`. Leaving it closes the window."""

    def __init__(self, app: App, camera: HomeCamera, news: str = "") -> None:
        """Set up the round, and begin to open the camera. `news` is told in the first greeting."""
        super().__init__(app, app.host.stop, language())
        self._camera = camera
        self._greeting_news = news
        self._outer_watch = None
        app.watch = self._watch
        camera.look()

    @property
    def home(self) -> Home:
        if (home := self.app.visit.home) is None:
            raise RuntimeError("this visit is not at a patient's home")
        return home

    def welcome(self) -> None:
        """Show the greeting of a new round, which measures the resting face afresh, and waits to be started."""
        self._put_away()
        visit = self.app.visit
        visit.hand_over(visit)
        visit.unseen.clear()
        HomePractice(self.app, self._camera)._greet(waits=True)

    def set_up(self) -> None:
        if self.refusal():  # midnight has passed since the greeting, and with it the programme's last day
            self.welcome()
        elif self._camera.ready:
            super().set_up()
        else:
            self.app.show(NoCameraScreen(self, self._camera))

    def set_up_camera(self) -> None:
        self._camera.stop_looking()
        self.app.show(CameraScreen(self.app, self.welcome))

    def pause_choices(self, attempt: Attempt) -> list[Choice]:
        return [choice for choice in super().pause_choices(attempt) if choice[0] != "adjust"]

    def review(self, assessment: GradedAssessment) -> None:
        """Store a self-assessment, and thank the patient. Its grades are for the therapist alone."""
        visit = self.app.visit
        visit.assessments.append(assessment)
        visit.keep_assessment(assessment)
        self.app.show(ThanksScreen(self, self.go_on))

    def open_menu(self) -> None:
        self.app.show(MenuScreen(self))

    def arrange_garden(self) -> None:
        self.app.show(ArrangeScreen(self, self.welcome))

    def send(self) -> None:
        self.app.show(SendScreen(self.app, self.welcome, self.home))

    def set_reminders(self) -> None:
        self.app.show(RemindersScreen(self.app, self.welcome))

    def open_programme(self, path: Path | None = None) -> None:
        open_programme(self.app, self._camera, self.welcome, path)

    def _greet(self, waits: bool = False, again: bool = False) -> None:
        news = self._greeting_news
        self._greeting_news = ""
        self.app.show(HomeGreetingScreen(self, waits or again, news))

    def _sum_up(self) -> None:
        self.app.show(HomeSummaryScreen(self))

    def _all_is_well(self) -> None:
        """Offer the self-assessment if it is due. It comes before the round, while the face is fresh."""
        visit = self.app.visit
        patient = visit.owner
        day = today().isoformat()
        due = patient and self_assessment_due(patient, visit.assessments, visit.concerns, now())
        if patient and due and visit.settings.get(_OFFERED_ON) != day and not visit.refusal():
            visit.keep_settings(**{_OFFERED_ON: day})
            side = patient.affected_side
            self.app.show(OfferScreen(self, lambda: self.app.show(AssessmentScreen(self, side)), self.go_on))
        else:
            self.go_on()

    def _watch(self, dt: float) -> None:
        """Look after the camera. Nobody else waits for this screen, and no therapist changes the programme here."""
        self._camera.update()
