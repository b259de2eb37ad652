"""Show a movement on the avatar, and describe it in everyday words."""

from assets.text import N_
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from engine.sources.simulated import HEALTHY_MM
from engine.sources.source import Cue
from game.play.rehearsal import model_player

STILL_S, MOVED_S, RELAXED_S = 0.5, 2.2, 1.0
DESCRIPTIONS = {
    Exercise.SMILE: N_("Draw the corners of your mouth up and out, as if greeting a friend."),
    Exercise.PUCKER: N_("Bring your lips forward and together, as if to whistle."),
    Exercise.BROW: N_("Lift your forehead, as if you were surprised."),
    Exercise.EYE: N_("Let your eyelids sink, as if you were falling asleep."),
    Exercise.SNARL: N_("Lift your upper lip toward your nose, as if at a bad smell."),
}


class Demonstration:
    """Gives the readings of a simulated healthy face that makes a movement, holds it and lets it go, over and over."""

    def __init__(self, exercise: Exercise) -> None:
        self._exercise = exercise
        self._player = model_player(HEALTHY_MM)
        self._time_s = 0.0

    @property
    def shown(self) -> bool:
        """Return whether the movement has been shown at least once, and the face is back at rest."""
        rounds, into_s = divmod(self._time_s, STILL_S + MOVED_S + RELAXED_S)
        return rounds >= 1 and into_s < STILL_S

    def advance(self, dt: float) -> Reading:
        """Go on for `dt` seconds, and return the face as it is then."""
        self._time_s += dt
        moving = 0 < self._time_s % (STILL_S + MOVED_S + RELAXED_S) - STILL_S / 2 < MOVED_S
        self._player.source.cue = Cue(self._exercise) if moving else None
        self._player.poll(dt)
        return self._player.reading
