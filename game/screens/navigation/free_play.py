"""Lead a player through the game when no programme is prescribed: welcome, calibration, levels and results."""

from collections.abc import Callable, Sequence

from assets.text import _
from biomech.errors import InputError
from biomech.face_meter import Trouble
from biomech.measures.movement import Exercise
from engine.sources.source import Source
from game.app import App
from game.clinic.assessments import GradedAssessment
from game.clinic.patients import AffectedSide
from game.clinic.results import Status
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.play.attempt import Attempt
from game.play.guide import TROUBLE_ADVICE
from game.screens._destinations import Choice, OpenProgramme
from game.screens.lab.screen import LabScreen
from game.screens.patient._comfort import ComfortScreen
from game.screens.patient.assessment import AffectedSideScreen, AssessmentScreen
from game.screens.patient.briefing import BriefingScreen
from game.screens.patient.browser import BrowserScreen
from game.screens.patient.calibration import CalibrationScreen
from game.screens.patient.head_capture import CaptureScreen
from game.screens.patient.notice import NoticeScreen
from game.screens.patient.play import PlayScreen
from game.screens.patient.result import ResultScreen
from game.screens.patient.welcome import WelcomeScreen
from game.screens.staff._camera_setup import CameraScreen
from game.screens.staff.review import ReviewScreen

FIRST_EXERCISES = (Exercise.SMILE, Exercise.PUCKER)  # others are calibrated when a level first needs them


class Route:
    """This route leads through the whole game, and provides the `GameDestinations` that the screens ask for."""

    single_attempt = False
    unattended = False  # there may be nothing to press with, so screens go on by themselves

    def __init__(
        self,
        app: App,
        open_camera: Callable[[], Source] | None = None,
        open_console: Callable[[], None] | None = None,
    ) -> None:
        self.app = app
        self._open_camera = open_camera
        self.open_console = open_console
        self._open_programme: OpenProgramme | None = None  # set where this computer may become a patient's own
        self.attempt: Attempt | None = None  # the latest attempt

    def welcome(self) -> None:
        self.app.show(WelcomeScreen(self, self._open_camera, self._open_programme))

    def set_up_camera(self) -> None:
        self.app.show(CameraScreen(self.app, self.welcome))

    def start(self) -> None:
        exercises = () if self.app.visit.refusal() else FIRST_EXERCISES
        self.when_calibrated(exercises, self.browse, self.welcome)

    def recalibrate(self) -> None:
        player = self.app.visit.player
        player.meter = None
        player.ranges_mm.clear()
        self.start()

    def when_calibrated(
        self, exercises: Sequence[Exercise], then: Callable[[], None], back: Callable[[], None]
    ) -> None:
        """Calibrate whatever the exercises still lack, if anything, and call `then`. Giving up calls `back`."""
        player = self.app.visit.player
        lacking = [exercise for exercise in exercises if exercise not in player.ranges_mm]
        if player.meter and not lacking:
            then()
        else:
            self.app.show(CalibrationScreen(self, lacking, then, back))

    def browse(self) -> None:
        self.app.show(BrowserScreen(self))

    def brief(self, kind: type[Level]) -> None:
        self.app.show(BriefingScreen(self, kind))

    def begin(self, kind: type[Level], parameters: Parameters, seed: int | None = None) -> None:
        self._prepare(kind.exercise_of(parameters), lambda: self.app.visit.begin(kind, parameters, seed))

    def resume(self, kind: type[Level]) -> None:
        if saved := self.app.visit.saved(kind):
            self._prepare(saved.exercise, lambda: self.app.visit.resume(saved, saved.exercise))

    def again(self, attempt: Attempt) -> None:
        self.app.visit.player.source.rewind()
        self.begin(type(attempt.level), attempt.level.parameters)

    def pause_choices(self, attempt: Attempt) -> list[Choice]:
        return [
            ("restart", _("Restart"), Status.STOPPED, lambda: self.again(attempt)),
            ("save", _("Save for later"), Status.SAVED, self.browse),
            ("stop", _("Stop here"), Status.STOPPED, lambda: self.conclude(attempt)),
            ("exit", _("Save and exit"), Status.SAVED, self.leave),
        ]

    def conclude(self, attempt: Attempt) -> None:
        self.app.show(ResultScreen(self, attempt))

    def ask_affected_side(self) -> None:
        self.app.show(AffectedSideScreen(self))

    def assess(self, side: AffectedSide) -> None:
        self.app.show(AssessmentScreen(self, side))

    def review(self, assessment: GradedAssessment) -> None:
        self.app.show(ReviewScreen(self, assessment))

    def personalise(self) -> None:
        self.app.show(ComfortScreen(self.app, self.browse))

    def open_lab(self) -> None:
        self.when_calibrated([], lambda: self.app.show(LabScreen(self)), self.browse)

    def capture_head(self) -> None:
        self.app.show(CaptureScreen(self.app, self.open_lab))

    def leave(self) -> None:
        self.app.host.stop()

    def _pass_over(self) -> None:
        """Go on without a game whose movement the camera cannot see."""
        self.browse()

    def _prepare(self, exercise: Exercise, attempt: Callable[[], Attempt]) -> None:
        """Calibrate the exercise if need be, and play what `attempt` returns, or tell the player why they cannot."""
        player = self.app.visit.player
        self.app.visit.unseen.discard(exercise)

        def notify(words: str) -> None:
            self.app.show(NoticeScreen(self.app, words, self.browse, self.unattended))

        def play() -> None:
            if refusal := self.app.visit.refusal():
                notify(refusal)
            elif player._covers(exercise):
                notify(_(TROUBLE_ADVICE[Trouble.EYE_COVERED]))
            elif player.can_play(exercise):
                try:
                    self.attempt = attempt()
                except InputError as error:  # for example, a coach's exercise for a side that does not move
                    notify(str(error))
                else:
                    self.app.show(PlayScreen(self, self.attempt))
            elif exercise in self.app.visit.unseen:  # the calibration has just said so
                self._pass_over()
            else:  # the range is lost in the noise, so measure it again; the calibration says if that fails too
                del player.ranges_mm[exercise]
                self.app.show(CalibrationScreen(self, [exercise], play, self.browse))

        if self.app.visit.refusal() or player._covers(exercise):  # refuse first: calibrating is exercise too
            play()
        else:
            self.when_calibrated([exercise], play, self.browse)


class SingleAttempt(Route):
    """This route serves `mimique play`: it plays one level, and closes the window after the result."""

    single_attempt = True

    def browse(self) -> None:
        self.leave()
