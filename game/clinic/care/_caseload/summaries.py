"""Keep a summary of each record, so that the list of patients need not read them all.

A summary carries the revision of the record that it was made from. The database draws a new revision at every write to
the record, so a summary that is out of date is never read, whoever wrote and whenever.
"""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import sqlalchemy as sa
from pydantic import TypeAdapter

from biomech.assessment._norms import MEASURE_VERSION, norms
from game.clinic.care._caseload.attendance import Attendance
from game.clinic.care._caseload.course import Course, Trend, open_eyes
from game.clinic.care._caseload.flags import Flag
from game.clinic.care._caseload.home_programme import HomeProgramme
from game.clinic.care.dossier import Dossier
from game.clinic.storage import schema
from game.clinic.storage.records import Records

FORMAT_VERSION = 2  # raise it whenever the same record would be summed up otherwise


@dataclass(frozen=True)
class Summary:
    """Holds what the list needs of one record. Nothing in it depends on today's date or on the language.

    Nor does anything depend on a home's link, files or messages, since a write to those draws no new revision.
    """

    attendance: Attendance
    trend: Trend | None
    flags: frozenset[Flag]  # those that the course of the measures raises
    eye_open: bool  # as last assessed, even if that has been noted
    home_programme: HomeProgramme
    trend_at_home: bool
    flags_at_home: frozenset[Flag]  # those of `flags` that only the home's measures raise

    @classmethod
    def of(cls, dossier: Dossier) -> Self:
        course = Course(dossier)
        alerts = course.alerts()
        flags = frozenset(alert.flag for alert in alerts)
        trends = course.trends
        return cls(
            Attendance.of(dossier),
            trends.at_home if trends.home_leads else trends.in_clinic,
            flags,
            any(open_eyes(dossier)),
            HomeProgramme.of(dossier),
            trends.home_leads,
            flags - {alert.flag for alert in alerts if not alert.at_home},
        )


_STORED = TypeAdapter(Summary)


@lru_cache(maxsize=2**13)
def _parsed(content: str) -> Summary:
    """Parse a stored summary. The list is read again and again, and few of its summaries change in between."""
    return _STORED.validate_json(content)


def stored_summaries(records: Records) -> dict[str, Summary]:
    """Return the summaries that are up to date, by the patient's id."""
    columns = schema.summaries.c
    query = sa.select(columns.patient_id, columns.content).join(schema.patients)
    query = query.where(columns.method == _method(), columns.revision == schema.patients.c.revision)
    with records.transaction() as database:
        return {owner: _parsed(content) for owner, content in database.execute(query).all()}


def store_summaries(records: Records, made: Iterable[tuple[str, int | None, Summary]]) -> None:
    """Store summaries, each given with its patient's id and the revision that it was made from.

    One whose record has changed or been erased meanwhile is dropped, so that it cannot replace a newer one.
    """
    table = schema.summaries
    method = _method()
    with records._as_one() as records, records.transaction() as database:
        for owner, revision, summary in made:
            if records._revision(owner) != revision:
                continue
            outdated = (table.c.method == method) | (table.c.revision != revision)
            database.execute(table.delete().where(table.c.patient_id == owner, outdated))
            content = _STORED.dump_json(summary).decode()
            row = {"patient_id": owner, "method": method, "revision": revision, "content": content}
            database.execute(table.insert(), row)


def _method() -> str:
    """Name everything outside the record that a summary depends on. Consoles that differ in it keep their own."""
    noise = norms()
    return f"{FORMAT_VERSION} {MEASURE_VERSION} {noise.restless_mm} {noise.take_noise} {time.timezone} {time.altzone}"
