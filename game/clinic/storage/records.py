"""Read and write the clinic's records. Each read or write is one transaction, and any thread may make it."""

import copy
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from datetime import datetime
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import read_time
from game.clinic.patients import AffectedSide, Patient, Phase, normal_code
from game.clinic.results import Change, Repetition, Result, Status, StoredPairs
from game.clinic.storage import audit, row_batches, schema
from game.clinic.storage._remembered.memory import Memory
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.computer_settings import Machine, data_folder
from game.clinic.storage.database import Database
from game.clinic.storage.failures import StorageError, storage_errors
from game.clinic.storage.outbox import Outbox
from game.clinic.storage.row_batches import MEASURED, PAIRS, PLAIN, RowBatch
from game.levels.rules.reach import Reach

_Row = sa.RowMapping | dict[str, Any]
_PATIENT_FIELDS = tuple(Patient.__dataclass_fields__)


class NoSuchPatientError(InputError):
    """The patient was never added, or has been erased since."""


class Records:
    """Gives access to the patients and their results. Opening it delivers whatever waits in the outbox."""

    def __init__(self, folder: Path | None = None, server_may_be_away: bool = False) -> None:
        self.folder = folder or data_folder()
        self.actor = audit.account()
        machine = Machine.of(self.folder)
        self._memory = Memory(self.folder, machine)
        self._memory.standing()  # this deletes what has run out, also on a computer that is no longer a kiosk
        self.database = Database(self.folder, machine.database_url, server_may_be_away)
        self.outbox = Outbox(self.folder)
        self._joined: sa.Connection | None = None
        with suppress(StorageError):  # the failure is reported to whoever writes next
            self.deliver_waiting()

    def acting_as(self, actor: str) -> Self:
        """Return a view of the same records that writes another name in the audit trail."""
        other = copy.copy(self)
        other.actor = actor
        return other

    def note(self, database: sa.Connection, action: Action, subject: Subject, patient_id: str | None = None) -> None:
        """Write an entry to the audit trail, in the same transaction as the action that it records."""
        audit.write(database, self.actor, action, subject, patient_id)

    def note_viewed(self, subject: Subject, code: str | None = None) -> None:
        """Write to the audit trail that something was viewed, in a transaction of its own."""
        with self.transaction() as database:
            self.note(database, Action.VIEWED, subject, patient_id(database, code))

    def add_patient(self, patient: Patient) -> None:
        """Check and store a new patient. Raises InputError if a detail is wrong or the code is taken."""
        patient = patient.checked()
        code = patient.code
        with self.transaction() as database:
            if database.scalar(sa.select(schema.patients.c.id).filter_by(code=code)):
                raise InputError(_("There is already a patient {code}. Choose another code.").format(code=code))
            database.execute(schema.patients.insert().values(vars(patient)))
            self.note(database, Action.ADDED, Subject.RECORD, patient.id)

    def patients(self) -> list[Patient]:
        """List every patient, archived or not, in order of code."""
        with self.transaction() as database:
            rows = database.execute(sa.select(*schema.patients.c[_PATIENT_FIELDS]).order_by("code")).all()
        return [_patient(*row) for row in rows]

    def patient(self, code: str) -> Patient:
        """Return the patient who has this code. Raises NoSuchPatientError."""
        with self.transaction() as database:
            return patient_of(_patient_row(database, code))

    def patient_with_id(self, id: str) -> Patient:
        with self.transaction() as database:
            row = database.execute(schema.patients.select().filter_by(id=id)).mappings().first()
        if row is None:
            raise NoSuchPatientError(_("This patient is no longer in the records."))
        return patient_of(row)

    def neutral_avatar(self, code: str) -> bool:
        """Say whether the patient has chosen to see a neutral avatar in place of their own face."""
        with self.transaction() as database:
            return bool(_patient_row(database, code)["neutral_avatar"])

    def choose_neutral_avatar(self, code: str, neutral: bool) -> None:
        with self.transaction() as database:
            database.execute(schema.patients.update().filter_by(code=normal_code(code)).values(neutral_avatar=neutral))

    def save_ranges(self, code: str, ranges_mm: Mapping[Exercise, Sides[float]]) -> None:
        """Store a patient's calibrated ranges of movement. Earlier ranges are kept."""
        self.store(code, partial(row_batches.of_ranges, ranges_mm))

    def ranges(self, code: str) -> dict[Exercise, Sides[float]]:
        """Return the patient's latest range for each exercise."""
        with self.transaction() as database:
            query = schema.ranges.select().filter_by(patient_id=patient_id(database, code)).order_by("id")
            return {Exercise(row["exercise"]): _sides("{}_mm", row) for row in database.execute(query).mappings()}

    def save(self, result: Result) -> None:
        """Store an attempt, or bring the stored one up to date."""
        self.store(result.patient, partial(row_batches.of_result, result))

    def results(self, code: str | None, status: Status | None = None) -> list[Result]:
        """List a patient's attempts, oldest first. With no code, list those of guests and simulated faces."""
        with self.transaction() as database:
            chosen = schema.attempts.c.patient_id == patient_id(database, code)
            if status:
                chosen &= schema.attempts.c.status == status
            repetitions = _repetitions(database, chosen)
            rows = _rows(database, schema.attempts.select().where(chosen).order_by("started_at"))
        code = code and normal_code(code)
        return [_result(row, tuple(repetitions[row["id"]]), code) for row in rows]

    def save_assessment(self, assessment: GradedAssessment) -> None:
        """Store an assessment, or bring the stored one up to date."""
        self.store(assessment.patient, partial(row_batches.of_assessment, assessment, actor=self.actor))

    def assessments(self, code: str | None) -> list[GradedAssessment]:
        """List a patient's assessments, oldest first. With no code, list those of guests and simulated faces."""
        with self.transaction() as database:
            query = schema.assessments.select().filter_by(patient_id=patient_id(database, code)).order_by("taken_at")
            return [_assessment(row, code and normal_code(code)) for row in database.execute(query).mappings()]

    def setting(self, name: str) -> Any:
        """Return the value of one of the clinic's settings, or None if it was never saved."""
        with self.transaction() as database:
            return database.scalar(sa.select(schema.settings.c.value).filter_by(name=name))

    def save_setting(self, name: str, value: object) -> None:
        with self.transaction() as database:
            database.execute(schema.settings.delete().filter_by(name=name))
            database.execute(schema.settings.insert().values(name=name, value=value))

    def latest_entry(self) -> datetime | None:
        """Return the time of the last entry in the audit trail, if any. A clock that is earlier has been set back."""
        with self.transaction() as database:
            at = database.scalar(sa.select(schema.audit.c.at).order_by(schema.audit.c.id.desc()).limit(1))
        return None if at is None else read_time(at)

    def store(self, code: str | None, make: Callable[[str | None], RowBatch]) -> None:
        """Call `make` with the patient's id, or None for no patient, and write the row batch that it returns."""
        with self.transaction() as database:
            make(patient_id(database, code)).deliver(database)

    def deliver(self, parcel: RowBatch) -> None:
        """Write a row batch to the database. It is dropped if its patient has been erased meanwhile."""
        owner = parcel.patient_id
        with self.transaction(owner or "") as database:
            if owner is None or database.scalar(sa.select(schema.patients.c.id).filter_by(id=owner)):
                parcel.deliver(database)

    def deliver_waiting(self) -> None:
        """Deliver the row batches in the outbox.

        One that is refused stays there, and holds up no other. The last refusal is raised at the end.
        """
        refusal = None
        with storage_errors(self.folder), self.database._staying_connected():
            for path, batch, superseded in self.outbox._due():
                try:
                    self.deliver(batch)
                    self._memory.take_delivered(path, batch)
                    for delivered in (*superseded, path):
                        delivered.unlink(missing_ok=True)
                except StorageError as error:
                    refusal = error
                    if self.database._left_alone:  # the rest would fail too, and days may have piled up
                        break
        if refusal:
            self.outbox.secure()
            raise refusal

    def transaction(self, about: str = "") -> AbstractContextManager[sa.Connection]:
        """Open a transaction on the database. See `Database.transaction`."""
        return nullcontext(self._joined) if self._joined else self.database.transaction(about)

    def _revision(self, patient_id: str) -> int | None:
        """Return the number that the database draws anew at each write to what a patient's summary is made of.

        Read it before the record, so that a write in between makes whatever is kept under it stale.
        """
        with self.transaction() as database:
            revision: int | None = database.scalar(sa.select(schema.patients.c.revision).filter_by(id=patient_id))
        return revision

    @contextmanager
    def _as_one(self, about: str = "") -> Iterator[Self]:
        """Yield a view of the same records whose reads and writes all belong to one transaction."""
        with self.transaction(about) as database:
            yield self._through(database)

    def _through(self, database: sa.Connection) -> Self:
        """Return a view whose reads and writes all go through this connection."""
        joined = copy.copy(self)
        joined._joined = database
        return joined


