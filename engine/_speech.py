"""Turn a sentence into sound with the Pico synthesiser, on this computer and with no network."""

import re
from functools import lru_cache

import numpy as np

from biomech.arrays import Array

SPEECH_RATE_HZ = 16000
VOICES = {"en": "en-GB", "fr": "fr-FR"}
SPEED = 0.92  # a little slower than Pico's own pace, for older listeners
PEAK = 0.7  # of full scale, which leaves room for a chime that sounds at the same time
SILENCE = 0.01  # Pico pads a sentence with quieter samples than this share of its peak
FADE_SAMPLES = 800


@lru_cache(maxsize=64)
def speech_of(text: str, language: str) -> Array | None:
    """Return a sentence's samples, from -1 to 1 at SPEECH_RATE_HZ, or None where there is no synthesiser.

    A sentence takes some tens of milliseconds, in which other threads may run.
    """
    try:
        from py_nanotts import NanoTTS
    except ImportError:  # it has no build for macOS
        return None
    plain = re.sub(r"\s", " ", text).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'").replace("…", ".")
    samples = np.frombuffer(NanoTTS().speak(plain, VOICES[language], SPEED), "<i2").astype(np.float32)
    if not samples.any():
        return None
    samples /= np.abs(samples).max()
    loud = np.flatnonzero(np.abs(samples) > SILENCE)
    return PEAK * samples[max(loud[0] - FADE_SAMPLES, 0) : loud[-1] + FADE_SAMPLES]
