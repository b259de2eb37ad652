"""Erase a patient from the data folder, and say which files elsewhere still hold them."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import sqlalchemy as sa

from biomech.errors import InputError
from game.clinic.patients import Patient
from game.clinic.storage import backup_format, schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.failures import storage_errors
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Remains:
    """Lists the files that still hold an erased patient.

    The paths are those that the files were written to. They may have been moved or deleted since.
    """

    backups: list[Path] = field(default_factory=list)
    exports: list[Path] = field(default_factory=list)


def erase(records: Records, patient: Patient) -> Remains:
    """Erase a patient from the records and the data folder's files, and return the files that still hold them.

    The folder's backups and exports are dealt with first, so if this is cut short, the patient is still there to be
    erased again.
    """
    folder = records.folder.resolve()
    remains = Remains()
    with records.transaction() as database:
        copies = [row for row in database.execute(schema.copies.select()) if patient.id in row.patient_ids]
    with storage_errors(folder):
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
        for path in sorted(own_backups):
            if path.exists() and not _scrub(path, patient):
                remains.backups.append(path)
        with records.transaction() as database:
            _delete(database, patient)
            records.note(database, Action.ERASED, Subject.RECORD, patient.id)
        records.deliver_waiting()  # this drops the patient's row batches from the outbox
        for path in records.outbox.folder.glob("*.damaged"):
            if patient.id.encode() in path.read_bytes():
                path.unlink()
        if not records.database.shared:
            _compact(folder / backup_format.DATABASE)
    return remains


def _delete(database: sa.Connection, patient: Patient) -> None:
    """Delete the patient's rows, and take the exports that hold only them off the list of copies."""
    database.execute(schema.patients.delete().filter_by(id=patient.id))
    for row in database.execute(schema.copies.select()).all():
        if row.patient_ids == [patient.id] and not row.backup:  # the file's name may hold the patient's code
            database.execute(schema.copies.delete().filter_by(path=row.path))


def _scrub(path: Path, patient: Patient) -> bool:
    """Take the patient out of a backup, migrating it to the present version. Return False if it is unreadable."""
    try:
        with backup_format.unpacked(path) as scratch:
            if patient.id in backup_format.patient_ids(scratch):
                with Records(scratch).transaction() as database:
                    _delete(database, patient)
                _compact(scratch / backup_format.DATABASE)
                backup_format.pack(scratch, path)
    except InputError:
        return False
    return True


def _compact(path: Path) -> None:
    """Rebuild an SQLite file, since pages that were freed long ago may still hold old rows."""
    with closing(sqlite3.connect(path, timeout=backup_format.BUSY_WAIT_S, isolation_level=None)) as database:
        database.execute("VACUUM")
