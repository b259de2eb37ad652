"""Turn a sentence into sound with the Pico synthesiser, on this computer and with no network."""

import atexit
import os
import re
import shutil
import sys
import tempfile
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from biomech.arrays import Array
from engine._workers import report

SPEECH_RATE_HZ = 16000
VOICES = {"en": "en-GB", "fr": "fr-FR"}
SPEED = 0.92  # a little slower than Pico's own pace, for older listeners
PEAK = 0.7  # of full scale, which leaves room for a chime that sounds at the same time
SILENCE = 0.01  # Pico pads a sentence with quieter samples than this share of its peak
FADE_SAMPLES = 800
# Pico misreads these letters: it says "œil" as if it rhymed with "voile".
RESPELT = str.maketrans({"\N{RIGHT SINGLE QUOTATION MARK}": "'", "…": ".", "œ": "oe", "Œ": "Oe"})
LONGEST_PATH_BYTES = 120  # of the voices' folder, which Pico copies into a small buffer


@lru_cache(maxsize=64)
def speech_of(text: str, language: str) -> Array | None:
    """Return a sentence's samples, from -1 to 1 at SPEECH_RATE_HZ, or None if they cannot be made.

    A sentence takes some tens of milliseconds, in which other threads may run.
    """
    try:
        from py_nanotts import _nanotts  # its public class cannot be told where the voices are
    except ImportError:  # it has no build for macOS
        return None
    plain = re.sub(r"\s", " ", text).translate(RESPELT)
    try:
        voices = openable(Path(_nanotts.__file__).with_name("lang"))
        encoded = _nanotts.speak(plain, voice=VOICES[language], speed=SPEED, lingware_path=str(voices))
    except (OSError, RuntimeError, ValueError) as error:  # the game goes on with captions
        report("voice", error)
        return None
    samples = np.frombuffer(encoded, "<i2").astype(np.float32)
    if not samples.any():
        return None
    samples /= np.abs(samples).max()
    loud = np.flatnonzero(np.abs(samples) > SILENCE)
    return PEAK * samples[max(loud[0] - FADE_SAMPLES, 0) : loud[-1] + FADE_SAMPLES]


@cache
def openable(voices: Path) -> Path:
    """Return the folder of the voices, or a temporary copy of it if Pico cannot open its path.

    Pico opens no long path, and on Windows none with an accent, such as that of a user called Hélène.
    """

    def will_do(path: str) -> bool:
        return len(os.fsencode(path)) <= LONGEST_PATH_BYTES and (path.isascii() or sys.platform != "win32")

    if will_do(str(voices)):
        return voices
    parents = (tempfile.gettempdir(), os.environ.get("PROGRAMDATA", ""))
    copy = tempfile.mkdtemp(prefix="mimique-voices-", dir=next(filter(will_do, filter(None, parents)), None))
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    for voice in VOICES.values():
        for file in voices.glob(f"{voice}_*"):
            shutil.copy(file, copy)
    return Path(copy)
