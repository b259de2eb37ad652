"""Play a recording back in the face lab, or step through it frame by frame."""

import numpy as np

from biomech.face_meter import Reading
from engine.sources.recording import Recording, RecordingSource
from game.play.likeness import Likeness
from game.play.player import Player


class Replay:
    """Keeps a position in a recording, and measures the frame that is there."""

    def __init__(self, recording: Recording, likeness: Likeness, cutoff_hz: float) -> None:
        self.recording = recording
        self.playing = len(recording) > 1
        self.index = 0
        self.player = Player(RecordingSource(recording), cutoff_hz)
        self.player.wear(likeness)
        self._time_s = 0.0
        self.seek(0)

    @property
    def reading(self) -> Reading:
        return self.player.reading

    def seek(self, index: int) -> None:
        """Jump to a frame, or to the nearer end if `index` is outside the recording.

        The filter starts afresh, so a frame shows what was recorded in it, however it was reached.
        """
        self.player.rest_at(self.recording.rest)
        self._show(min(max(index, 0), len(self.recording) - 1))
        self._time_s = float(self.recording.times_s[self.index])

    def step(self, frames: int) -> None:
        """Pause, and move by a number of frames: backward if it is negative."""
        self.playing = False
        self.seek(self.index + frames)

    def toggle(self) -> None:
        """Pause or play. Playing from the last frame starts again at the first."""
        self.playing = not self.playing
        if self.playing and self.index == len(self.recording) - 1:
            self.seek(0)

    def advance(self, dt: float) -> None:
        """Move on by `dt` seconds if the replay is playing, and pause at the last frame."""
        if self.playing:
            self._time_s += dt
            due = int(np.searchsorted(self.recording.times_s, self._time_s, "right")) - 1
            if due != self.index:
                self._show(due)
            self.playing = due < len(self.recording) - 1

    def _show(self, index: int) -> None:
        self.index = index
        self.player.take(self.recording.frame(index))