def _patient_row(database: sa.Connection, code: str) -> sa.RowMapping:
    row = database.execute(schema.patients.select().filter_by(code=normal_code(code))).mappings().first()
    if row is None:
        message = _("There is no patient {code}. Check `mimique patients list`, or run `mimique patients add {code}`.")
        raise NoSuchPatientError(message.format(code=code))
    return row


def patient_id(database: sa.Connection, code: str | None) -> str | None:
    """Return the id of the patient who has this code, or None for no code. Raises NoSuchPatientError."""
    return None if code is None else str(_patient_row(database, code)["id"])


def patient_of(row: sa.RowMapping) -> Patient:
    """Make a patient from a row of the patients table."""
    return _patient(*(row[name] for name in _PATIENT_FIELDS))


def _patient(code: str, name: str | None, birth_date: Any, side: Any, onset: Any, phase: Any, *others: Any) -> Patient:
    """Make a patient from their stored values, in the order of the class's fields."""
    return Patient(code, name, birth_date, side and AffectedSide(side), onset, phase and Phase(phase), *others)


def _rows(database: sa.Connection, query: sa.Select[Any]) -> list[dict[str, Any]]:
    """Return a query's rows as plain dictionaries, which are several times quicker to look into than SQLAlchemy's."""
    result = database.execute(query)
    names = list(result.keys())
    return [dict(zip(names, row, strict=True)) for row in result.all()]


