"""Make sounds as arrays of samples, and play them. With no sound device they are silent."""

import io
import wave
from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np
from panda3d.core import AudioManager, AudioSound, Filename, VirtualFileMountRamdisk, VirtualFileSystem

from biomech.arrays import Array
from engine.host import Host, configure
from engine.native import native_messages_hidden

RATE_HZ = 44100
MOUNT = "/mimique-sounds"
_INAUDIBLE = 0.005


def bell(frequency_hz: float, seconds: float = 0.9, loudness: float = 0.25) -> Array:
    """Return the samples of a chime, like a soft mallet on a metal bar."""
    t = np.arange(int(seconds * RATE_HZ)) / RATE_HZ
    partials = ((1.0, 1.0, 5.0), (2.0, 0.22, 9.0), (3.01, 0.07, 16.0))  # frequency ratio, amplitude and decay
    tone = sum(
        amplitude * np.sin(2 * np.pi * frequency_hz * ratio * t) * np.exp(-decay * t / seconds)
        for ratio, amplitude, decay in partials
    )
    return np.asarray(loudness * tone * np.minimum(t / 0.008, 1) * (1 - t / seconds))


def droplet(low_hz: float, high_hz: float, seconds: float = 0.12, loudness: float = 0.4) -> Array:
    """Return the samples of a quick rise in pitch, such as a bubble makes."""
    t = np.linspace(0, 1, int(seconds * RATE_HZ))
    phase = 2 * np.pi * np.cumsum(low_hz * (high_hz / low_hz) ** t) / RATE_HZ
    return np.asarray(loudness * np.sin(phase) * np.minimum(t / 0.04, 1) * (1 - t) ** 2)


def _drone(partials: Mapping[int, float]) -> Array:
    """Return one second of steady sound, from amplitudes by frequency. Whole frequencies loop without a click."""
    t = np.arange(RATE_HZ) / RATE_HZ
    return np.asarray(sum(amplitude * np.sin(2 * np.pi * hz * t) for hz, amplitude in partials.items()))


def sequence(sounds: Sequence[Array], gap_s: float) -> Array:
    """Mix sounds into one, in which each starts `gap_s` after the start of the one before."""
    gap = int(gap_s * RATE_HZ)
    mix = np.zeros(max(index * gap + len(sound) for index, sound in enumerate(sounds)))
    for index, sound in enumerate(sounds):
        mix[index * gap : index * gap + len(sound)] += sound
    return mix


def loudspeaker_found() -> bool:
    """Tell whether a sound device can be opened."""
    configure(offscreen=False)
    with native_messages_hidden():
        return AudioManager.create_AudioManager().is_valid()


class Speaker:
    """Keeps sounds by name, and plays them unless it is muted."""

    def __init__(self, host: Host) -> None:
        self.muted = False
        self._manager = host.base.sfxManagerList[0]
        self.audible = self._manager.is_valid()
        self._sounds: dict[str, AudioSound] = {}
        self._sentence: tuple[AudioSound, Filename] | None = None
        self._sentence_numbers = count()
        self._files = VirtualFileSystem.get_global_ptr()
        if not self._files.is_directory(MOUNT):
            self._files.mount(VirtualFileMountRamdisk(), MOUNT, 0)

    def learn(self, name: str, samples: Array) -> None:
        """Store a sound under a name, for `play`. Its `samples` run from -1 to 1, at RATE_HZ."""
        self._sounds[name] = self._manager.get_sound(self._written(name, samples, RATE_HZ))

    def play(self, name: str) -> None:
        if not self.muted:
            self._sounds[name].play()

    def sustain(self, name: str, loudness: float, pitch: float = 1.0) -> None:
        """Play a sound in a loop, at a loudness from 0 to 1 and a multiple of its own pitch. At 0 it ends."""
        sound = self._sounds[name]
        playing = sound.status() == AudioSound.PLAYING
        if self.muted or loudness < _INAUDIBLE:
            if playing:
                sound.stop()
            return
        sound.set_volume(loudness)
        sound.set_play_rate(pitch)
        if not playing:
            sound.set_loop(True)
            sound.play()

    def speak(self, samples: Array, rate_hz: int) -> None:
        """Play a sentence once, in place of the one before."""
        self.stop_speaking()
        if self.audible and not self.muted:
            path = self._written(f"sentence-{next(self._sentence_numbers)}", samples, rate_hz)
            self._sentence = self._manager.get_sound(path), path
            self._sentence[0].play()

    def stop_speaking(self) -> None:
        """End the sentence that is playing, and free its memory."""
        if self._sentence:
            self._sentence[0].stop()
            path = self._sentence[1]
            self._sentence = None
            self._manager.uncache_sound(path)
            self._files.delete_file(path)

    def _written(self, name: str, samples: Array, rate_hz: int) -> Filename:
        """Write samples to a file in memory, which is the only form that Panda3D plays, and return its path."""
        encoded = io.BytesIO()
        with wave.open(encoded, "wb") as file:
            file.setparams((1, 2, rate_hz, 0, "NONE", ""))
            file.writeframes((np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
        path = Filename(f"{MOUNT}/{name}.wav")
        self._files.write_file(path, encoded.getvalue(), False)
        return path
