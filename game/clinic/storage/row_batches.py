"""Turn what a visit stores into batches of rows. A batch that is delivered twice is still stored only once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from pydantic import TypeAdapter

from biomech.assessment.findings import Assessment
from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import now, stored_time
from game.clinic.results import Result, Status
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject

MEASURED = TypeAdapter(Assessment)
PAIRS = ("strains", "activations")  # the JSON columns of a repetition, which hold left and right values by muscle
# These fields of a result are stored as they are, in columns of the same names.
PLAIN = (
    *("level", "source", "simulated", "parameters", "seed", "played_s", "frames", "tracked_frames", "item", "misses"),
    *("measure_version", "pupil_distance_mm", "at_home"),
)
# These columns identify a row in the tables whose primary key is only a serial number.
KEYS = {"ranges": ("patient_id", "calibrated_at", "exercise")}

Row = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class RowBatch:
    """Holds rows, by the name of their table, that are written in one transaction."""

    patient_id: str | None
    tables: Mapping[str, Sequence[Row]]  # the first table's rows replace stored rows that have the same keys

    @property
    def _attempt(self) -> Row:
        """Return the row of the attempt that the batch stores, or an empty one if it stores something else."""
        return next(iter(self.tables.get("attempts", ())), {})

    def noted(self, actor: str, subject: Subject) -> "RowBatch":
        """Return the batch with an entry for the audit trail added."""
        entry = {"at": stored_time(now()), "actor": actor, "subject": subject, "patient_id": self.patient_id}
        return RowBatch(self.patient_id, {**self.tables, "audit": [entry]})

    def deliver(self, database: sa.Connection) -> None:
        """Write the rows, replacing earlier copies. An attempt is dropped if its stored copy is further on."""
        (first_name, first_rows), *_others = self.tables.items()
        table = schema.metadata.tables[first_name]
        if table is schema.attempts and _overtaken(database, first_rows[0]):
            return
        if table is schema.patients:
            _change_patient(database, first_rows[0])
            return
        replaced = 0
        tables = dict(self.tables)
        for row in () if table is schema.audit else first_rows:
            key = {column: row[column] for column in KEYS.get(first_name, table.primary_key.columns.keys())}
            # Deleting an assessment would take its photos with it, so a stored one is changed where it is.
            replacing = table.update().values(row) if table is schema.assessments else table.delete()
            replaced += database.execute(replacing.filter_by(**key)).rowcount
        if replaced and table is schema.assessments:
            del tables[first_name]
        for name, rows in tables.items():
            if name == "audit":
                if not database.execute(schema.audit.select().filter_by(**rows[0])).first():
                    action = Action.CHANGED if replaced else Action.ADDED
                    database.execute(schema.audit.insert(), {"action": action, **rows[0]})
            elif rows:
                database.execute(schema.metadata.tables[name].insert(), rows)


def of_result(result: Result, patient_id: str | None) -> RowBatch:
    """Return the row batch that stores an attempt and its repetitions."""
    attempt = {
        **{name: getattr(result, name) for name in ("id", *PLAIN, "status", "score")},
        "patient_id": patient_id,
        "started_at": stored_time(result.started_at),
        "ended_at": result.ended_at and stored_time(result.ended_at),
        "changes": [vars(change) for change in result.changes],
        **_columns("score_{}", result.side_scores),
        **_columns("range_{}_mm", result.reach.range_mm),
        **_columns("noise_{}_mm", result.reach.noise_mm),
        **_columns("peak_{}_mm", result.peak_mm),
    }
    repetitions = [
        {
            "attempt_id": result.id,
            "number": number,
            "side": repetition.side,
            "time_s": repetition.time_s,
            **{column: _pairs_json(getattr(repetition, column)) for column in PAIRS},
            **_columns("{}_mm", repetition.peak_mm),
            **_columns("synkinesis_{}_mm", repetition.synkinesis_mm),
        }
        for number, repetition in enumerate(result.repetitions, 1)
    ]
    return RowBatch(patient_id, {"attempts": [attempt], "repetitions": repetitions})


def of_ranges(ranges_mm: Mapping[Exercise, Sides[float]], patient_id: str | None) -> RowBatch:
    """Return the row batch that stores calibrated ranges, dated now."""
    common = {"patient_id": patient_id, "calibrated_at": stored_time(now())}
    rows = [{**common, "exercise": exercise, **_columns("{}_mm", range_mm)} for exercise, range_mm in ranges_mm.items()]
    return RowBatch(patient_id, {"ranges": rows})


def of_assessment(assessment: GradedAssessment, patient_id: str | None, actor: str) -> RowBatch:
    """Return the row batch that stores an assessment, with its entry in the audit trail."""
    row = {
        **{
            name: getattr(assessment, name)
            for name in ("id", "affected_side", "source", "simulated", "measure_version", "at_home")
        },
        "patient_id": patient_id,
        "taken_at": stored_time(assessment.taken_at),
        "measured": MEASURED.dump_python(assessment.measured, mode="json"),
        "suggested": dict(assessment.suggested),
        "confirmed": dict(assessment.confirmed),
    }
    return RowBatch(patient_id, {"assessments": [row]}).noted(actor, Subject.ASSESSMENT)


def _of_details(patient_id: str, **details: object) -> RowBatch:
    """Return the row batch that changes some columns of a patient's row, and leaves the others as they are."""
    return RowBatch(patient_id, {"patients": [{"id": patient_id, **details}]})


def _of_audit_entry(actor: str, action: Action, subject: Subject, patient_id: str | None) -> RowBatch:
    """Return the row batch of one entry for the audit trail. It is nobody's, so it arrives even after an erasure."""
    entry = {"at": stored_time(now()), "actor": actor, "action": action, "subject": subject, "patient_id": patient_id}
    return RowBatch(None, {"audit": [entry]})


def _change_patient(database: sa.Connection, row: Row) -> None:
    """Change a patient's row where it is, since deleting it would take their record. A first estimate stays first."""
    changes = {name: value for name, value in row.items() if name != "id"}
    first = schema.patients.c.first_pupil_distance_mm
    if first.name in changes:
        changes[first.name] = sa.func.coalesce(first, changes[first.name])
    database.execute(schema.patients.update().filter_by(id=row["id"]).values(changes))


def _overtaken(database: sa.Connection, attempt: Row) -> bool:
    """Say whether the stored copy of an attempt is further on than the one that is arriving.

    An attempt that arrives late may have been played on since, at another kiosk.
    """
    columns = schema.attempts.c
    stored = database.execute(sa.select(columns.played_s, columns.status).filter_by(id=attempt["id"])).first()
    arriving = attempt["played_s"], attempt["status"] != Status.PLAYING
    return stored is not None and (stored.played_s, stored.status != Status.PLAYING) > arriving


def _pairs_json(pairs: Mapping[str, Sides[float]] | None) -> dict[str, tuple[float, float]] | None:
    """Return each muscle's values as (left, right), or None if there are no muscles."""
    return {name: pair.both for name, pair in pairs.items()} if pairs else None


def _columns(name: str, values: Sides[float] | None) -> dict[str, float | None]:
    """Return the values of a left and a right column. `name` has {} in the place of the side."""
    return {name.format(side): None if values is None else values[side] for side in Side}
