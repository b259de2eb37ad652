"""Add the results of one file to one patient's record, each exactly once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, Protocol, TypeVar

import sqlalchemy as sa

from biomech.sides import Sides
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import read_time, stored_time
from game.clinic.care._concerns import Concern
from game.clinic.care._guided_steps import StepResult
from game.clinic.care._home.news import Counts
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.care.programme import UNFINISHED
from game.clinic.exchange._home.clocks import HomeClock
from game.clinic.exchange._home.repetition_table import RepetitionTable
from game.clinic.exchange._home.results_format import SentAttempt, SentResults
from game.clinic.patients import Patient
from game.clinic.results import Change, Result, Status
from game.clinic.storage import row_batches, schema
from game.clinic.storage._server import copy_rows
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import PAIRS, Row
from game.levels.rules.reach import Reach

_IDS_A_QUERY = 900  # old versions of SQLite take no more than 999 values


class _Identified(Protocol):
    @property
    def id(self) -> str: ...


_Sent = TypeVar("_Sent", bound=_Identified)


class ForeignResultError(Exception):
    """A result has the id of one that belongs to somebody else."""


class Arrival:
    """Stores what is new in a file. `records` must be joined to the transaction on `database`."""

    def __init__(self, records: Records, database: sa.Connection, patient: Patient, clock: HomeClock) -> None:
        self._records = records
        self._database = database
        self._patient = patient
        self._clock = clock

    def store(self, results: SentResults, table: RepetitionTable) -> Counts:
        """Store the new results, and count them. Raises ForeignResultError."""
        owner = self._patient.id
        corrected = self._clock.corrected
        assessments: list[Row] = []
        for sent in self._new(schema.assessments, results.assessments):
            graded = GradedAssessment.of(sent.measured, self._patient.affected_side, sent.source)
            taken_at = corrected(sent.taken_at)
            graded = replace(graded, id=sent.id, taken_at=taken_at, measure_version=sent.measure_version, at_home=True)
            assessments += row_batches.of_assessment(graded, owner, self._records.actor).tables["assessments"]
        steps = [
            StepResult(sent.kind, sent.outcome, sent.followed_s, corrected(sent.ended_at), sent.id, at_home=True)
            for sent in self._new(schema.guided_steps, results.steps)
        ]
        concerns = [
            Concern(sent.kind, sent.during, corrected(sent.at), id=sent.id, at_home=True)
            for sent in self._new(schema.concerns, results.concerns)
        ]
        messages = [
            {**dict(sent), "patient_id": owner, "written_at": stored_time(corrected(sent.written_at))}
            for sent in self._new(schema.home_messages, results.messages)
        ]
        return Counts(
            self._store_attempts(results.attempts, table),
            self._insert(schema.assessments, assessments),
            self._insert(schema.guided_steps, [step.rows(owner).tables["guided_steps"][0] for step in steps]),
            self._insert(schema.concerns, [concern.rows(owner).tables["concerns"][0] for concern in concerns]),
            self._insert(schema.home_messages, messages),
        )

    def _store_attempts(self, attempts: Sequence[SentAttempt], table: RepetitionTable) -> int:
        """Store the attempts that are new, and those that were saved for later and have been played on."""
        columns = schema.attempts.c["at_home", "status", "level", "played_s", "score", "started_at"]
        stored = self._stored(schema.attempts, attempts, *columns)
        history = Prescriptions(self._records).history(self._patient.code)
        prescribed = {(item.id, item.level) for _at, prescription in history for item in prescription.items}
        rows = []
        repetitions: list[Row] = []
        for sent, first in zip(attempts, accumulate((sent.score for sent in attempts), initial=0), strict=False):
            earlier = stored.get(sent.id)
            if earlier and not _played_on(earlier, sent):
                continue
            result = self._result(sent, sent.item if (sent.item, sent.level) in prescribed else None)
            if earlier:
                self._database.execute(schema.attempts.delete().filter_by(id=sent.id))
                result = replace(result, started_at=read_time(earlier.started_at))
            rows.append({**row_batches.of_result(result, self._patient.id).tables["attempts"][0], "score": sent.score})
            repetitions += table.rows(first, sent.score, sent.id)
        self._insert(schema.attempts, rows)
        if repetitions:
            _insert_repetitions(self._database, repetitions)
        return len(rows)

    def _result(self, sent: SentAttempt, item: str | None) -> Result:
        """Return an attempt as the clinic keeps it, but for its repetitions."""
        started_at = self._clock.corrected(sent.started_at)
        ended_at = sent.ended_at and max(self._clock.corrected(sent.ended_at), started_at)
        plain = ("id", "level", "source", "status", "seed", "played_s", "frames", "tracked_frames", "misses")
        return Result(
            **{name: getattr(sent, name) for name in (*plain, "measure_version", "pupil_distance_mm")},
            simulated=False,
            started_at=started_at,
            ended_at=ended_at,
            parameters=sent.checked_parameters,
            reach=Reach(Sides(*sent.range_mm), Sides(*sent.noise_mm)),
            side_scores=Sides(*sent.side_scores) if sent.side_scores else None,
            peak_mm=Sides(*sent.peak_mm) if sent.peak_mm else None,
            repetitions=(),
            item=item,
            changes=tuple(Change(**dict(change)) for change in sent.changes),
            at_home=True,
        )

    def _new(self, table: sa.Table, results: Sequence[_Sent]) -> list[_Sent]:
        stored = self._stored(table, results)
        return [result for result in results if result.id not in stored]

    def _stored(
        self, table: sa.Table, results: Sequence[_Identified], *columns: sa.ColumnElement[Any]
    ) -> dict[str, Any]:
        """Return the rows that have these results' ids. Raises ForeignResultError if one is not this patient's."""
        query = sa.select(table.c.id, table.c.patient_id, *columns)
        ids = [result.id for result in results]
        rows = [
            row
            for start in range(0, len(ids), _IDS_A_QUERY)
            for row in self._database.execute(query.where(table.c.id.in_(ids[start : start + _IDS_A_QUERY])))
        ]
        if any(row.patient_id != self._patient.id for row in rows):
            raise ForeignResultError
        return {row.id: row for row in rows}

    def _insert(self, table: sa.Table, rows: Sequence[Row]) -> int:
        if rows:
            self._database.execute(table.insert(), rows)
        return len(rows)


def _played_on(stored: Any, sent: SentAttempt) -> bool:
    """Say whether an attempt continues one that came from home unfinished. Nothing else is ever replaced."""
    continues = stored.at_home and stored.status in UNFINISHED and stored.level == sent.level
    return bool(continues and sent.score >= stored.score and _progress(sent) > _progress(stored))


def _progress(attempt: Any) -> tuple[float, bool, bool]:
    return attempt.played_s, attempt.status not in UNFINISHED, attempt.status != Status.PLAYING


def _insert_repetitions(database: sa.Connection, rows: Sequence[Row]) -> None:
    """Insert repetitions whose muscles' values are JSON text already."""
    table = schema.repetitions
    if database.dialect.name == "postgresql":
        copy_rows(database, table, rows)
    else:
        database.execute(table.insert().values({name: sa.bindparam(name, type_=sa.Text) for name in PAIRS}), rows)
