"""Describe the result of an attempt at a level: how it ended, and each repetition that scored."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property
from typing import Any

from assets.text import N_
from biomech.assessment._norms import MEASURE_VERSION
from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from game.levels import level_named
from game.levels.rules.reach import Reach

_LEAST_TRIES = 3  # a word or a twitch makes one miss, or two
_LEAST_TRYING_S = 10.0


class Status(StrEnum):
    """Says how an attempt ended, or that it has not ended yet."""

    PLAYING = "playing"  # in the database, also an attempt that a crash cut short
    SAVED = "saved"
    STOPPED = "stopped"
    TIMED_OUT = "timed_out"
    SOURCE_ENDED = "source_ended"
    WON = "won"


STATUS_NAMES = {
    Status.PLAYING: N_("Cut short"),
    Status.SAVED: N_("Saved"),
    Status.STOPPED: N_("Stopped"),
    Status.TIMED_OUT: N_("Time was up"),
    Status.SOURCE_ENDED: N_("Video ended"),
    Status.WON: N_("Won"),
}

_JSON = json.JSONDecoder()


class StoredPairs(Mapping[str, Sides[float]]):
    """Maps each muscle to its left and right values, parsing the stored JSON only when it is first read.

    These values make up most of a patient's record, and are seldom wanted.
    """

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _pairs(self) -> dict[str, list[float]]:
        return dict(json.loads(self._text))

    def __getitem__(self, muscle: str) -> Sides[float]:
        """Parse this muscle's pair alone, since a chart wants one muscle of thousands of repetitions."""
        name_at = self._text.find(f'"{muscle}"')
        if name_at < 0:
            raise KeyError(muscle)
        pair, _end = _JSON.raw_decode(self._text, self._text.index("[", name_at))
        return Sides(*pair)

    def __iter__(self) -> Iterator[str]:
        return iter(self._pairs)

    def __len__(self) -> int:
        return len(self._pairs)


@dataclass(frozen=True)
class Change:
    """Records that a parameter was changed in the middle of an attempt."""

    time_s: float  # playing time at which it was changed
    name: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Repetition:
    """Holds the measures of one movement that scored."""

    side: Side | None  # the side that was trained; None is both
    time_s: float  # playing time at which it scored
    peak_mm: Sides[float]  # the furthest that each side went, from rest to rest
    synkinesis_mm: Sides[float] | None = None  # the largest on each side, also from rest to rest
    strains: Mapping[str, Sides[float]] | None = None  # of each muscle, when its own side went furthest
    activations: Mapping[str, Sides[float]] | None = None  # of each group of muscles, at those same moments


