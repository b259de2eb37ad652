"""At the clinic, issue a patient's programme for their home, or revoke their link."""

import secrets
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic._preferences import Preferences
from game.clinic.calendar import day_of, now, read_time, stored_time
from game.clinic.care import _eye_closure
from game.clinic.care._home.terms import FIRST_DAY, LAST_DAY, Terms, home_of
from game.clinic.care._journey import Journey
from game.clinic.care.dossier import Dossier
from game.clinic.care.programme import adapted
from game.clinic.care.progress import _days_of_practice
from game.clinic.exchange._home.packing import patient_mark
from game.clinic.exchange._home.passcodes import new_passcode
from game.clinic.exchange._home.programme_file import CoachExercise, Person, Programme, write_programme
from game.clinic.exchange._home.receipts import receipts_held
from game.clinic.exchange._sealing import KEY_BYTES
from game.clinic.exchange.copies import note_copy
from game.clinic.patients import Patient
from game.clinic.people._joins import Joins
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records

USUAL_DAYS = 42  # by then an assessment is due again
MOST_DAYS = 366

_Links = Sequence[sa.Row[Any]]  # a patient's links, the one with the latest programme last


@dataclass(frozen=True)
class Issued:
    """Describes a programme that has been written. Its passcode is stored nowhere, so it can be shown only now."""

    patient: Patient  # with the language that the home will speak, if the clinic has set one
    path: Path
    passcode: str
    last_day: date
    with_head: bool
    empty: bool  # nothing is prescribed yet
    first: bool  # no earlier programme will open this one, so the passcode is needed


def issue(records: Records, patient: Patient, path: Path, days: int = USUAL_DAYS, with_head: bool = False) -> Issued:
    """Write a patient's programme to `path`, to be played until `days` from today. Raises InputError."""
    if not 1 <= days <= MOST_DAYS:
        raise InputError(_("A programme lasts from 1 to {most} days; got {days}.").format(most=MOST_DAYS, days=days))
    refuse_at_home(records)
    with records._as_one() as joined, joined.transaction() as database:
        dossier = Dossier.of(joined, patient)
        if dossier.patient.archived:
            raise InputError(_("{code} is archived. Bring them back first.").format(code=dossier.patient.code))
        query = schema.home_links.select().filter_by(patient_id=patient.id).order_by("serial")
        links = database.execute(query).all()
        programme = _programme(joined, database, dossier, links, days, with_head)
    passcode = new_passcode()
    write_programme(path, programme, passcode)
    terms = programme.terms
    first = terms.link not in [link.id for link in links]
    try:
        _keep_link(records, dossier, terms, first, path)
    except InputError:
        path.unlink(missing_ok=True)  # its results could never be received
        raise
    empty = programme.prescription.empty
    return Issued(programme.person.patient, path, passcode, terms.last_day, terms.with_head, empty, first)


def revoke(records: Records, patient: Patient) -> None:
    """Forget the key of a patient's home, so that its files are refused. Raises InputError if there is none."""
    links = schema.home_links
    with records.transaction(patient.id) as database:
        revoking = links.update().filter_by(patient_id=patient.id).where(links.c.key.is_not(None)).values(key=None)
        if not database.execute(revoking).rowcount:
            raise InputError(_("{code} has no home programme to revoke.").format(code=patient.code))
        records.note(database, Action.ERASED, Subject.HOME, patient.id)


def refuse_at_home(records: Records) -> None:
    """Raise InputError on a patient's own computer, for what only a clinic may do."""
    if home_of(records):
        raise InputError(_("This computer is set up for a patient's practice at home. Do this at the clinic."))


def _programme(
    records: Records, database: sa.Connection, dossier: Dossier, links: _Links, days: int, with_head: bool
) -> Programme:
    """Gather what goes home. Each game starts at the difficulty that it has reached in the clinic."""
    patient = dossier.patient
    items = [
        item.model_copy(update={"values": adapted(item, dossier.results).model_dump(mode="json")})
        for item in dossier.prescription.items
    ]
    shown = schema.routines.c.name.in_([item.values["routine"] for item in items if "routine" in item.values])
    exercises = database.execute(schema.routines.select().where(shown)).mappings()
    head = database.scalar(sa.select(schema.heads.c.content).filter_by(patient_id=patient.id)) if with_head else None
    details = {name: getattr(patient, name) for name in Person.model_fields}
    details["language"] = patient.language or records.setting("language")
    details["pupil_distance_mm"] = dossier.pupil_distance_mm
    return Programme(
        terms=_terms(records, database, dossier, links, days, head is not None),
        person=Person(**details),
        prescription=dossier.prescription.with_items(*items),
        ranges_mm={exercise: range_mm.both for exercise, range_mm in records.ranges(patient.code).items()},
        exercises=tuple(CoachExercise(**row) for row in exercises),
        head=head,
    )


def _terms(
    records: Records, database: sa.Connection, dossier: Dossier, links: _Links, days: int, with_head: bool
) -> Terms:
    """Draw up the terms, on the patient's present link or else on a new one.

    The serial number follows the clock, so that it goes on rising after the records are restored from a backup.
    """
    patient = dossier.patient
    issued_at = now()
    live = links[-1] if links and links[-1].key else None
    practised = _days_of_practice(dossier.results, dossier.steps)
    return Terms(
        link=live.id if live else uuid.uuid4().hex,
        key=live.key.hex() if live else secrets.token_hex(KEY_BYTES),
        patient_mark=patient_mark(patient.id),
        joined_marks=tuple(map(patient_mark, sorted(Joins.stored_in(database).ids_of(patient.id) - {patient.id}))),
        serial=max([round(1000 * issued_at.timestamp()), *(link.serial + 1 for link in links)]),
        first_issued_at=min([issued_at, *(read_time(link.created_at) for link in links)]),
        issued_at=issued_at,
        last_day=day_of(issued_at) + timedelta(days),
        practice_days=tuple(day for day in practised if FIRST_DAY <= day <= LAST_DAY),  # a clock may have said 1970
        confirmed=receipts_held(database, patient.id),
        eye_stays_open=_eye_closure.open_in_assessment(dossier.assessments, issued_at),
        with_head=with_head,
        journey=Journey.stored_in(dossier.settings),
        preferences=Preferences.model_validate(dossier.settings),
        neutral_avatar=records.neutral_avatar(patient.code),
    )


def _keep_link(records: Records, dossier: Dossier, terms: Terms, first: bool, path: Path) -> None:
    """Store that the programme has been issued. Raises InputError if the patient has been erased meanwhile."""
    owner = dossier.patient.id
    row = {
        "serial": terms.serial,
        "issued_at": stored_time(terms.issued_at),
        "last_day": terms.last_day,
        "prescription_version": dossier.prescription.version,
        "with_head": terms.with_head,
        "may_exercise": dossier.patient.may_exercise,
        "affected_side": dossier.patient.affected_side,
    }
    with records._as_one() as joined, joined.transaction() as database:
        joined.patient_with_id(owner)
        if first:
            link = {"id": terms.link, "patient_id": owner, "key": bytes.fromhex(terms.key)}
            database.execute(schema.home_links.insert().values(**link, **row, created_at=row["issued_at"]))
        else:
            database.execute(schema.home_links.update().filter_by(id=terms.link).values(row))
        note_copy(joined, path, Subject.HOME, [owner])
