"""Compose the quiet music of the garden and the rests, in the same pentatonic scale as the game's sounds."""

import numpy as np

from biomech.arrays import Array
from engine._workers import in_background
from engine.audio import RATE_HZ, Speaker, bell
from engine.easing import approach

BEAT_S = 1.1
BEATS_PER_BAR = 4
SCALE_HZ = (196.0, 220.0, 261.63, 293.66, 329.63, 392.0, 440.0, 523.25, 587.33)
BASS_HZ = (130.81, 110.0, 146.83, 98.0, 130.81, 164.81, 110.0, 146.83, 98.0, 110.0, 98.0, 130.81)  # one for each bar
LOUDNESS = 0.45
UNDER_THE_VOICE = 0.12
FADE_S = 0.5
NAME = "music"


def lullaby() -> Array:
    """Return the samples of a slow tune that wanders by small steps over a bass, and that loops without a seam."""
    random = np.random.default_rng(4)
    beat = round(BEAT_S * RATE_HZ)
    tune = np.zeros(len(BASS_HZ) * BEATS_PER_BAR * beat, np.float32)

    def strike(at_beat: int, note: Array) -> None:
        tune[np.arange(at_beat * beat, at_beat * beat + len(note)) % len(tune)] += note

    notes = [bell(pitch_hz, 3.2, 0.1) for pitch_hz in SCALE_HZ]
    degree = 4
    for bar, bass_hz in enumerate(BASS_HZ):
        strike(bar * BEATS_PER_BAR, bell(bass_hz, 6.0, 0.14))
        for offset in range(BEATS_PER_BAR):
            if offset == 0 or random.random() < 0.55:
                degree = int(np.clip(degree + random.choice((-2, -1, 1, 2)), 0, len(notes) - 1))
                strike(bar * BEATS_PER_BAR + offset, notes[degree])
    return tune


class Music:
    """Fades the tune in and out, and keeps it under the voice."""

    def __init__(self, speaker: Speaker) -> None:
        self.loudness = 0.0
        self._speaker = speaker
        self._composing = in_background("music", lullaby) if speaker.audible else None
        self._learned = False

    def update(self, wanted: bool, speaking: bool, dt: float) -> None:
        """Fade toward the loudness that suits the screen and the voice."""
        goal = (UNDER_THE_VOICE if speaking else LOUDNESS) if wanted else 0.0
        self.loudness = approach(self.loudness, goal, FADE_S, dt)
        if self._composing and self._composing.done():
            self._speaker.learn(NAME, self._composing.result())
            self._composing = None
            self._learned = True
        if self._learned:
            self._speaker.sustain(NAME, self.loudness)
