"""Back up and restore everything that the clinic has stored. Both work while a patient plays."""

import shutil
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic._photos.withdrawal import delete_consent, photo_marks
from game.clinic.calendar import now
from game.clinic.exchange._sealed_backups import check_passphrase, pack_sealed, unpacked_backup
from game.clinic.exchange.copies import note_copy
from game.clinic.people._joins import Joins
from game.clinic.people.erasure import _compact
from game.clinic.storage import backup_format, schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.computer_settings import Machine, make_private
from game.clinic.storage.database import Database, NewerDatabaseError, copy_tables
from game.clinic.storage.failures import StorageError, storage_errors
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Restored:
    """Says what a restore brought back."""

    patients: int
    erased_since: int  # how many of those patients had been erased, and are now back
    earlier: Path | None  # where the records that were replaced are kept
    photos_withheld: int = 0  # for how many patients the consent and the photos stay erased
    photos_unchecked: int = 0  # how many patients' photos came back with no audit trail here to check them against


def back_up(records: Records, path: Path, passphrase: str | None = None) -> int:
    """Write a backup of the records to `path`, and return how many patients it holds. A passphrase seals it."""
    if passphrase is not None:
        check_passphrase(passphrase)
    with storage_errors(records.folder), records.database.snapshot() as scratch:
        held = backup_format.patient_ids(scratch)
        try:
            if passphrase is None:
                backup_format.pack(scratch, path)
            else:
                pack_sealed(scratch, path, passphrase)
        except OSError as error:
            message = _("{path} cannot be written: {reason}. Choose another place.")
            raise InputError(message.format(path=path, reason=error.strerror)) from None
    note_copy(records, path, Subject.BACKUP, held)
    return len(held)


def restore(folder: Path, path: Path, passphrase: str | None = None) -> Restored:
    """Replace the records in `folder`, or on its server, with those of the backup at `path`.

    The backup is verified and migrated, and the present records are backed up, before anything is replaced. Photos
    that have been erased since the backup was written are not brought back, and homes and cards that have been revoked
    since stay revoked. A sealed backup needs its passphrase.
    """
    with storage_errors(folder), _opened(path, passphrase) as incoming:
        scratch = incoming.folder
        _refuse_change_of_role(folder, incoming, path)
        held = backup_format.patient_ids(scratch)
        make_private(folder)
        server = Records(folder).database if Machine.of(folder).database_url else None
        earlier = server.back_up_before("restore") if server else _set_aside(folder)
        has_records = server or (folder / backup_format.DATABASE).exists()
        since, followed = _carry_over(folder, incoming) if has_records else ([], set())
        note_copy(incoming, path, Subject.BACKUP, held, Action.RESTORED)
        erased = _erased(since, Subject.RECORD)
        with incoming.transaction() as database:
            withheld = sum(delete_consent(database, gone) for gone in erased | _erased(since, Subject.CONSENT))
            unchecked = len(photo_marks(database, Subject.BACKUP, [*set(held) - followed]))
            _revoke_again(database, since)
        if withheld:
            _compact(incoming)
        if server:
            with server.transaction() as target, incoming.transaction() as source:
                copy_tables(source, target)
        else:
            backup_format.copy_database(scratch / backup_format.DATABASE, folder / backup_format.DATABASE)
        for name in backup_format.MEMBERS[1:]:
            if (scratch / name).exists():
                draft = folder / f".{name}.draft"
                shutil.copyfile(scratch / name, draft)
                draft.replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        Records(folder)  # opening the records makes the file private, and empties the outbox into it
    return Restored(len(held), len(erased & set(held)), earlier, withheld, unchecked)


@contextmanager
def _opened(path: Path, passphrase: str | None) -> Iterator[Records]:
    """Yield a scratch copy of a backup's records, verified and migrated. Raises InputError."""
    with unpacked_backup(path, passphrase) as scratch:
        try:
            incoming = Records(scratch)
        except NewerDatabaseError:
            message = _("{path} was written by a newer Mimique. Update Mimique to open it.")
            raise InputError(message.format(path=path)) from None
        yield incoming


