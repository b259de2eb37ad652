"""Erase a patient, or only their photos, from the data folder, and say which files elsewhere still hold them."""

import sqlite3
from collections.abc import Callable, Set
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import sqlalchemy as sa

from biomech.errors import InputError
from game.clinic._photos.withdrawal import delete_consent, photo_mark
from game.clinic.patients import Patient
from game.clinic.people._joins import Joins
from game.clinic.storage import backup_format, schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.failures import storage_errors
from game.clinic.storage.records import Records

_Delete = Callable[[sa.Connection, str], bool]  # takes a patient's id, and says whether it found anything to delete


@dataclass(frozen=True)
class Remains:
    """Lists the files that still hold an erased patient, or erased photos.

    The paths are those that the files were written to. They may have been moved or deleted since.
    """

    backups: list[Path] = field(default_factory=list)
    exports: list[Path] = field(default_factory=list)


def erase(records: Records, patient: Patient) -> Remains:
    """Erase a patient from the records and the data folder's files, and return the files that still hold them.

    The folder's backups and exports are dealt with first, so if this is cut short, the patient is still there to be
    erased again.
    """
    with storage_errors(records.folder):
        ids = _ids_of(records, patient)
        remains = _clear_files(records, ids, ids, _delete)
        with records.transaction() as database:
            for patient_id in ids:
                _delete(database, patient_id)
            records.note(database, Action.ERASED, Subject.RECORD, patient.id)
        records._memory.forget(patient.id)
        records.deliver_waiting()  # this drops the patient's row batches from the outbox
        for path in records.outbox.folder.glob("*.damaged"):
            if patient.id.encode() in path.read_bytes():
                path.unlink()
        _compact(records)
    return remains


def _withdraw_consent(records: Records, patient: Patient) -> Remains:
    """Erase a patient's consent and photos as `erase` does the patient, and return the files that still hold photos.

    The audit trail's entry is what keeps a later restore from bringing the photos back.
    """
    with storage_errors(records.folder):
        ids = _ids_of(records, patient)
        remains = _clear_files(records, ids, set(map(photo_mark, ids)), delete_consent)
        with records.transaction(patient.id) as database:
            delete_consent(database, patient.id)
            records.note(database, Action.ERASED, Subject.CONSENT, patient.id)
        _compact(records)
    return remains


def _ids_of(records: Records, patient: Patient) -> set[str]:
    """Return the ids under which a file may hold the patient: theirs, and those that they had on other computers.

    An id that still has a record of its own here is left out, since that record is not being erased.
    """
    with records.transaction() as database:
        others = set(database.scalars(sa.select(schema.patients.c.id))) - {patient.id}
        return Joins.stored_in(database).ids_of(patient.id) - others


def _clear_files(records: Records, ids: Set[str], held: Set[str], delete: _Delete) -> Remains:
    """Remove the data folder's exports that hold `held`, apply `delete` to its backups, and return the other files.

    `held` is the patient's `ids`, or the marks of their photos.
    """
    folder = records.folder.resolve()
    remains = Remains()
    with records.transaction() as database:
        copies = [row for row in database.execute(schema.copies.select()) if not held.isdisjoint(row.patient_ids)]
    own_backups = {*(folder / backup_format.AUTOMATIC).glob("*")}
    for row in copies:
        path = Path(row.path)
        if not path.is_relative_to(folder):
            elsewhere = remains.backups if row.backup else remains.exports
            elsewhere.append(path)
        elif row.backup:
            own_backups.add(path)
        else:
            path.unlink(missing_ok=True)
    remains.backups.extend(path for path in sorted(own_backups) if path.exists() and not _scrub(path, ids, delete))
    return remains


def _delete(database: sa.Connection, patient_id: str) -> bool:
    """Delete the patient's rows, and take the exports that hold only them off the list of copies.

    Return whether the patient was there.
    """
    found = database.execute(schema.patients.delete().filter_by(id=patient_id)).rowcount
    for row in database.execute(schema.copies.select()).all():
        only_theirs = {*row.patient_ids} - {photo_mark(patient_id)} == {patient_id}
        if only_theirs and not row.backup:  # the file's name may hold the patient's code
            database.execute(schema.copies.delete().filter_by(path=row.path))
    return bool(found)


def _scrub(path: Path, ids: Set[str], delete: _Delete) -> bool:
    """Apply `delete` to a backup, and return False if it is unreadable.

    A backup in which something is deleted is migrated to the present version, and any other is left as it is.
    """
    try:
        with backup_format.unpacked(path) as scratch:
            if ids.isdisjoint(backup_format.patient_ids(scratch)):
                return True
            held = Records(scratch)
            with held.transaction() as database:
                found = [delete(database, patient_id) for patient_id in ids]
            if any(found):
                _compact(held)
                backup_format.pack(scratch, path)
    except InputError:
        return False
    return True


def _compact(records: Records) -> None:
    """Rebuild the SQLite file, since pages that were freed long ago may still hold old rows. A server is left alone."""
    if records.database.shared:
        return
    path = records.folder / backup_format.DATABASE
    with closing(sqlite3.connect(path, timeout=backup_format.BUSY_WAIT_S, isolation_level=None)) as database:
        database.execute("VACUUM")
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # in case another program has turned that log on
