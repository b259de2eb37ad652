"""Lead a patient through the passages of a guided step. The guidance behind the words is listed in docs/care.md."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from assets.text import N_
from game.clinic.care._guided_steps import GuidedStep, Outcome, StepKind, StepResult
from game.clinic.patients import AffectedSide

BREATH_IN_S = 4.0
BREATH_OUT_S = 5.0
HIDDEN_S = 6.0  # a hand or a bottle of drops may hide the face for this long before the step waits


class Focus(Enum):
    """Names what a passage is about, so that it can be shown."""

    SETTLING = auto()
    BREATH_IN = auto()
    BREATH_OUT = auto()
    HANDS = auto()
    FOREHEAD = auto()
    TEMPLE = auto()
    CHEEK = auto()
    JAW = auto()
    EYE = auto()
    DROPS = auto()
    BLINK = auto()
    NIGHT = auto()
    GLASSES = auto()
    CLINIC = auto()


@dataclass(frozen=True)
class Passage:
    """Holds one instruction, not yet translated, and the least time that is given to it."""

    words: str
    seconds: float
    focus: Focus = Focus.SETTLING
    spoken: bool = True


_EYE_CARE = (
    Passage(N_("An eye that does not blink well dries out. Let us look after it."), 6, Focus.EYE),
    Passage(N_("Use any eye drops that you were given all through the day, and at a screen too."), 9, Focus.DROPS),
    Passage(
        N_("If you have been shown how, ease the lid shut with the back of a clean finger. Do not press."),
        14,
        Focus.BLINK,
    ),
    Passage(N_("At night, use your ointment and tape as your clinic has shown you."), 8, Focus.NIGHT),
    Passage(N_("Outdoors, wear sunglasses against the wind and the sun."), 7, Focus.GLASSES),
    Passage(N_("If the eye turns red or sore, or your sight changes, get medical help at once."), 8, Focus.CLINIC),
)
_MASSAGED = {
    AffectedSide.LEFT: N_("We will massage the left side of your face. The picture is like a mirror."),
    AffectedSide.RIGHT: N_("We will massage the right side of your face. The picture is like a mirror."),
    AffectedSide.BOTH: N_("We will massage both sides of your face, with one hand on each."),
}
# Each area has its words, and its share of the time.
_AREAS = (
    (Focus.FOREHEAD, N_("Begin on your forehead, above the eyebrow. Work slowly outward."), 0.25),
    (Focus.TEMPLE, N_("Now your temple. Stay well away from the eye."), 0.15),
    (Focus.CHEEK, N_("Now your cheek, from beside the nose toward the ear."), 0.35),
    (Focus.JAW, N_("Now along your jaw, from below the ear to the chin."), 0.25),
)
_LETTING_GO = (
    N_("Let your shoulders drop."),
    N_("Let your forehead grow smooth."),
    N_("Let the skin around your eyes soften."),
    N_("Let your cheeks feel heavy."),
    N_("Let your jaw loosen, with your teeth apart."),
)
_BREATHS_CALLED = 2


def passages_of(step: GuidedStep, side: AffectedSide) -> tuple[Passage, ...]:
    """Return what is said and shown in a guided step, in order."""
    if step.kind is StepKind.EYE_CARE:
        return _EYE_CARE
    return tuple(_massage(step.minutes, side) if step.kind is StepKind.MASSAGE else _relaxation(step.minutes))


def _massage(minutes: int, side: AffectedSide) -> Iterator[Passage]:
    yield Passage(_MASSAGED[side], 6)
    yield Passage(
        N_("With clean fingertips, make small slow circles. Move the skin, without sliding over it."), 8, Focus.HANDS
    )
    yield Passage(N_("Never press on the eye. If anything hurts, stop."), 5)
    for focus, words, share in _AREAS:
        yield Passage(words, 60 * minutes * share, focus)
    yield Passage(N_("The massage is over. Let your hands rest."), 4)


def _relaxation(minutes: int) -> Iterator[Passage]:
    """Call the first breaths, then let go of one part of the face at a time, with quiet breaths in between."""
    yield Passage(N_("Sit back, with your feet on the floor. There is nothing to get right."), 6)
    yield Passage(N_("Breathe with the flower, or at your own pace. Never force or hold your breath."), 7)
    breaths = round(60 * minutes / (BREATH_IN_S + BREATH_OUT_S))
    spacing = (breaths - _BREATHS_CALLED) // len(_LETTING_GO)
    letting_go = {_BREATHS_CALLED + spacing * index: words for index, words in enumerate(_LETTING_GO)}
    for breath in range(breaths):
        called = breath < _BREATHS_CALLED
        yield Passage(N_("Breathe in."), BREATH_IN_S, Focus.BREATH_IN, called)
        words = letting_go.get(breath, N_("Breathe out."))
        yield Passage(words, BREATH_OUT_S, Focus.BREATH_OUT, called or breath in letting_go)
    yield Passage(N_("The relaxation is over. Keep that softness in your face."), 5)


class Walkthrough:
    """Keeps the place in a guided step. Its clock runs only while somebody is there to follow it."""

    def __init__(
        self, step: GuidedStep, side: AffectedSide | None, on_end: Callable[[StepResult], object] | None = None
    ) -> None:
        """Begin a step. If the affected side is not stated, both are shown: it is never guessed."""
        self.step = step
        self.side = side or AffectedSide.BOTH
        self.passages = passages_of(step, self.side)
        self.index = 0
        self.outcome: Outcome | None = None
        self._on_end = on_end
        self._passage_s = 0.0
        self._followed_s = 0.0
        self._hidden_s = 0.0

    @property
    def passage(self) -> Passage:
        return self.passages[self.index]

    @property
    def waiting(self) -> bool:
        """Say whether the step stands still, because nobody has been seen for a while."""
        return self._hidden_s > HIDDEN_S

    @property
    def passage_progress(self) -> float:
        """Return how much of the present passage is over, from 0 to 1."""
        return min(self._passage_s / self.passage.seconds, 1.0)

    @property
    def remaining_s(self) -> float:
        later_s = sum(passage.seconds for passage in self.passages[self.index + 1 :])
        return later_s + (1 - self.passage_progress) * self.passage.seconds

    @property
    def progress(self) -> float:
        """Return how much of the whole step is over, from 0 to 1."""
        return 1 - self.remaining_s / sum(passage.seconds for passage in self.passages)

    def advance(self, dt: float, seen: bool, speaking: bool) -> None:
        """Let `dt` seconds pass. A passage ends once its time is up, the voice is silent and the patient is seen."""
        self._hidden_s = 0.0 if seen else self._hidden_s + dt
        if self.outcome or self.waiting:
            return
        self._passage_s += dt
        self._followed_s += dt * seen
        if self.passage_progress < 1 or speaking or not seen:
            return
        if self.index + 1 == len(self.passages):
            self.finish(Outcome.DONE)
        else:
            self.index += 1
            self._passage_s = 0.0

    def finish(self, outcome: Outcome) -> None:
        """End the step with this outcome, unless it is already over."""
        if not self.outcome:
            self.outcome = outcome
            if self._on_end:
                self._on_end(StepResult(self.step.kind, outcome, self._followed_s))
