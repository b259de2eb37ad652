"""The backups and exports that have been written, so that an erase can say where a patient still is."""

from collections.abc import Sequence
from pathlib import Path

from game.clinic.calendar import now, stored_time
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records


def note_copy(
    records: Records, path: Path, subject: Subject, patient_ids: Sequence[str], action: Action = Action.EXPORTED
) -> None:
    row = {"made_at": stored_time(now()), "backup": subject is Subject.BACKUP, "patient_ids": list(patient_ids)}
    name = str(path.resolve())
    with records.transaction() as database:
        database.execute(schema.copies.delete().filter_by(path=name))
        database.execute(schema.copies.insert().values(path=name, **row))
        records.note(database, action, subject, patient_ids[0] if len(patient_ids) == 1 else None)
