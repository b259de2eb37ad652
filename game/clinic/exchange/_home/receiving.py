"""At the clinic, receive files of results. Each is taken whole or not at all, and may come twice or out of order."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.calendar import day_of, now, read_time, stored_time
from game.clinic.care._home.news import Counts
from game.clinic.care._home.terms import CLOCK_TOLERANCE
from game.clinic.care._journey import Journey
from game.clinic.exchange._home import results_file
from game.clinic.exchange._home.arrivals import Arrival, ForeignResultError
from game.clinic.exchange._home.clocks import HomeClock
from game.clinic.exchange._home.issuing import refuse_at_home
from game.clinic.exchange._home.packing import malformed, patient_mark
from game.clinic.exchange._home.results_format import SentResults
from game.clinic.exchange._sealing import Kind, Sealed, inspect, kind_of
from game.clinic.patients import Patient
from game.clinic.people._joins import Joins
from game.clinic.people._settings import setting_rows, settings_of
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.failures import StorageError
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Received:
    """Says what one file has added to whose record."""

    path: Path
    patient: Patient
    added: Counts
    clock_error_s: float | None = None  # about how far the home's clock was ahead, or if negative behind


@dataclass(frozen=True)
class Refused:
    """Says why a file or a folder was not taken. It has changed nothing."""

    path: Path
    reason: str  # it names the file


def receive_all(records: Records, paths: Iterable[Path]) -> Iterator[Received | Refused]:
    """Receive files, and the files of results in folders. One that is refused holds up no other.

    Raises InputError if the records themselves cannot be used.
    """
    refuse_at_home(records)
    for path in paths:
        files = results_in(path) if os.path.isdir(path) else [path]  # noqa: PTH112 - `is_dir` may raise
        if not files:
            yield Refused(path, _("There is no file of results in {path}.").format(path=path))
        for file in files:
            try:
                yield receive(records, file)
            except StorageError:
                raise
            except InputError as error:
                yield Refused(file, str(error))


def results_in(folder: Path) -> list[Path]:
    """List a folder's files of results, going by their names or, since mail programs rename files, their content."""
    try:
        shown = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError:
        return []
    return [path for path in shown if path.suffix.lower() == results_file.SUFFIX or kind_of(path) is Kind.RESULTS]


def receive(records: Records, path: Path) -> Received:
    """Add a file's new results to its patient's record, in one transaction. Raises InputError."""
    sealed = inspect(path, Kind.RESULTS, results_file.MOST_BYTES)
    with records.transaction() as database:
        link = _link(database, sealed)
    results, table = results_file.read_results(sealed, link.key)
    with records._as_one(link.patient_id) as records, records.transaction() as database:
        link = _link(database, sealed)  # it may have been revoked, or its patient erased, while the file was read
        patient = records.patient_with_id(link.patient_id)
        delivery_id = sealed.digest.hex()[:32]
        if database.execute(schema.home_deliveries.select().filter_by(id=delivery_id)).first():
            return Received(path, patient, Counts())
        received_at = _checked_now(link)
        clock = HomeClock(results, received_at)
        try:
            added = Arrival(records, database, patient, clock).store(results, table)
        except ForeignResultError:
            raise malformed(path) from None
        _continue_journey(records, database, patient, results)
        delivery = {
            "id": delivery_id,
            "patient_id": patient.id,
            "serial": results.serial,
            "number": results.number,
            "sent_at": stored_time(min(clock.corrected(results.sent_at), received_at)),
            "received_at": stored_time(received_at),
            "added": vars(added),
        }
        database.execute(schema.home_deliveries.insert().values(**delivery, clock_error_s=clock.error_s))
        records.note(database, Action.ADDED, Subject.HOME_RESULTS, patient.id)
    return Received(path, patient, added, clock.error_s)


def _link(database: sa.Connection, sealed: Sealed) -> Any:
    """Return the row of the link that a file belongs to. Raises InputError, which says why there is none."""
    link_id, mark = results_file.addressed_to(sealed)
    link = database.execute(schema.home_links.select().filter_by(id=link_id)).first()
    if link and link.key:
        return link
    joins = Joins.stored_in(database)

    def is_theirs(patient_id: str) -> bool:
        return mark in map(patient_mark, joins.ids_of(patient_id))

    patients = database.execute(sa.select(*schema.patients.c["id", "code"])).all()
    code = next((row.code for row in patients if is_theirs(row.id)), "")
    erased = sa.select(schema.audit.c.patient_id).filter_by(action=Action.ERASED, subject=Subject.RECORD)
    if link:
        message = _("{path} comes from a home programme of {code} that has been revoked. Issue a new one.")
    elif code:
        message = _("{path} comes from a home programme of {code} that these records do not have. Issue a new one.")
    elif any(map(is_theirs, filter(None, database.scalars(erased).all()))):
        message = _("{path} is from a patient who has been erased. Delete the file.")
    else:
        message = _("{path} is for another clinic, or for records on another computer.")
    raise InputError(message.format(path=sealed.path, code=code))


def _checked_now(link: Any) -> datetime:
    """Return the time. Raises InputError if it is this computer's clock that is behind, which would misdate results."""
    moment = now()
    issued_at = read_time(link.issued_at)
    if moment < issued_at - CLOCK_TOLERANCE:
        message = _(
            "This computer's clock is before {date}, when the programme was issued. "
            "Correct the clock, or issue the programme again."
        )
        raise InputError(message.format(date=day_of(issued_at)))
    return moment


def _continue_journey(records: Records, database: sa.Connection, patient: Patient, results: SentResults) -> None:
    """Take what the patient has chosen in their garden at home, unless a later file has been received already."""
    received = sa.select(*schema.home_deliveries.c["serial", "number"]).filter_by(patient_id=patient.id)
    overtaken = any(tuple(row) > (results.serial, results.number) for row in database.execute(received).all())
    if results.journey is None or overtaken:
        return
    before = Journey.stored_in(settings_of(records, patient.id))
    after = before.continued(Journey(), results.journey.journey)
    if after != before:
        records.deliver(setting_rows({"journey": after.model_dump(mode="json")}, patient.id))
