"""Say what a file of results may hold. Whoever has a home's key can write one, so every value has limits.

Nothing here names a patient, a table or a therapist's judgement: the link decides whose the results are.
Every list stops at its first fault, since a report of each would take a thousand times the file's memory.
"""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache, lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    ConfigDict,
    Field,
    TypeAdapter,
    field_validator,
    model_validator,
)

from biomech.assessment._norms import MEASURE_VERSION
from biomech.assessment.findings import Assessment
from biomech.muscles.network import NAMES
from biomech.surrogate.muscles import GROUP_NAMES
from game.clinic.care._concerns import ConcernKind
from game.clinic.care._guided_steps import Outcome, StepKind
from game.clinic.care._home.terms import ClinicTime, Day, Id, Serial
from game.clinic.care._journey import GIFTS, SPOTS, Journey
from game.clinic.exchange._home.messages import LONGEST_MESSAGE, plain_message
from game.clinic.results import Status
from game.clinic.storage.row_batches import MEASURED
from game.levels import LEVELS, level_named

MOST_OF_A_KIND = 10_000
MOST_ASSESSMENTS = 500
MOST_MESSAGES = 500
MOST_REPETITIONS = 100_000
_LARGEST_MEASURE = 1e5

# A clock at home may show any time at all.
_Time = Annotated[AwareDatetime, Field(ge=datetime(1600, 1, 1, tzinfo=UTC), le=datetime(9000, 1, 1, tzinfo=UTC))]
_Seconds = Annotated[float, Field(ge=0, le=86_400)]
_Count = Annotated[int, Field(ge=0, le=10**7)]
_Millimetres = Annotated[float, Field(ge=-1000, le=1000)]
_Pair = tuple[_Millimetres, _Millimetres]  # left, then right
_Source = Literal["camera", "kinect", "video", "recording"]
_Name = Annotated[str, Field(max_length=200, pattern=r"^\P{Cc}*$")]
_Value = bool | int | float | _Name | None
_MeasureVersion = Annotated[int, Field(ge=1, le=MEASURE_VERSION)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class SentChange(_Part):
    time_s: _Seconds
    name: _Name
    before: _Value
    after: _Value


class SentAttempt(_Part):
    """Holds an attempt, whose repetitions are the next `score` rows of the file's table."""

    id: Id
    level: _Name
    source: _Source
    started_at: _Time
    ended_at: _Time | None
    status: Status
    parameters: dict[_Name, _Value] = Field(max_length=100)
    seed: int = Field(ge=0, lt=2**31)
    played_s: _Seconds
    frames: _Count
    tracked_frames: _Count
    score: int = Field(ge=0, le=2000)
    side_scores: tuple[_Count, _Count] | None
    range_mm: _Pair
    noise_mm: _Pair
    peak_mm: _Pair | None
    item: Annotated[str, Field(max_length=32)] | None
    misses: _Count | None
    changes: tuple[SentChange, ...] = Field(max_length=200, fail_fast=True)
    measure_version: _MeasureVersion
    pupil_distance_mm: Annotated[float, Field(ge=10, le=200)] | None

    @property
    def checked_parameters(self) -> dict[str, Any]:
        """Return the parameters as the level itself writes them. Raises InputError if it would not take them."""
        return _parameters(self.level, json.dumps(self.parameters))

    @model_validator(mode="after")
    def _could_have_been_played(self) -> Self:
        known = self.checked_parameters
        if self.tracked_frames > self.frames or max(self.side_scores or (0,)) > self.score:
            raise ValueError("The counts disagree.")
        for change in self.changes:
            if change.name not in known:
                raise ValueError("The level has no such parameter.")
            for value in (change.before, change.after):
                _parameter_type(self.level, change.name).validate_json(json.dumps(value), strict=True)
        return self


class SentAssessment(_Part):
    """Holds a self-assessment's measures. The clinic works out its grades itself."""

    id: Id
    taken_at: _Time
    source: _Source
    measured: Assessment
    measure_version: _MeasureVersion

    @field_validator("measured")
    @classmethod
    def _could_be_a_face(cls, measured: Assessment) -> Assessment:
        """Refuse a number that is not finite, and a nought where the clinic will divide."""
        divisors = [measured.rest.pupil_distance_mm]
        for finding in measured.findings.values():
            divisors += [*finding.noise_mm.both, *finding.full_mm.both]
        finite = all(abs(number) < _LARGEST_MEASURE for number in _numbers(MEASURED.dump_python(measured)))
        if not finite or min(divisors) < 0.01:
            raise ValueError("No face has these measures.")
        return measured


class SentStep(_Part):
    id: Id
    kind: StepKind
    outcome: Outcome
    followed_s: _Seconds
    ended_at: _Time


class SentConcern(_Part):
    id: Id
    kind: ConcernKind
    during: _Name | None
    at: _Time

    @field_validator("during")
    @classmethod
    def _names_a_game_or_a_step(cls, during: str | None) -> str | None:
        if during not in (None, *StepKind, *(level.name for level in LEVELS)):
            raise ValueError("There is no such game or step.")
        return during


class SentMessage(_Part):
    id: Id
    written_at: _Time
    text: Annotated[str, Field(max_length=LONGEST_MESSAGE), AfterValidator(plain_message)]


class SentJourney(_Part):
    """Holds what the patient has been told in their garden, and what they have chosen since the programme came."""

    announced: int = Field(ge=0, le=100_000)
    celebrated: Day | None
    chosen: dict[str, str]
    spots: dict[str, str]

    @model_validator(mode="after")
    def _is_in_the_garden(self) -> Self:
        options = {(gift.name, option) for gift in GIFTS for option in gift.options}
        spots = {(gift.name, spot) for gift in GIFTS for spot in SPOTS}
        if not (self.chosen.items() <= options and self.spots.items() <= spots):
            raise ValueError("The garden has no such gift or spot.")
        return self

    @property
    def journey(self) -> Journey:
        return Journey(**dict(self))


class SentResults(_Part):
    """Holds everything in a file but the repetitions. Its times are by the home's clock, unless they say otherwise."""

    version: Literal[1] = 1
    serial: Serial  # of the programme that the home has
    number: _Count
    first_issued_at: ClinicTime
    issued_at: ClinicTime
    opened_at: _Time
    sent_at: _Time
    muscles: tuple[str, ...] = Field(fail_fast=True)
    groups: tuple[str, ...] = Field(fail_fast=True)
    attempts: tuple[SentAttempt, ...] = Field(max_length=MOST_OF_A_KIND, fail_fast=True)
    assessments: tuple[SentAssessment, ...] = Field(max_length=MOST_ASSESSMENTS, fail_fast=True)
    steps: tuple[SentStep, ...] = Field(max_length=MOST_OF_A_KIND, fail_fast=True)
    concerns: tuple[SentConcern, ...] = Field(max_length=MOST_OF_A_KIND, fail_fast=True)
    messages: tuple[SentMessage, ...] = Field(max_length=MOST_MESSAGES, fail_fast=True)
    journey: SentJourney | None

    @property
    def repetition_count(self) -> int:
        return sum(attempt.score for attempt in self.attempts)

    @model_validator(mode="after")
    def _names_everything_once(self) -> Self:
        kinds = self.attempts, self.assessments, self.steps, self.concerns, self.messages
        ids = [result.id for results in kinds for result in results]
        if any(len(set(names)) < len(names) for names in (ids, self.muscles, self.groups)):
            raise ValueError("Something is named twice.")
        if not ({*self.muscles} <= {*NAMES} and {*self.groups} <= {*GROUP_NAMES}):
            raise ValueError("There is no such muscle.")
        if self.repetition_count > MOST_REPETITIONS:
            raise ValueError("There are too many repetitions.")
        return self


@lru_cache(maxsize=512)
def _parameters(level: str, text: str) -> dict[str, Any]:
    """Check a level's parameters. Most attempts of a file share theirs, so each set is checked once."""
    kind = level_named(level)
    parameters = kind.parameter_model.parse(json.loads(text))
    kind.exercise_of(parameters)
    return parameters.model_dump(mode="json")


@cache
def _parameter_type(level: str, name: str) -> TypeAdapter[Any]:
    field = level_named(level).parameter_model.model_fields[name]
    annotated: Any = Annotated[field.annotation, field]
    return TypeAdapter(annotated)


def _numbers(value: object) -> Iterator[float]:
    """Yield every number in nested dictionaries."""
    if isinstance(value, dict):
        for part in value.values():
            yield from _numbers(part)
    elif isinstance(value, float):
        yield value
