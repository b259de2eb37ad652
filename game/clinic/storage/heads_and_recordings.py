"""Store and read the patients' own heads and their recordings."""

import uuid
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

import sqlalchemy as sa

from biomech.patient_head import PatientHead
from engine.sources.recording import Recording
from game.clinic.calendar import now, read_time, stored_time
from game.clinic.storage import schema
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records, patient_id
from game.clinic.storage.row_batches import RowBatch


@dataclass(frozen=True)
class Take:
    """Describes a stored recording without holding its frames. A take of a single frame is a snapshot."""

    frames: int
    duration_s: float
    simulated: bool
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    taken_at: datetime = field(default_factory=now)

    @classmethod
    def of(cls, recording: Recording) -> "Take":
        return cls(len(recording), float(recording.times_s[-1]), recording.simulated)


def head_rows(head: PatientHead, owner: str | None, actor: str) -> RowBatch:
    """Return the row batch that stores a head for the patient whose id is `owner`, with its audit entry."""
    row = {"patient_id": owner, "built_at": stored_time(now()), "content": head.encoded()}
    return RowBatch(owner, {"heads": [row]}).noted(actor, Subject.HEAD)


def recording_rows(take: Take, recording: Recording, owner: str | None) -> RowBatch:
    """Return the row batch that stores a recording for the patient whose id is `owner`, or for nobody."""
    row = {**vars(take), "patient_id": owner, "taken_at": stored_time(take.taken_at), "content": recording.encoded()}
    return RowBatch(owner, {"recordings": [row]})


class Faces:
    """Saves and reads the patients' heads, and reads their recordings."""

    def __init__(self, records: Records) -> None:
        self._records = records

    def save_head(self, code: str, head: PatientHead) -> None:
        """Store a patient's head, replacing their last one."""
        self._records.store(code, partial(head_rows, head, actor=self._records.actor))

    def head(self, code: str) -> PatientHead | None:
        with self._records.transaction() as database:
            query = sa.select(schema.heads.c.content).filter_by(patient_id=patient_id(database, code))
            content = database.scalar(query)
        return None if content is None else PatientHead.decoded(content)

    def _has_head(self, code: str) -> bool:
        """Say whether a patient has a head, without reading it."""
        with self._records.transaction() as database:
            query = sa.select(schema.heads.c.patient_id).filter_by(patient_id=patient_id(database, code))
            return database.scalar(query) is not None

    def takes(self, code: str | None) -> list[Take]:
        """List a patient's recordings, oldest first. With no code, list those of guests and simulated faces."""
        columns = [column for column in schema.recordings.c if column.name not in ("content", "patient_id")]
        with self._records.transaction() as database:
            query = sa.select(*columns).filter_by(patient_id=patient_id(database, code)).order_by("taken_at")
            rows = database.execute(query).mappings()
            return [Take(**{**row, "taken_at": read_time(row["taken_at"])}) for row in rows]

    def recording(self, take: Take) -> Recording:
        with self._records.transaction() as database:
            content = database.execute(sa.select(schema.recordings.c.content).filter_by(id=take.id)).scalar()
        return Recording.decoded(content or b"", take.id)
