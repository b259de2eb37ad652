"""Store what a patient reports of pain, tiredness and their eye, until and after a therapist has noted it."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

import sqlalchemy as sa

from assets.text import N_, _
from game.clinic.calendar import day_of, now, read_time, stored_time
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch

LEAST_REST_AFTER_PAIN = timedelta(hours=4)  # or pain just before midnight would be forgotten just after it


class ConcernKind(StrEnum):
    """Names what is amiss, the most urgent first."""

    SORE_EYE = "sore-eye"  # the patient says that it is sore or red, or does not close
    PAIN = "pain"
    OPEN_EYE = "open-eye"  # Mimique measured that it does not close, and told the patient
    TIREDNESS = "tiredness"

    @property
    def label(self) -> str:
        """Return the concern's translated name."""
        return _(_NAMES[self])


_NAMES = {
    ConcernKind.SORE_EYE: N_("Sore eye"),
    ConcernKind.PAIN: N_("Pain"),
    ConcernKind.OPEN_EYE: N_("Eye not closing"),
    ConcernKind.TIREDNESS: N_("Tiredness"),
}


@dataclass(frozen=True)
class Concern:
    """Records one tap of the patient's, or one time that they were told of an eye that does not close."""

    kind: ConcernKind
    during: str | None = None  # the name of the level or of the guided step that was under way
    at: datetime = field(default_factory=now)
    noted_at: datetime | None = None
    noted_by: str | None = None
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    at_home: bool = False  # it was received from the patient's home

    def as_json(self) -> dict[str, Any]:
        noted_at = self.noted_at and self.noted_at.isoformat(timespec="seconds")
        return {**vars(self), "at": self.at.isoformat(timespec="seconds"), "noted_at": noted_at}

    def rows(self, patient_id: str) -> RowBatch:
        """Return the row batch that stores this concern of a patient's, as one that nobody has noted yet."""
        row = {"id": self.id, "kind": self.kind, "during": self.during, "at": stored_time(self.at)}
        return RowBatch(patient_id, {"concerns": [{**row, "patient_id": patient_id, "at_home": self.at_home}]})


def concerns_of(records: Records, patient_id: str) -> list[Concern]:
    """List a patient's concerns, oldest first."""
    with records.transaction() as database:
        rows = database.execute(schema.concerns.select().filter_by(patient_id=patient_id).order_by("at")).all()
    return [
        Concern(
            ConcernKind(row.kind),
            row.during,
            read_time(row.at),
            row.noted_at and read_time(row.noted_at),
            row.noted_by,
            row.id,
            row.at_home,
        )
        for row in rows
    ]


def flagged_patients(records: Records) -> dict[str, list[ConcernKind]]:
    """Return, by the patient's id, the kinds of concern that nobody has noted yet, the most urgent first."""
    columns = schema.concerns.c
    query = sa.select(columns.patient_id, columns.kind).where(columns.noted_at.is_(None)).distinct()
    with records.transaction() as database:
        waiting = {(row.patient_id, row.kind) for row in database.execute(query)}
    return {owner: [kind for kind in ConcernKind if (owner, kind) in waiting] for owner, _kind in waiting}


def flagged_only_at_home(records: Records) -> set[tuple[str, ConcernKind]]:
    """Return each patient's id with each kind of their waiting concerns of which none arose in the clinic."""
    columns = schema.concerns.c
    in_clinic = sa.func.count(sa.case((~columns.at_home, 1)))
    query = sa.select(columns.patient_id, columns.kind).where(columns.noted_at.is_(None))
    with records.transaction() as database:
        rows = database.execute(query.group_by(columns.patient_id, columns.kind).having(in_clinic == 0))
        return {(owner, ConcernKind(kind)) for owner, kind in rows}


def by_kind(concerns: Sequence[Concern]) -> list[list[Concern]]:
    """Group concerns by their kind, the most urgent first. Each group keeps its order."""
    groups = ([concern for concern in concerns if concern.kind is kind] for kind in ConcernKind)
    return [group for group in groups if group]


def acknowledge(records: Records, patient_id: str, concerns: Iterable[Concern]) -> None:
    """Store that the therapist has noted these concerns. One that has arrived since they were read stays flagged."""
    columns = schema.concerns.c
    chosen = columns.id.in_([concern.id for concern in concerns]) & columns.noted_at.is_(None)
    noted = {"noted_at": stored_time(now()), "noted_by": records.actor}
    with records.transaction() as database:
        database.execute(schema.concerns.update().where(chosen).values(noted))
        records.note(database, Action.CHANGED, Subject.CONCERN, patient_id)


def resting_after_pain(concerns: Iterable[Concern], moment: datetime) -> bool:
    """Say whether pain still holds practice back. It does for the rest of its day, unless a therapist has noted it."""
    return any(
        day_of(concern.at) == day_of(moment) or abs(moment - concern.at) < LEAST_REST_AFTER_PAIN
        for concern in concerns
        if concern.kind is ConcernKind.PAIN and not concern.noted_at
    )
