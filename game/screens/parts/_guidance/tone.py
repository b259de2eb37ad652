"""Follow the player's effort with a tone, so that a level can be played with the eyes shut."""

from engine.audio import Speaker
from engine.easing import approach
from game.screens.parts._guidance.nearness import Nearness
from game.sounds import Sound

QUIETEST_SHARE = 0.15  # the tone is silent until the face has come this far, so that noise at rest makes no sound
BEYOND_OCTAVES = 1.25
LAG_S = 0.07


class EffortTone:
    """Plays a hum that rises by an octave from rest to the band.

    In the band a fifth joins it, and above the band it rises further, alone. A movement that is too strong turns
    it into a low, rough buzz.
    """

    def __init__(self, speaker: Speaker) -> None:
        self._speaker = speaker
        self._loudness = dict.fromkeys((Sound.HUM, Sound.HARMONY, Sound.BUZZ), 0.0)
        self._pitch = 1.0

    def update(self, nearness: Nearness, dt: float) -> None:
        """Glide toward the sound of this effort."""
        wanted = {
            Sound.HUM: nearness.share > QUIETEST_SHARE and not nearness.too_strong,
            Sound.HARMONY: nearness.reached,
            Sound.BUZZ: nearness.too_strong,
        }
        self._pitch = approach(self._pitch, 2 ** (BEYOND_OCTAVES if nearness.beyond else nearness.share), LAG_S, dt)
        for sound, on in wanted.items():
            self._loudness[sound] = approach(self._loudness[sound], float(on), LAG_S, dt)
            self._speaker.sustain(sound, self._loudness[sound], self._pitch if sound is Sound.HUM else 1.0)

    def stop(self) -> None:
        for sound in self._loudness:
            self._loudness[sound] = 0.0
            self._speaker.sustain(sound, 0.0)
