"""Name the guided steps, which are prescribed like games but never scored, and store which were followed."""

import uuid
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic import Field

from assets.text import N_, _
from game.clinic.calendar import now, read_time, stored_time
from game.clinic.storage import schema
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch
from game.levels.rules.parameters import Settings

MOST_MINUTES = 10


class StepKind(StrEnum):
    """Names a guided step. A round takes them in this order, before its games."""

    EYE_CARE = "eye-care"
    MASSAGE = "massage"
    RELAXATION = "relaxation"

    @property
    def label(self) -> str:
        """Return the step's translated title."""
        return _(_TITLES[self])

    @property
    def timed(self) -> bool:
        """Say whether the therapist sets the step's length. The reminders of eye care take as long as they take."""
        return self is not StepKind.EYE_CARE


class Outcome(StrEnum):
    """Says how a guided step ended."""

    DONE = "done"
    SKIPPED = "skipped"
    LEFT = "left"  # the patient went away or stopped for now, so the round goes on from this step


_TITLES = {StepKind.EYE_CARE: N_("Eye care"), StepKind.MASSAGE: N_("Massage"), StepKind.RELAXATION: N_("Relaxation")}
OUTCOME_NAMES = {Outcome.DONE: N_("Followed to the end"), Outcome.SKIPPED: N_("Skipped"), Outcome.LEFT: N_("Cut short")}


class GuidedStep(Settings):
    """Holds one guided step of a programme."""

    kind: StepKind
    minutes: int = Field(default=3, ge=1, le=MOST_MINUTES)  # it applies only to a kind that is `timed`

    @property
    def id(self) -> str:
        """Return what tells this step from the programme's other steps and games."""
        return self.kind.value


EVERY_STEP = tuple(GuidedStep(kind=kind) for kind in StepKind)


@dataclass(frozen=True)
class StepResult:
    """Records how far a patient followed a guided step."""

    kind: StepKind
    outcome: Outcome
    followed_s: float
    ended_at: datetime = field(default_factory=now)
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    at_home: bool = False  # it was received from the patient's home

    @property
    def done(self) -> bool:
        return self.outcome is Outcome.DONE

    def as_json(self) -> dict[str, Any]:
        ended_at = self.ended_at.isoformat(timespec="seconds")
        return {**vars(self), "followed_s": round(self.followed_s, 1), "ended_at": ended_at}

    def rows(self, patient_id: str) -> RowBatch:
        """Return the row batch that stores this result for a patient."""
        row = {**vars(self), "patient_id": patient_id, "ended_at": stored_time(self.ended_at)}
        return RowBatch(patient_id, {"guided_steps": [row]})


def step_results(records: Records, patient_id: str) -> list[StepResult]:
    """List the results of a patient's guided steps, oldest first."""
    with records.transaction() as database:
        rows = database.execute(schema.guided_steps.select().filter_by(patient_id=patient_id).order_by("ended_at"))
        return [
            StepResult(
                StepKind(row.kind), Outcome(row.outcome), row.followed_s, read_time(row.ended_at), row.id, row.at_home
            )
            for row in rows
        ]
