"""Play the sounds that accompany an attempt."""

from engine.audio import Speaker
from game.levels.rules.bubbles import BubbleLevel, Fate
from game.levels.rules.hold import Phase
from game.play.attempt import Attempt
from game.sounds import CLIMB, Sound

REMINDER_S = 1.5


class Accompanist:
    """The accompanist watches an attempt, and plays a sound when its score or its phase changes."""

    def __init__(self, speaker: Speaker, attempt: Attempt) -> None:
        self._speaker = speaker
        self._attempt = attempt
        self._level = attempt.level
        self._heard = [(lane.score, lane.hold.phase) for lane in self._level.lanes]
        self._note = 0
        self._quiet_s = 0.0

    def update(self, dt: float) -> None:
        """Play the sounds for whatever has changed since the last frame."""
        level = self._level
        now = [(lane.score, lane.hold.phase) for lane in level.lanes]
        for (score, phase), (old_score, old_phase) in zip(now, self._heard, strict=True):
            if score > old_score:
                pops = isinstance(level, BubbleLevel) and level.fate is not Fate.FLOATS
                self._speaker.play(Sound.POP if pops else Sound.CHIME)
            elif phase is Phase.HOLDING and old_phase is Phase.READY and not level.guided_by_sound:
                self._speaker.play(Sound.ON_TARGET)
            elif phase is Phase.READY and old_phase in (Phase.RESTING, Phase.RELEASING):
                self._speaker.play(Sound.BEGIN)
        self._heard = now
        if level.guided_by_sound and not self._attempt.over:
            self._guide(dt)

    def _guide(self, dt: float) -> None:
        """Guide a player whose eyes are closed.

        Notes climb through the hold, and a falling pair of notes tells them to look at the screen.
        """
        level = self._level
        lane = self._level.lanes[0]
        # The first note waits, so that a blink stays silent.
        note = min(int(lane.hold.progress * (len(CLIMB) + 1)), len(CLIMB))
        if note > self._note:
            self._speaker.play(CLIMB[note - 1])
        self._note = note
        amiss = self._attempt.trouble or (lane.hold.armed and (level.too_strong(lane) or level.synkinesis.over_limit))
        self._quiet_s = self._quiet_s + dt if amiss else REMINDER_S / 2
        if self._quiet_s > REMINDER_S:
            self._speaker.play(Sound.LOOK)
            self._quiet_s = 0.0