@dataclass(frozen=True)
class Result:
    """Holds everything that is stored about one attempt at a level."""

    id: str
    level: str
    source: str
    simulated: bool
    started_at: datetime
    status: Status
    parameters: Mapping[str, Any]
    seed: int
    reach: Reach
    played_s: float
    frames: int
    tracked_frames: int
    side_scores: Sides[int] | None
    peak_mm: Sides[float] | None  # None if no frame was measured
    repetitions: tuple[Repetition, ...]
    patient: str | None = None
    item: str | None = None  # the id of the prescription's item that was played
    misses: int | None = None  # movements that were begun and let go without scoring
    changes: tuple[Change, ...] = ()  # `parameters` holds the values after the last change
    ended_at: datetime | None = field(default=None, compare=False)
    measure_version: int = MEASURE_VERSION  # millimetres of two versions cannot be compared
    pupil_distance_mm: float | None = None  # the scale at which the millimetres were measured
    at_home: bool = False  # it was received from the patient's home, and so comes from another camera

    @property
    def last_played_at(self) -> datetime:
        """Return when play ended. If that was not stored, estimate it from the start and the playing time."""
        return self.ended_at or self.started_at + timedelta(seconds=self.played_s)

    @cached_property
    def exercise(self) -> Exercise:
        kind = level_named(self.level)
        return kind.exercise_of(kind.parameter_model.model_construct(**self.parameters))

    @property
    def replayed(self) -> bool:
        """Say whether the face came from a video or a recording."""
        return self.source in ("video", "recording")

    @property
    def tried(self) -> bool:
        """Say whether the player really practised: they scored, tried again and again, or held on to the end.

        A miss alone proves nothing, since a twitch makes one, and so does sitting still before the coach.
        """
        if self.score:
            return True
        if self.peak_mm is None or self.played_s < _LEAST_TRYING_S:
            return False
        reach = self.reach
        half_way = self.parameters["threshold"] / 2
        moved = [
            self.peak_mm[side] > max(reach.floor_mm(side), half_way * reach.range_mm[side]) for side in reach.moving
        ]
        if self.misses == 0:  # a face that moved and never let go
            blinks = self.exercise is Exercise.EYE  # a blink reaches as far as a try
            return self.status is Status.TIMED_OUT and all(moved) and not blinks
        lanes = len(moved) if self.side_scores else 1
        return any(moved) and (self.misses or 0) >= _LEAST_TRIES * lanes

    @property
    def success(self) -> float | None:
        """Return the share of tries that scored, or None if there were no tries or misses were not counted.

        If the time ran out, the misses are at least as many as the points that were still to score.
        """
        unreached = self._points_asked - self.score if self.status is Status.TIMED_OUT else 0
        tries = self.score + max(self.misses or 0, unreached)
        return self.score / tries if tries and self.misses is not None else None

    @property
    def score(self) -> int:
        """Return the points. Where each side scores for itself, one repetition can give two."""
        return len(self.repetitions)

    @property
    def _points_asked(self) -> int:
        """Return the score that wins the game."""
        common: int = self.parameters["target_score"]
        if not self.side_scores:
            return common
        return sum(self.parameters.get(f"target_{side}") or common for side in self.reach.moving)

    @property
    def tracked_fraction(self) -> float | None:
        return self.tracked_frames / self.frames if self.frames else None

    def typical_mm(self, side: Side) -> float | None:
        """Return the mean peak of the repetitions in which this side took part, or None if there were none."""
        peaks = [repetition.peak_mm[side] for repetition in self.repetitions if repetition.side in (side, None)]
        return sum(peaks) / len(peaks) if peaks else None

    def as_json(self) -> dict[str, Any]:
        def per_side(name: str, values: Sides[float] | None) -> dict[str, float | None]:
            return {name.format(side): None if values is None else round(values[side], 2) for side in Side}

        def _repetition_json(repetition: Repetition) -> dict[str, Any]:
            strains = repetition.strains
            activations = repetition.activations
            return {
                "side": repetition.side or "both",
                "time_s": round(repetition.time_s, 3),
                **per_side("{}_mm", repetition.peak_mm),
                **per_side("synkinesis_{}_mm", repetition.synkinesis_mm),
                "strains": strains and {name: vars(pair) for name, pair in strains.items()},
                "activations": activations and {name: vars(pair) for name, pair in activations.items()},
            }

        return {
            "level": self.level,
            "won": self.status is Status.WON,
            "score": self.score,
            **(per_side("score_{}", self.side_scores) if self.side_scores else {}),
            "tracked_fraction": self.tracked_fraction,
            "status": self.status,
            "patient": self.patient,
            "source": self.source,
            "simulated": self.simulated,
            "started_at": self.started_at.isoformat(timespec="seconds"),
            "played_s": round(self.played_s, 3),
            **per_side("range_{}_mm", self.reach.range_mm),
            **per_side("noise_{}_mm", self.reach.noise_mm),
            **per_side("peak_{}_mm", self.peak_mm),
            "misses": self.misses,
            "parameters": dict(self.parameters),
            "changes": [vars(change) for change in self.changes],
            "repetitions": [_repetition_json(repetition) for repetition in self.repetitions],
            "measure_version": self.measure_version,
            "pupil_distance_mm": self.pupil_distance_mm and round(self.pupil_distance_mm, 2),
            "at_home": self.at_home,
            "id": self.id,
        }


def _repetitions_done(result: Result) -> int:
    """Count an attempt's repetitions as the patient was asked for them: “6 times” on each side is 6, and not 12.

    Where each side scores for itself, it is the count of the side that did more.
    """
    return max(result.side_scores.both) if result.side_scores else result.score
