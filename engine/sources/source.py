"""Define what every source of faces has in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

from biomech.measures.movement import Exercise
from biomech.sides import Sides
from engine.tracking.face_frame import FaceFrame

MAX_BACKLOG_S = 0.25  # a replay that fell behind goes on from where it is, and does not rush to catch up


@dataclass(frozen=True)
class Cue:
    """Says which movement the screen asks for. With no target, it asks for as far as is comfortable."""

    exercise: Exercise
    target_mm: Sides[float] | None = None


class Source(ABC):
    """Gives the frames of a face, one after another. Close it after use, or use it in a `with` block."""

    kind: ClassVar[str]
    simulated = False  # the face is no real person's, so its results belong to no patient
    live: ClassVar[bool] = False  # its clock runs by itself, and only its newest frame matters
    recorded: ClassVar[bool] = False  # it cannot follow instructions, and waits while play is paused

    def __init__(self) -> None:
        self.ended = False
        self.cue: Cue | None = None  # for sources that play by themselves; None asks for rest
        self._clock_s = 0.0
        self._early: FaceFrame | None = None  # a frame that has been read, but is not yet due

    @abstractmethod
    def read(self, wait: bool) -> FaceFrame | None:
        """Return the next frame, or None if the source has ended, or if it has none ready and `wait` is off."""

    def anchor(self, resting: Sequence[FaceFrame]) -> None:  # noqa: B027 - a simulated face needs no anchor
        """Track against these frames of the resting face from now on. With none, frames are provisional again."""

    def rewind(self) -> None:  # noqa: B027 - only a recording has a start to go back to
        """Go back to the first frame."""

    def close(self) -> None:
        self.ended = True

    def poll(self, dt: float) -> list[FaceFrame]:
        """Return the frames that fall due in the next `dt` seconds. This never blocks."""
        if self.live:
            frame = self.read(wait=False)
            return [] if frame is None else [frame]
        self._clock_s += min(dt, MAX_BACKLOG_S)
        due: list[FaceFrame] = []
        while (frame := self._early or self.read(wait=False)) is not None:
            self._early = frame if frame.time_s > self._clock_s else None
            if self._early:
                return due
            due.append(frame)
        self._clock_s = due[-1].time_s if due else self._clock_s - min(dt, MAX_BACKLOG_S)
        return due

    def __iter__(self) -> Iterator[FaceFrame]:
        """Yield every frame, as fast as it can be had."""
        while (frame := self._early or self.read(wait=True)) is not None:
            self._early = None
            self._clock_s = frame.time_s
            yield frame

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
