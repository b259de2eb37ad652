"""`mimique play` plays one attempt at a level, with or without a window, and prints its result."""

from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from biomech.face_meter import Trouble
from biomech.sides import Side, Sides
from engine.host import Host, NoDisplayError
from engine.picture_files import save_picture
from engine.sources.recording import RecordingSource
from engine.sources.simulated import HEALTHY_MM
from engine.sources.video import VideoSource
from game.analysis._videos import announced_rest
from game.app import App
from game.cli.output import TERMINAL, note, print_json
from game.cli.playing.game_window import window
from game.cli.source_option import open_source
from game.clinic.care._prescribing.obstacles import Prospect
from game.clinic.results import Result, Status
from game.clinic.storage.records import Records
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.play import headless
from game.play.attempt import Attempt
from game.play.guide import TROUBLE_ADVICE
from game.play.visit import Visit
from game.screens.navigation.free_play import SingleAttempt
from game.screens.patient.play import PlayScreen


@dataclass(frozen=True)
class Request:
    """A request holds the options of `mimique play`, parsed and checked."""

    kind: type[Level]
    parameters: Parameters
    source: str
    patient: str | None
    rest: range | None
    range_mm: Sides[float] | None
    seed: int | None
    mirrored: bool
    cutoff_hz: float
    headless: bool
    screenshot: Path | None


def run_attempt(request: Request) -> Result:
    """Play the requested attempt, save the screenshot if one is asked for, and return the result."""
    with ExitStack() as stack:
        visit = stack.enter_context(closing(Visit(Records(), request.patient, request.cutoff_hz)))
        window = None if request.headless else _window(stack)
        visit.use(open_source(request.source, request.mirrored, window))
        if refusal := visit.refusal():
            at_clinic = _("Patient {code} may not play now. {reason} The therapist's console sets this.")
            raise InputError(refusal if visit.home else at_clinic.format(code=request.patient, reason=refusal))
        _prepare(visit, request)
        if (obstacle := Prospect(visit.routines).of_game(request.kind, request.parameters)) and obstacle.grave:
            note(obstacle.words)
        app = App(window, visit) if window else None
        attempt = _play_in_window(app, request) if app else _play_unattended(visit, request)
        if request.screenshot:
            app = app or App(stack.enter_context(closing(Host(offscreen=True))), visit)
            screen = PlayScreen(SingleAttempt(app), attempt)
            app.show(screen)
            screen.settle()
            save_picture(app.host.screenshot(), request.screenshot)
        result = visit.result(attempt)
    if visit.storage_error:
        note(summary(result))
        raise visit.storage_error
    if visit.writer.waiting_for_server:
        note(_("The server does not answer. Results are safe on this computer, and will be sent later."))
    if visit.writer.waiting_for_update:
        note(_("Mimique needs updating on this computer. Results are safe here, and will be sent afterwards."))
    return result


def print_result(result: Result, as_json: bool) -> None:
    if as_json:
        print_json(result.as_json())
    else:
        print(summary(result))


def summary(result: Result) -> str:
    """Describe a result in one line: the level, whether it was won, the score and the time played."""
    line = _("{level}: won, score {score}") if result.status is Status.WON else _("{level}: not won, score {score}")
    parts = [line.format(level=result.level, score=result.score)]
    if sides := result.side_scores:
        parts.append(_("(left {left}, right {right})").format(left=sides.left, right=sides.right))
    return " ".join([*parts, _("in {seconds:.0f} s").format(seconds=result.played_s)])


def _window(stack: ExitStack) -> Host | None:
    """Open a window that closes with `stack`. With no display, say so and return None."""
    try:
        return stack.enter_context(closing(window()))
    except NoDisplayError:
        note(_("There is no display, so the level is played without a window."))
        return None


def _prepare(visit: Visit, request: Request) -> None:
    """Give the player the range and the resting face that the options state.

    A video or a recording cannot follow a calibration. So its rest is taken from the file, and a healthy range is
    assumed if none is known.
    """
    player = visit.player
    exercise = request.kind.exercise_of(request.parameters)
    if request.patient and not visit.patient:
        note(_("A simulated face is no patient: this is not stored for {code}.").format(code=request.patient))
    if request.range_mm:
        player.ranges_mm[exercise] = request.range_mm
    if not isinstance(player.source, VideoSource | RecordingSource):
        if request.rest:
            note(_("--rest applies to videos. This source is asked to rest instead."))
        return
    player.rest_at(announced_rest(player.source, request.rest, TERMINAL))
    if exercise not in player.ranges_mm:
        player.ranges_mm[exercise] = HEALTHY_MM[exercise]
        message = _("No range is known, so a healthy {range:g} mm is assumed. Give the true one with --range-mm.")
        note(message.format(range=HEALTHY_MM[exercise].left))
    request.kind(request.parameters, player.reach(exercise), 0, visit.routines)  # raises if neither side can be played


def _play_in_window(app: App, request: Request) -> Attempt:
    """Play the attempt in the window. Raise InputError if the window is closed before the level begins."""
    route = SingleAttempt(app)
    route.begin(request.kind, request.parameters, request.seed)
    app.run()
    if route.attempt is None and app.visit.unseen:
        raise InputError(_("The camera could not see a movement. More light, or sitting closer, may help."))
    if route.attempt is None:
        raise InputError(_("The window was closed before the level began. Nothing was played."))
    route.attempt.paused = False
    return route.attempt


def _play_unattended(visit: Visit, request: Request) -> Attempt:
    """Calibrate whatever is not yet known, and then play the attempt with no window."""
    player = visit.player
    exercise = request.kind.exercise_of(request.parameters)
    lacking = [] if exercise in player.ranges_mm else [exercise]
    headless.calibrate(player, lacking, say=note if player.source.live else None)
    if player._covers(exercise):
        raise InputError(_(TROUBLE_ADVICE[Trouble.EYE_COVERED]))
    visit.keep_ranges({calibrated: player.ranges_mm[calibrated] for calibrated in lacking})
    attempt = visit.begin(request.kind, request.parameters, request.seed)
    for side in set(Side) - set(attempt.level.reach.moving):
        note(_("The {side} range cannot be told from noise, so that side is not asked to score.").format(side=side))
    try:
        headless.play(player, attempt)
    finally:
        attempt.finish(Status.STOPPED)
    return attempt
