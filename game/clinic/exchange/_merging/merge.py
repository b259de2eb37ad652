"""Open another computer's backup, preview what it would add to the records, and merge it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.exchange._home.issuing import refuse_at_home
from game.clinic.exchange._merging.identities import People
from game.clinic.exchange._merging.outcome import Outcome
from game.clinic.exchange._merging.reading import Backup
from game.clinic.exchange._merging.rules import RULES
from game.clinic.exchange._merging.transfer import Transfer
from game.clinic.exchange.backups import _opened
from game.clinic.exchange.copies import note_copy
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.database import Database
from game.clinic.storage.failures import storage_errors
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Merge:
    """Holds a backup that is ready to be joined to the records. A refusal is an InputError, and changes nothing."""

    records: Records
    backup: Backup
    same: Collection[str]  # codes that are stated to be one person's on both computers

    def preview(self) -> Outcome:
        """Merge into a scratch copy of the records, and say what came of it. No kiosk is kept waiting."""
        with self.records.database.snapshot() as scratch, Database(scratch).transaction() as here:
            return self._transferred(here).outcome

    def carry_out(self) -> Outcome:
        """Back up the records, and then merge in one transaction."""
        # A server ends a transaction that idles for as long as a large backup takes.
        earlier = self.records.database.back_up_before("merge")
        with self.records._as_one() as records, records.transaction() as here:
            if records.database.shared:
                # Every transaction reads this table first, so other computers wait, as they would for a file.
                here.exec_driver_sql("LOCK TABLE alembic_version")
            transfer = self._transferred(here)
            note_copy(records, self.backup.path, Subject.BACKUP, sorted(transfer.people.paired), Action.ADDED)
        transfer.outcome.earlier = earlier
        return transfer.outcome

    def _transferred(self, here: sa.Connection) -> Transfer:
        outcome = Outcome()
        people = People(self.backup, here, self.same, outcome)
        transfer = Transfer(self.backup, here, self.records.folder, people, outcome)
        for rule in RULES.values():
            rule(transfer)
        outcome.remarks.sort(key=lambda remark: remark.patient or "")
        return transfer


@contextmanager
def merging(records: Records, path: Path, passphrase: str | None = None, same: Collection[str] = ()) -> Iterator[Merge]:
    """Yield the merge of the backup at `path`, which is verified, and migrated in a scratch copy. Raises InputError."""
    refuse_at_home(records)
    with storage_errors(records.folder), _opened(path, passphrase) as incoming, incoming.transaction() as scratch:
        backup = Backup(path, scratch)
        if backup.rows(sa.select(schema.home_programmes.c.patient_id)):
            message = _(
                "{path} is the backup of a patient's home, and is never merged. "
                "Have them send their results, and run `mimique home receive`."
            )
            raise InputError(message.format(path=path))
        yield Merge(records, backup, same)
