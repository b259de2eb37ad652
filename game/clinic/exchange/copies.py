"""Keep a list of the backups and exports written, so that an erasure can say which files still hold a patient."""

from collections.abc import Sequence
from pathlib import Path

from game.clinic.calendar import now, stored_time
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records


def note_copy(
    records: Records, path: Path, subject: Subject, patient_ids: Sequence[str], action: Action = Action.EXPORTED
) -> None:
    """Record that the file at `path` holds these patients, and add an entry to the audit trail."""
    row = {"made_at": stored_time(now()), "backup": subject is Subject.BACKUP, "patient_ids": list(patient_ids)}
    name = str(path.resolve())
    with records.transaction() as database:
        database.execute(schema.copies.delete().filter_by(path=name))
        database.execute(schema.copies.insert().values(path=name, **row))
        records.note(database, action, subject, patient_ids[0] if len(patient_ids) == 1 else None)
