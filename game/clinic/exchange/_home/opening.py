"""At home, open a programme from the clinic, which makes this computer that patient's own."""

from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from biomech.sides import Sides
from game.clinic.calendar import day_of, now, stored_time, today
from game.clinic.care._home.terms import Home, Terms, home_of, may_become_home
from game.clinic.care._journey import Journey
from game.clinic.care.prescriptions import Item, Prescriptions
from game.clinic.exchange._home.programme_file import Programme, read_programme
from game.clinic.patients import Patient
from game.clinic.people._settings import setting_rows, settings_of
from game.clinic.people.register import edit_patient
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch


@dataclass(frozen=True)
class Opened:
    """Describes the programme that this home now has."""

    patient: Patient
    home: Home
    new: bool  # false if this very programme had been opened before


def open_programme(records: Records, path: Path, passcode: str | None = None) -> Opened:
    """Take in the programme at `path`, all of it or none. Results and choices made at home stay.

    A home needs no passcode for the next programme of its link. Raises InputError, which is a PasscodeNeededError if
    one is needed and none is given.
    """
    known = home_of(records)
    if not (known or may_become_home(records)):  # a start with no PIN would hide the other records, or lay them open
        message = _(
            "This computer holds a clinic's records, so no home programme is opened on it. "
            "Use the patient's own, or erase any patient who was only added to try Mimique."
        )
        raise InputError(message)
    programme = read_programme(path, passcode, known.terms.key if known else None)
    terms = programme.terms
    with records._as_one() as records, records.transaction() as database:
        before = home_of(records)
        if before:
            _refuse_unless_next(before, programme, path)
            if terms.serial == before.terms.serial:
                return Opened(records.patient_with_id(before.patient_id), before, new=False)
        if today() > terms.last_day:
            message = _(
                "This programme ended on {last_day}. Ask your therapist for a new one. "
                "If today is not {today}, correct this computer's date first."
            )
            raise InputError(message.format(last_day=terms.last_day, today=today()))
        patient = _keep_patient(records, programme, before)
        _keep_programme(records, programme, patient, before)
        _keep_choices(records, terms, patient, before)
        _keep_head(database, programme, patient, before)
        home = _keep_terms(database, terms, patient, before)
        records.note(database, Action.OPENED, Subject.HOME, patient.id)
    return Opened(patient, home, new=True)


def _refuse_unless_next(home: Home, programme: Programme, path: Path) -> None:
    """Raise InputError for another person's programme, or for an older one than this home has."""
    terms = programme.terms
    if terms.link != home.terms.link and home.terms.patient_mark not in (terms.patient_mark, *terms.joined_marks):
        message = _("{path} is somebody else's programme. Each person needs their own account on this computer.")
        raise InputError(message.format(path=path))
    if terms.serial < home.terms.serial:
        message = _("{path} is older than the programme of {date} that you have. You keep the newer one.")
        raise InputError(message.format(path=path, date=day_of(home.terms.issued_at)))


def _keep_patient(records: Records, programme: Programme, before: Home | None) -> Patient:
    patient = programme.person.patient
    if before is None:
        records.add_patient(patient)
        return patient
    return edit_patient(records, records.patient_with_id(before.patient_id), patient)


def _keep_programme(records: Records, programme: Programme, patient: Patient, before: Home | None) -> None:
    """Store the prescription, the ranges and the coach's exercises."""
    prescriptions = Prescriptions(records)
    held = prescriptions.current(patient.code)
    items = tuple(_tuned_here(item, held.item(item.id), before) for item in programme.prescription.items)
    prescriptions.save(
        patient.code, programme.prescription.model_copy(update={"version": held.version, "items": items})
    )
    if programme.ranges_mm:
        records.save_ranges(patient.code, {exercise: Sides(*mm) for exercise, mm in programme.ranges_mm.items()})
    for exercise in programme.exercises:
        records.deliver(RowBatch(None, {"routines": [dict(exercise)]}))


def _tuned_here(item: Item, held: Item | None, before: Home | None) -> Item:
    """Date a therapist's change to a game from its arrival, or what was played while it travelled would undo it."""
    if not (held and before):
        return item
    retuned = item.tuned_at != held.tuned_at and item.tuned_at > before.terms.issued_at
    return item.model_copy(update={"tuned_at": now() if retuned else held.tuned_at})


def _keep_choices(records: Records, terms: Terms, patient: Patient, before: Home | None) -> None:
    """Store the clinic's preferences and journey. A choice made at home stays unless the clinic has changed it."""
    settings = terms.preferences.model_dump()
    journey = terms.journey
    if before:
        earlier = before.terms
        settings = {name: value for name, value in settings.items() if value != getattr(earlier.preferences, name)}
        at_home = Journey.stored_in(settings_of(records, patient.id))
        journey = at_home.continued(earlier.journey, terms.journey)
    records.deliver(setting_rows({**settings, "journey": journey.model_dump(mode="json")}, patient.id))
    if before is None or terms.neutral_avatar != before.terms.neutral_avatar:
        records.choose_neutral_avatar(patient.code, terms.neutral_avatar)


def _keep_head(database: sa.Connection, programme: Programme, patient: Patient, before: Home | None) -> None:
    """Store the head. One that came with the last programme, and not with this one, is no longer wished for."""
    if programme.head or (before and before.terms.with_head):
        database.execute(schema.heads.delete().filter_by(patient_id=patient.id))
    if programme.head:
        row = {"patient_id": patient.id, "built_at": stored_time(now()), "content": programme.head}
        database.execute(schema.heads.insert(), row)


def _keep_terms(database: sa.Connection, terms: Terms, patient: Patient, before: Home | None) -> Home:
    """Store the terms. The time of the first programme is kept, since a clinic that restores a backup may forget it."""
    if before:
        terms = terms.model_copy(update={"first_issued_at": min(terms.first_issued_at, before.terms.first_issued_at)})
    home = Home(patient.id, terms, now(), before.files_sent if before else 0, before.sent_at if before else None)
    row = {
        "patient_id": patient.id,
        "opened_at": stored_time(home.opened_at),
        "terms": terms.model_dump(mode="json"),
        "files_sent": home.files_sent,
        "sent_at": home.sent_at and stored_time(home.sent_at),
    }
    database.execute(schema.home_programmes.delete())
    database.execute(schema.home_programmes.insert(), row)
    return home