def _repetitions(database: sa.Connection, chosen: sa.ColumnElement[bool]) -> dict[str, list[Repetition]]:
    """Return the repetitions of the chosen attempts, in order, by their attempt's id."""
    columns = [sa.cast(column, sa.Text) if column.name in PAIRS else column for column in schema.repetitions.c]
    query = sa.select(*columns).select_from(schema.repetitions.join(schema.attempts)).where(chosen)
    # The database would sort the muscles' long texts along with the numbers, and on disk if they are many.
    rows = sorted(database.execute(query).all(), key=itemgetter(1))
    repetitions = defaultdict(list)
    for attempt_id, _number, side, time_s, left_mm, right_mm, unasked_left_mm, unasked_right_mm, *muscles in rows:
        synkinesis_mm = None if unasked_left_mm is None else Sides(unasked_left_mm, unasked_right_mm)
        pairs = [None if text in (None, "null") else StoredPairs(text) for text in muscles]
        repetition = Repetition(Side(side) if side else None, time_s, Sides(left_mm, right_mm), synkinesis_mm, *pairs)
        repetitions[attempt_id].append(repetition)
    return repetitions


def _result(row: _Row, repetitions: tuple[Repetition, ...], code: str | None) -> Result:
    return Result(
        **{name: row[name] for name in ("id", *PLAIN)},
        ended_at=row["ended_at"] and read_time(row["ended_at"]),
        changes=tuple(Change(**change) for change in row["changes"] or ()),
        started_at=read_time(row["started_at"]),
        status=Status(row["status"]),
        reach=Reach(_sides("range_{}_mm", row), _sides("noise_{}_mm", row)),
        side_scores=None if row["score_left"] is None else _sides("score_{}", row),
        peak_mm=None if row["peak_left_mm"] is None else _sides("peak_{}_mm", row),
        repetitions=repetitions,
        patient=code,
    )


def _assessment(row: sa.RowMapping, code: str | None) -> GradedAssessment:
    return GradedAssessment(
        **{name: row[name] for name in ("id", "suggested", "confirmed", "source", "simulated", "measure_version")},
        measured=MEASURED.validate_python(row["measured"]),
        affected_side=AffectedSide(row["affected_side"]) if row["affected_side"] else None,
        taken_at=read_time(row["taken_at"]),
        at_home=row["at_home"],
        patient=code,
    )


def _sides(name: str, row: _Row) -> Sides[Any]:
    """Read a left and a right column. `name` has {} in the place of the side."""
    return Sides(row[name.format("left")], row[name.format("right")])
