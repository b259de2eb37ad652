"""Hold the two sides of a merge that is under way, and copy the rows that a key identifies."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.exchange._merging.identities import People
from game.clinic.exchange._merging.outcome import Outcome, Remark
from game.clinic.exchange._merging.reading import Backup, Row, rows_of
from game.clinic.people._former_names import MASK, PIN_SHAPED

Settle = Callable[[Row, Row], Row]  # takes the row here and the backup's, and returns the values to have here


def keep_ours(_ours: Row, _theirs: Row) -> Row:
    return {}


def masked(name: str) -> str:
    """Hide what may be a PIN in a therapist's name, which may have been hidden here since. An account has no PIN."""
    return name if name.startswith("@") else PIN_SHAPED.sub(MASK * 6, name)


@dataclass
class Transfer:
    """Gives the rules what they share. Everything is written in the one transaction on `here`."""

    backup: Backup
    here: sa.Connection
    folder: Path  # this computer's data folder
    people: People
    outcome: Outcome
    # Earlier rules fill these for later ones.
    therapist_ids: dict[str, str] = field(default_factory=dict)  # here, by the id in the backup
    exercise_names: dict[str, str] = field(default_factory=dict)  # here, by the name in the backup
    versions: dict[str, dict[int, int]] = field(default_factory=dict)  # of prescriptions likewise, for each patient

    def remark(self, patient_id: str | None, text: str) -> None:
        self.outcome.remarks.append(Remark(self.people.codes.get(patient_id or ""), text))

    def disagreement(self, patient_id: str | None, what: str, ours: object, theirs: object) -> None:
        """Remark that a value here stays, if the backup has another."""
        if ours != theirs:
            words = _("{what} is {ours} here and {theirs} in the backup. It stays as it is here.")
            self.remark(patient_id, words.format(what=what, ours=ours, theirs=theirs))

    def pages(self, table: sa.Table) -> Iterator[list[Row]]:
        """Yield a table of the backup's under the patients' ids here, without the rows of those who stay out."""
        for page in self.backup.pages(table):
            owned = [row | {"patient_id": self.people.id_here(row["patient_id"])} for row in page if row["patient_id"]]
            yield [row for row in owned if row["patient_id"]] + [row for row in page if not row["patient_id"]]

    def copy(self, table: sa.Table, settle: Settle = keep_ours) -> None:
        """Store the whole of a table whose rows belong to patients, or to nobody."""
        for page in self.pages(table):
            self.store(table, page, settle)

    def store(self, table: sa.Table, rows: list[Row], settle: Settle = keep_ours) -> list[Row]:
        """Add the rows that are not here, and settle those that are. Return the rows that have changed anything."""
        names = table.primary_key.columns.keys()
        key = itemgetter(*names)
        query = table.select().where(*(table.c[name].in_({row[name] for row in rows}) for name in names))
        stored = {key(row): row for row in rows_of(self.here, query)}
        new = [row for row in rows if key(row) not in stored]
        self.add(table, new)
        pairs = [(stored[key(row)], row) for row in rows if key(row) in stored]
        self._require_one_owner(pairs)
        return new + [theirs for ours, theirs in pairs if self.update(table, ours, settle(ours, theirs))]

    def add(self, table: sa.Table, rows: list[Row]) -> None:
        if rows:
            self.here.execute(table.insert(), rows)
            self.outcome.added[table.name] += len(rows)

    def update(self, table: sa.Table, ours: Row, values: Row) -> bool:
        """Give a row here these values, and say whether any of them was different."""
        changes = {name: value for name, value in values.items() if value != ours[name]}
        if changes:
            key = [column == ours[column.name] for column in table.primary_key]
            self.here.execute(table.update().where(*key).values(changes))
            self.outcome.updated[table.name] += 1
        return bool(changes)

    def _require_one_owner(self, pairs: Iterable[tuple[Row, Row]]) -> None:
        """Raise InputError if a result is one patient's here and another's in the backup."""
        for pair in pairs:
            ours, theirs = (row.get("patient_id") for row in pair)
            if ours != theirs:
                message = _(
                    "A result belongs to {ours} here and to {theirs} in the backup, so one person seems to have two "
                    "records. Give them one code, and merge again. Nothing was changed."
                )
                codes = [self.people.codes.get(owner or "", _("Guest")) for owner in (ours, theirs)]
                raise InputError(message.format(ours=codes[0], theirs=codes[1]))
