"""What a visit stores, as rows that can be delivered twice and still be there once."""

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
PAIRS = ("strains", "activations")
PLAIN = (
    *("level", "source", "simulated", "parameters", "seed", "played_s", "frames", "tracked_frames", "item", "misses"),
    *("measure_version", "pupil_distance_mm"),
)
KEYS = {"ranges": ("patient_id", "calibrated_at", "exercise")}  # where the primary key is only a serial number

Row = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class RowBatch:
    patient_id: str | None
    tables: Mapping[str, Sequence[Row]]  # rows of the first table take the place of those with their keys

    def noted(self, actor: str, subject: Subject) -> "RowBatch":
        """With its entry in the audit trail."""
        entry = {"at": stored_time(now()), "actor": actor, "subject": subject, "patient_id": self.patient_id}
        return RowBatch(self.patient_id, {**self.tables, "audit": [entry]})

    def deliver(self, database: sa.Connection) -> None:
        (name, rows), *_others = self.tables.items()
        table, replaced = schema.metadata.tables[name], 0
        if table is schema.attempts and _overtaken(database, rows[0]):
            return
        for row in rows:
            key = {column: row[column] for column in KEYS.get(name, table.primary_key.columns.keys())}
            replaced += database.execute(table.delete().filter_by(**key)).rowcount
        for name, rows in self.tables.items():
            if name == "audit":
                if not database.execute(schema.audit.select().filter_by(**rows[0])).first():
                    database.execute(
                        schema.audit.insert(), {**rows[0], "action": Action.CHANGED if replaced else Action.ADDED}
                    )
            elif rows:
                database.execute(schema.metadata.tables[name].insert(), rows)


def of_result(result: Result, patient_id: str | None) -> RowBatch:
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
        {"attempt_id": result.id, "number": number, "side": each.side, "time_s": each.time_s}
        | {
            column: {name: pair.both for name, pair in (getattr(each, column) or {}).items()} or None
            for column in PAIRS
        }
        | _columns("{}_mm", each.peak_mm)
        | _columns("synkinesis_{}_mm", each.synkinesis_mm)
        for number, each in enumerate(result.repetitions, 1)
    ]
    return RowBatch(patient_id, {"attempts": [attempt], "repetitions": repetitions})


def of_ranges(ranges_mm: Mapping[Exercise, Sides[float]], patient_id: str | None) -> RowBatch:
    common = {"patient_id": patient_id, "calibrated_at": stored_time(now())}
    rows = [{**common, "exercise": exercise, **_columns("{}_mm", each)} for exercise, each in ranges_mm.items()]
    return RowBatch(patient_id, {"ranges": rows})


def of_assessment(assessment: GradedAssessment, patient_id: str | None, actor: str) -> RowBatch:
    row = {
        **{
            name: getattr(assessment, name)
            for name in ("id", "affected_side", "source", "simulated", "measure_version")
        },
        "patient_id": patient_id,
        "taken_at": stored_time(assessment.taken_at),
        "measured": MEASURED.dump_python(assessment.measured, mode="json"),
        "suggested": dict(assessment.suggested),
        "confirmed": dict(assessment.confirmed),
    }
    return RowBatch(patient_id, {"assessments": [row]}).noted(actor, Subject.ASSESSMENT)


def _overtaken(database: sa.Connection, attempt: Row) -> bool:
    """An attempt that arrives late may have been played on since, at another kiosk."""
    columns = schema.attempts.c
    stored = database.execute(sa.select(columns.played_s, columns.status).filter_by(id=attempt["id"])).first()
    arriving = attempt["played_s"], attempt["status"] != Status.PLAYING
    return stored is not None and (stored.played_s, stored.status != Status.PLAYING) > arriving


def _columns(name: str, values: Sides[float] | None) -> dict[str, float | None]:
    return {name.format(side): None if values is None else values[side] for side in Side}