def _refuse_change_of_role(folder: Path, incoming: Records, path: Path) -> None:
    """Raise InputError if a restore would turn a clinic into a patient's home, or put a clinic's records in a home."""
    url = Machine.of(folder).database_url
    if not (url or (folder / backup_format.DATABASE).exists()):
        return
    try:
        # Opening `Records` would empty the outbox into a database that may be damaged.
        is_home, is_clinic = _role(Database(folder, url))
    except InputError:  # a restore is the remedy for records that cannot be read
        return
    from_home, from_clinic = _role(incoming.database)
    if from_home and is_clinic:
        message = _("{path} is the backup of a patient's home, and these are a clinic's records. Restore it at home.")
        raise InputError(message.format(path=path))
    if from_clinic and is_home:
        message = _("{path} holds a clinic's records, and this computer is a patient's home. Restore it at the clinic.")
        raise InputError(message.format(path=path))


def _role(database: Database) -> tuple[bool, bool]:
    """Say whether records are a home's, and whether they are a clinic's. A folder with no patients is neither."""
    with database.transaction() as connection:
        is_home = connection.scalar(sa.select(schema.home_programmes.c.patient_id).limit(1)) is not None
        has_patients = connection.scalar(sa.select(schema.patients.c.id).limit(1)) is not None
    return is_home, not is_home and (has_patients or database.shared)


def _revoke_again(database: sa.Connection, entries: Iterable[Mapping[str, Any]]) -> None:
    """Take back each home's key and each card that these entries of the audit trail show as revoked or replaced."""
    links = schema.home_links
    cards = schema.cards
    for entry in entries:
        owner = entry["patient_id"]
        if (entry["action"], entry["subject"]) == (Action.ERASED, Subject.HOME):
            earlier = links.update().filter_by(patient_id=owner).where(links.c.created_at <= entry["at"])
            database.execute(earlier.values(key=None))
        elif entry["subject"] == Subject.CARD and entry["action"] in (Action.ERASED, Action.ADDED):
            database.execute(cards.delete().filter_by(patient_id=owner).where(cards.c.issued_at <= entry["at"]))


def _set_aside(folder: Path) -> Path | None:
    """Back up the local database before a restore, and return where it is kept, or None if there is none.

    A database that is too damaged to back up is moved as it is.
    """
    if not (folder / backup_format.DATABASE).exists():
        return None
    try:
        return backup_format.pack_automatic(folder, "restore")
    except (sqlite3.DatabaseError, InputError) as error:
        if isinstance(error, sqlite3.OperationalError):  # busy, or out of space, and not damaged
            raise
    kept = folder / backup_format.AUTOMATIC / f"{now():%Y-%m-%d_%H%M%S}_damaged.db"
    kept.parent.mkdir(exist_ok=True)
    (folder / f"{backup_format.DATABASE}-journal").unlink(missing_ok=True)
    return (folder / backup_format.DATABASE).replace(kept)


def _carry_over(folder: Path, incoming: Records) -> tuple[list[dict[str, Any]], set[str]]:
    """Copy the present audit trail and list of copies into the incoming records, so that they outlive a restore.

    Return the trail's entries that the incoming records lacked, and the ids of the patients whom it speaks of. A
    patient whom a merge has joined goes by the id that the incoming records have.
    """
    with suppress(StorageError), Records(folder).transaction() as present, incoming.transaction() as database:
        columns = [column for column in schema.audit.c if column.name != "id"]
        joins = Joins.stored_in(present, database)
        held = set(database.scalars(sa.select(schema.patients.c.id)))
        incoming_ids = {other: own for own in held for other in joins.ids_of(own) - held}

        def identity(entry: Mapping[Any, Any]) -> tuple[object, ...]:
            """Leave out the actor, who may have been renamed."""
            return entry["at"], entry["action"], entry["subject"], joins.person(entry["patient_id"])

        known = set(map(identity, database.execute(sa.select(*columns)).mappings()))
        stored = present.execute(sa.select(*columns).order_by(schema.audit.c.id)).all()
        trail = [row._asdict() | {"patient_id": incoming_ids.get(row.patient_id, row.patient_id)} for row in stored]
        if later := [entry for entry in trail if identity(entry) not in known]:
            database.execute(schema.audit.insert(), later)
        for row in present.execute(schema.copies.select()):
            database.execute(schema.copies.delete().filter_by(path=row.path))
            database.execute(schema.copies.insert(), row._asdict())
        return later, {entry["patient_id"] for entry in trail}
    return [], set()


def _erased(entries: Iterable[Mapping[str, Any]], subject: Subject) -> set[str]:
    """Return the ids of the patients whose record or consent, as `subject` says, these entries show as erased."""
    return {entry["patient_id"] for entry in entries if (entry["action"], entry["subject"]) == (Action.ERASED, subject)}
