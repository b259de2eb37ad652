"""Tell which ids are one person's. A patient who was entered on two computers has two, which a merge has joined."""

from collections.abc import Iterable
from typing import Self

import sqlalchemy as sa

from game.clinic.storage import schema

# A setting whose name begins so holds two ids that a merge has found to be one person's. It outlasts a change of code
# and an erasure, and travels with a backup, so that no later merge in either direction takes them for two people.
_PREFIX = "joined/"
STORED = sa.select(schema.settings.c.value).where(schema.settings.c.name.startswith(_PREFIX))


class Joins:
    """Groups the ids that have been joined, directly or through others."""

    def __init__(self, pairs: Iterable[Iterable[str]]) -> None:
        self._pairs: set[tuple[str, str]] = set()
        self._groups: dict[str, set[str]] = {}
        for pair in pairs:
            self.add(*pair)

    @classmethod
    def stored_in(cls, *databases: sa.Connection) -> Self:
        return cls(pair for database in databases for pair in database.scalars(STORED).all())

    def add(self, one: str, other: str) -> None:
        self._pairs.add((min(one, other), max(one, other)))
        group = self.ids_of(one) | self.ids_of(other)
        self._groups |= dict.fromkeys(group, group)

    def ids_of(self, patient_id: str) -> set[str]:
        """Return all the ids of a person, with the one that is given."""
        return self._groups.get(patient_id, {patient_id})

    def person(self, patient_id: str) -> str:
        """Return one id that stands for all the ids of a person."""
        return min(self.ids_of(patient_id))

    def store(self, database: sa.Connection) -> None:
        """Store the pairs that the database lacks."""
        for pair in sorted(self._pairs - self.stored_in(database)._pairs):
            database.execute(schema.settings.insert().values(name=_PREFIX + "/".join(pair), value=pair))
