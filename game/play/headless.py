"""Calibrate and play with no window, as fast as the source allows."""

from collections.abc import Callable, Sequence

from assets.text import _
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from game.clinic.results import Status
from game.play.attempt import Attempt
from game.play.calibration import Calibration
from game.play.guide import Guide
from game.play.player import Player

ABANDONED_S = 60.0  # give up after this long without progress: nobody can press Stop without a window


def calibrate(player: Player, exercises: Sequence[Exercise], say: Callable[[str], object] | None = None) -> None:
    """Measure the player's range for each exercise, and `say` each new instruction."""
    follow(Calibration(player, exercises), say)


def follow(guide: Guide, say: Callable[[str], object] | None = None) -> None:
    """Go through a guide's steps, and `say` each new instruction. A step that never ends raises InputError."""
    if not guide.steps:
        return
    player = guide.player
    said = ""
    index = 0
    since_s = None
    for frame, reading in player:
        guide.feed(frame, reading)
        guide.skip_seating()
        player.source.cue = guide.cue()
        if guide.done:
            return
        if say and (instruction := guide.instruction()) != said:
            said = instruction
            say(said)
        if since_s is None or guide.index != index:
            index = guide.index
            since_s = frame.time_s
        if frame.time_s - since_s > ABANDONED_S:
            raise InputError(_("The face could not be measured. {advice}").format(advice=guide.instruction()))


def play(player: Player, attempt: Attempt, until: Callable[[], bool] = lambda: False) -> None:
    """Play until the attempt is over, the source ends, or `until` says so."""
    seen_s = None
    for frame, reading in player:
        attempt.feed(reading)
        player.source.cue = attempt.cue()
        if seen_s is None or not attempt.trouble:
            seen_s = frame.time_s
        if player.source.live and frame.time_s - seen_s > ABANDONED_S:
            attempt.finish(Status.STOPPED)
        if attempt.over or until():
            return
    attempt.finish(Status.SOURCE_ENDED)
