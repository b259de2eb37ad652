"""Lead a patient through a prescribed programme: a greeting, a check-in, guided steps, games, and a summary."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from assets.text import _, language, use_language
from biomech.errors import InputError
from game.app import App
from game.clinic.calendar import start_of_today
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._guided_steps import GuidedStep, Outcome, StepResult
from game.clinic.care._walkthrough import Walkthrough
from game.clinic.care.prescriptions import Item, Prescription, Prescriptions
from game.clinic.care.programme import adapted
from game.clinic.people.staff import Therapist
from game.clinic.results import Status
from game.levels.rules.parameters import Parameters
from game.play.attempt import Attempt
from game.screens._destinations import Choice
from game.screens.kiosk._check_in import AdviceScreen, CheckInScreen
from game.screens.kiosk._guided_step import PatientStepScreen
from game.screens.kiosk.adjusting import AdjustScreen
from game.screens.kiosk.garden import GreetingScreen, SummaryScreen
from game.screens.kiosk.next_game import NextScreen
from game.screens.lab.screen import LabScreen
from game.screens.navigation.free_play import Route
from game.screens.patient._avatars import AvatarScreen
from game.screens.patient._comfort import ComfortScreen
from game.screens.patient.play import PlayScreen
from game.screens.staff.pin import LockScreen

LOOK_EVERY_S = 2.0  # how often to look for a prescription that was changed at another screen
_ASIDE = ComfortScreen | AvatarScreen | LabScreen  # the screens to which the greeting lets a patient turn aside
_ASIDE_S = 40.0  # left untouched for this long, they lead back to the greeting


class Practice(Route):
    """This route plays one round of a patient's programme, and calls `done` when they leave."""

    unattended = True

    def __init__(self, app: App, done: Callable[[], None], staff_language: str) -> None:
        super().__init__(app)
        self._done = done
        self._staff_language = staff_language
        self._patient_language = language()
        self.played: list[Attempt] = []
        self.steps_done: list[str] = []
        self._walkthrough: Walkthrough | None = None  # the latest guided step
        self._had_turn: set[str] = set()  # the ids of the steps that were followed or skipped in this visit
        self._checked_in = False
        self._calibrated = False
        self._item: Item | None = None
        self._news: Future[Prescription] | None = None
        self._looked_s = 0.0

    def start(self) -> None:
        self._outer_watch = self.app.watch
        self.app.watch = self._watch
        if self.refusal() and self.app.visit.eye_advice_due():  # with no round to come, it would never be given
            self._report(None, self._greet, ConcernKind.OPEN_EYE)
        else:
            self._greet()

    def browse(self) -> None:
        self._put_away()
        if self.played or self.steps_done:
            self._sum_up()
        elif isinstance(self.app.screen, _ASIDE):
            self._greet(again=True)
        else:
            self._greet(waits=True)

    def leave(self) -> None:
        self._put_away()
        self.app.watch = self._outer_watch
        self._done()

    def learn(self) -> None:
        self.app.show(LabScreen(self, learning=True))

    def agenda(self) -> list[str]:
        entries = self.app.visit.rest_of_round()
        return [entry.kind.label if isinstance(entry, GuidedStep) else _(entry.kind.title) for entry in entries]

    def refusal(self) -> str:
        return self.app.visit.next_turn().refusal

    def set_up(self) -> None:
        if self._checked_in:
            self.go_on()
        else:
            self._checked_in = True
            report = partial(self._report, None, self.go_on)
            self.app.show(CheckInScreen(self.app, report, self._all_is_well, asked_for=False))

    def check_in(self, attempt: Attempt | None = None) -> None:
        screen = self.app.screen
        during = None
        resume = self.go_on
        if isinstance(screen, PlayScreen | PatientStepScreen):
            screen.suspended = True
        if attempt:
            attempt.paused = True
            attempt.feed(self.app.visit.player.reading)  # this stops its clock, and abandons a hold
            during = attempt.level.name
            resume = partial(self._unpause, attempt)
        elif isinstance(screen, PatientStepScreen):
            during = screen.walkthrough.step.id
            resume = partial(self.app.show, PatientStepScreen(self, screen.walkthrough, self.go_on))
        self.app.show(CheckInScreen(self.app, partial(self._report, during, resume), resume, asked_for=True))

    def go_on(self) -> None:
        """Show whatever the round holds next, or the summary if it holds no more."""
        visit = self.app.visit
        turn = visit.next_turn()
        # A visit holds one round, so nothing comes up twice.
        had_turn = self._had_turn | {attempt.item for attempt in self.played}
        if visit.eye_advice_due():
            self._report(None, self.go_on, ConcernKind.OPEN_EYE)
        elif turn.step and turn.step.id not in had_turn:
            self._guide(turn.step)
        elif not turn.item or turn.item.id in had_turn:
            self._sum_up()
        elif self._calibrated:
            self.app.show(NextScreen(self, turn.item, turn.rest_s))
        else:
            self._calibrate()

    def play(self, item_id: str) -> None:
        """Start a game as it is now prescribed. A saved attempt goes on if it began today, after the last change."""
        visit = self.app.visit
        if (item := visit.next_turn().item) is None or item.id != item_id:
            self.go_on()
            return
        parameters = adapted(item, visit.history)

        def begin() -> Attempt:
            saved = visit.saved(item.kind)
            resumed = saved and saved.item == item.id and saved.started_at >= max(item.tuned_at, start_of_today())
            attempt = visit.resume(saved, item.exercise) if saved and resumed else visit.begin(item.kind, parameters)
            attempt.item = item.id
            self._item = item
            self.played.append(attempt)
            return attempt

        self._prepare(item.exercise, begin)

    def conclude(self, attempt: Attempt) -> None:
        self.go_on()

    def pause_choices(self, attempt: Attempt) -> list[Choice]:
        return [
            ("check-in", _("Pain, tired or sore eye"), None, partial(self.check_in, attempt)),
            ("stop", _("Skip this game"), Status.STOPPED, self.go_on),
            ("finish", _("Finish for now"), Status.SAVED, self.browse),
            ("adjust", _("Therapist: adjust"), None, partial(self._ask_to_adjust, attempt)),
        ]

    def _greet(self, waits: bool = False, again: bool = False) -> None:
        self.app.show(GreetingScreen(self, waits, again))

    def _sum_up(self) -> None:
        self.app.show(SummaryScreen(self))

    def _all_is_well(self) -> None:
        """Go on from a first check-in at which the patient has reported nothing."""
        self.go_on()

    def _pass_over(self) -> None:
        self.go_on()

    def _put_away(self) -> None:
        """Save whatever game or guided step is still under way."""
        if self.attempt:
            self.attempt.finish(Status.SAVED)
        if self._walkthrough:
            self._walkthrough.finish(Outcome.LEFT)

    def _calibrate(self) -> None:
        """Calibrate what the programme's games need. It waits until a game is due, since calibrating is exercise."""

        def calibrated() -> None:
            self._calibrated = True
            self.go_on()

        exercises = dict.fromkeys(item.exercise for item in self.app.visit.prescription.items)
        self.when_calibrated(list(exercises), calibrated, self.browse)

    def _guide(self, step: GuidedStep) -> None:
        """Start a guided step, on the side that the patient's record states."""
        visit = self.app.visit

        def ended(result: StepResult) -> None:
            visit.keep_step(result)
            if result.outcome is not Outcome.LEFT:
                self._had_turn.add(step.id)
            if result.done:
                self.steps_done.append(step.kind.label)

        self._walkthrough = Walkthrough(step, visit.owner.affected_side if visit.owner else None, ended)
        self.app.show(PatientStepScreen(self, self._walkthrough, self.go_on))

    def _report(self, during: str | None, resume: Callable[[], None], kind: ConcernKind) -> None:
        """Store a concern, and give its advice. Pain ends the round; after anything else `resume` is called."""
        self.app.visit.keep_concern(Concern(kind, during))
        if kind is ConcernKind.PAIN:
            self._put_away()
            self.app.show(AdviceScreen(self.app, kind, self._sum_up))
        else:
            self.app.show(AdviceScreen(self.app, kind, resume, self.browse))

    def _unpause(self, attempt: Attempt) -> None:
        attempt.paused = False
        self.app.show(PlayScreen(self, attempt))

    def _watch(self, dt: float) -> None:
        """Follow the prescription, fetch back a patient who has strayed, and run the kiosk's or the console's watch."""
        self._follow_prescription(dt)
        if isinstance(self.app.screen, _ASIDE) and self.app.idle_s > _ASIDE_S and not self.app.voice.busy:
            self.browse()
        if self._outer_watch:
            self._outer_watch(dt)

    def _follow_prescription(self, dt: float) -> None:
        """Look for a newer prescription, so that a therapist's change takes hold within seconds, even during a game."""
        visit = self.app.visit
        self._looked_s += dt
        if self._news and self._news.done():
            news = self._news
            self._news = None
            if not news.exception() and news.result().version > visit.prescription.version:
                visit.prescription = news.result()
        elif not self._news and visit.owner and self._looked_s > LOOK_EVERY_S:
            self._looked_s = 0.0
            owner = visit.owner
            self._news = visit.writer.ask(
                lambda: Prescriptions(visit.records).current(visit.records.patient_with_id(owner.id).code)
            )
        item = visit.prescription.item(self._item.id if self._item else None)
        screen = self.app.screen
        if item and item != self._item and isinstance(screen, PlayScreen) and not screen.attempt.over:
            self._item = item
            screen.suspended = True
            with suppress(InputError):  # a parameter that cannot change during play applies from the next game
                screen.attempt.change(item.parameters)
            self.app.show(PlayScreen(self, screen.attempt))

    def _ask_to_adjust(self, attempt: Attempt) -> None:
        """Ask for a therapist's PIN, and then let them change the parameters of the paused attempt."""

        def resume() -> None:
            use_language(self._patient_language)
            self.app.show(PlayScreen(self, attempt))

        def adjust(therapist: Therapist) -> None:
            self.app.show(AdjustScreen(self.app, attempt, partial(self._adjust, attempt, therapist), resume))

        if isinstance(screen := self.app.screen, PlayScreen):
            screen.suspended = True
        use_language(self._staff_language)
        self.app.show(LockScreen(self.app, adjust, resume, first_use=False))

    def _adjust(self, attempt: Attempt, therapist: Therapist, parameters: Parameters, keep: bool) -> None:
        """Give the attempt new parameters, and with `keep` change the prescription too.

        Raises InputError if the parameters are refused.
        """
        visit = self.app.visit
        item = visit.prescription.item(attempt.item)
        changed = item.retuned(parameters, item.bounds) if keep and item else None
        attempt.change(parameters)
        if changed and visit.owner:
            store = Prescriptions(visit.records.acting_as(therapist.name))
            code = visit.owner.code
            self._item = changed
            visit.prescription = visit.prescription.with_item(changed)
            visit.writer.write((code, changed.id), lambda: store.save(code, store.current(code).with_item(changed)))
