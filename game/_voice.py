"""Say the game's sentences aloud, one at a time, and keep the caption of the one that is being said."""

from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass

from assets.text import language
from biomech.arrays import Array
from engine._speech import SPEECH_RATE_HZ, speech_of
from engine._workers import in_background
from engine.audio import Speaker

BREATH_S = 0.25  # the silence after each sentence
CAPTION_LINGERS_S = 1.2
LETTERS_PER_S = 13.0  # the pace of the captions where there is no synthesiser
REMEMBERED = 500


@dataclass
class Utterance:
    """Records one sentence, and when it was said, in seconds of the voice's own clock."""

    start_s: float
    end_s: float
    text: str


class Voice:
    """Says sentences in the order in which they were given, so that it never talks over itself.

    A voice that is muted or turned off keeps the same pace, so its captions can still be read.
    """

    def __init__(self, speaker: Speaker, in_real_time: bool) -> None:
        """Unless the voice is `in_real_time`, it synthesises on the caller's thread, so that its times repeat."""
        self.aloud = True
        self.time_s = 0.0
        self.said: deque[Utterance] = deque(maxlen=REMEMBERED)
        self._speaker = speaker
        self._in_real_time = in_real_time
        self._waiting: deque[tuple[str, str]] = deque()
        self._preparing: Future[Array | None] | None = None
        self._latest: Utterance | None = None

    @property
    def busy(self) -> bool:
        """Return whether a sentence is being said, or waits to be."""
        return bool(self._waiting) or self._sounding(BREATH_S)

    @property
    def caption(self) -> str:
        """Return the sentence that is being said or has just been said, or else an empty text."""
        return self._latest.text if self._latest and self._sounding(CAPTION_LINGERS_S) else ""

    def say(self, *sentences: str) -> None:
        """Say translated sentences after those that are already waiting. An empty one is left out."""
        self._waiting.extend((sentence, language()) for sentence in sentences if sentence)
        self.update(0.0)

    def say_instead(self, *sentences: str) -> None:
        """Finish the present sentence, and then say these in place of those that were waiting."""
        self._waiting.clear()
        self._preparing = None
        self.say(*sentences)

    def hush(self) -> None:
        """Stop at once, and forget what was waiting."""
        self.say_instead()
        self._speaker.stop_speaking()
        if self._latest:
            self._latest.end_s = min(self._latest.end_s, self.time_s)
        self._latest = None

    def update(self, dt: float) -> None:
        """Let `dt` seconds pass, and begin the next sentence if its turn has come."""
        self.time_s += dt
        if not self._waiting:
            return
        if self._in_real_time:
            sentence = self._waiting[0]
            self._preparing = self._preparing or in_background("voice", lambda: speech_of(*sentence))
        if self._sounding(BREATH_S) or (self._preparing and not self._preparing.done()):
            return
        text, code = self._waiting.popleft()
        samples = self._preparing.result() if self._preparing else speech_of(text, code)
        self._preparing = None
        duration_s = len(text) / LETTERS_PER_S if samples is None else len(samples) / SPEECH_RATE_HZ
        self._latest = Utterance(self.time_s, self.time_s + duration_s, text)
        self.said.append(self._latest)
        if samples is not None and self.aloud:
            self._speaker.speak(samples, SPEECH_RATE_HZ)

    def _sounding(self, and_after_s: float) -> bool:
        return self._latest is not None and self.time_s < self._latest.end_s + and_after_s
