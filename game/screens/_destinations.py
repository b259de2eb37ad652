"""List where a screen may ask to go.

The classes in `navigation` provide these destinations, so that no screen has to know the next one. The console's pages
have a list of their own, `ConsoleDestinations` in `console/page.py`.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from biomech.arrays import Array
from game.app import App
from game.clinic.assessments import GradedAssessment
from game.clinic.care._home.terms import Home
from game.clinic.patients import AffectedSide, Patient
from game.clinic.people.cards import Cards
from game.clinic.results import Status
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.play.attempt import Attempt
from game.screens.parts.form import Form

# An entry of the pause menu: its name, its words, how the attempt ends, and what follows.
Choice = tuple[str, str, Status | None, Callable[[], None]]
# Opens the file of a home programme, or with None lets the patient find one.
OpenProgramme = Callable[[Path | None], None]


class GameDestinations(Protocol):
    """The patient's screens and the lab may ask for these. `navigation.free_play.Route` provides them."""

    app: App
    single_attempt: bool  # the window closes after the first result
    unattended: bool  # there may be nothing to press with, so screens go on by themselves
    open_console: Callable[[], None] | None

    def welcome(self) -> None:
        """Show the first screen."""

    def set_up_camera(self) -> None:
        """Let the user choose and check a camera."""

    def start(self) -> None:
        """Calibrate the player if need be, and then offer the games."""

    def recalibrate(self) -> None:
        """Forget the player's rest and ranges, and measure them again."""

    def browse(self) -> None:
        """Go back to where the player chooses what to do."""

    def brief(self, kind: type[Level]) -> None:
        """Explain how a level is played."""

    def begin(self, kind: type[Level], parameters: Parameters, seed: int | None = None) -> None:
        """Start a new attempt at a level."""

    def resume(self, kind: type[Level]) -> None:
        """Go on with the attempt at this level that was saved."""

    def again(self, attempt: Attempt) -> None:
        """Start a new attempt with the same level and parameters."""

    def pause_choices(self, attempt: Attempt) -> list[Choice]:
        """List what the pause menu offers."""

    def conclude(self, attempt: Attempt) -> None:
        """Go to whatever follows an attempt that has ended."""

    def ask_affected_side(self) -> None:
        """Begin an assessment, by asking which side is affected."""

    def assess(self, side: AffectedSide) -> None:
        """Lead the player through the five standard movements."""

    def review(self, assessment: GradedAssessment) -> None:
        """Let the therapist confirm or change an assessment's grades."""

    def personalise(self) -> None:
        """Let the player choose how the game looks and sounds."""

    def open_lab(self) -> None:
        """Show the head with its skull and muscles."""

    def capture_head(self) -> None:
        """Take the views that the player's own head is built from."""

    def leave(self) -> None:
        """End the player's visit."""


class PracticeDestinations(GameDestinations, Protocol):
    """The screens of a prescribed programme may ask for these too. `navigation.practice.Practice` provides them."""

    played: list[Attempt]  # the attempts of this visit
    steps_done: list[str]  # the translated titles of the guided steps that were followed in this visit

    def agenda(self) -> list[str]:
        """List the translated titles of what this round holds, in order."""

    def refusal(self) -> str:
        """Say why there is nothing to do now, or return an empty text."""

    def set_up(self) -> None:
        """Begin the round: the check-in, the guided steps, and then the calibration and the games."""

    def play(self, item_id: str) -> None:
        """Start one game of the programme."""

    def check_in(self, attempt: Attempt | None = None) -> None:
        """Offer the tap for pain, tiredness and a sore eye, while the attempt or the present guided step waits."""

    def learn(self) -> None:
        """Show the lessons about the face."""


class HomeDestinations(PracticeDestinations, Protocol):
    """The screens at a patient's home may ask for these too. `navigation._at_home.HomePractice` provides them."""

    @property
    def home(self) -> Home:
        """Return the terms on which the patient practises here."""

    def open_menu(self) -> None:
        """List what there is to do besides practising."""

    def arrange_garden(self) -> None:
        """Let the patient change what they have chosen for their garden."""

    def send(self) -> None:
        """Let the patient write the file for their therapist."""

    def set_reminders(self) -> None:
        """Let the patient write a file of reminders for their calendar."""

    def open_programme(self, path: Path | None = None) -> None:
        """Open the file of a new programme, or with no `path` let the patient find one."""


class KioskDestinations(Protocol):
    """The kiosk's entrance may ask for these. `navigation.kiosk.Kiosk` provides them."""

    app: App
    complaint: str  # says why there is no camera

    def attract(self) -> None:
        """Show the screen that waits for the next patient."""

    def card_in(self, picture: Array) -> str:
        """Return the text of a QR code that has newly come into view, or an empty text."""

    def admit(self, form: Form, identify: Callable[[Cards], Patient]) -> None:
        """Sign in the patient whom `identify` finds, or say on `form` why not."""

    def ask_for_pin(self) -> None:
        """Ask for a therapist's PIN, and then show the staff's menu."""

    def set_up_camera(self) -> None:
        """Let a therapist choose and check the camera."""
