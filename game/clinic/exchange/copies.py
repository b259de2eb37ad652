"""Keep a list of the backups and exports written, so that an erasure can say which files still hold a patient."""

from collections.abc import Sequence
from pathlib import Path

from game.clinic._photos.withdrawal import photo_marks
from game.clinic.calendar import now, stored_time
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records


def note_copy(
    records: Records, path: Path, subject: Subject, patient_ids: Sequence[str], action: Action = Action.EXPORTED
) -> None:
    """Record that the file at `path` holds these patients and any photos of theirs, and add to the audit trail."""
    row = {"made_at": stored_time(now()), "backup": subject is Subject.BACKUP}
    name = str(path.resolve()).encode(errors="replace").decode()  # a database takes no name that is not Unicode
    with records.transaction() as database:
        database.execute(schema.copies.delete().filter_by(path=name))
        held = [*patient_ids, *photo_marks(database, subject, patient_ids)]
        database.execute(schema.copies.insert().values(path=name, patient_ids=held, **row))
        records.note(database, action, subject, patient_ids[0] if len(patient_ids) == 1 else None)
