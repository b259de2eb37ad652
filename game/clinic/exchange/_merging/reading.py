"""Read rows a page at a time, so that no table need fit in memory and no cursor stays open."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import sqlalchemy as sa

from game.clinic.storage import backup_format, schema

Row = dict[str, Any]
Query: TypeAlias = "sa.Select[*tuple[Any, ...]]"  # quoted, since SQLAlchemy 2.0 cannot evaluate it
PAGE_ROWS = 200  # with two columns to a key, this stays under the 999 values that old versions of SQLite take
_PAGE_FILES = 4  # rows of pictures, heads and recordings may each be megabytes
_POSITION = "_position"


def rows_of(database: sa.Connection, query: Query) -> list[Row]:
    return [dict(row) for row in database.execute(query).mappings().all()]


def pages_of(
    database: sa.Connection, query: Query, position: sa.ColumnElement[int], size: int = PAGE_ROWS
) -> Iterator[list[Row]]:
    """Yield a query's rows in the order of `position`, which must give each row a number of its own."""
    first = query.add_columns(position.label(_POSITION)).order_by(position).limit(size)
    page = rows_of(database, first)
    while page:
        positions = [row.pop(_POSITION) for row in page]
        yield page
        page = rows_of(database, first.where(position > positions[-1]))


class Backup:
    """Reads the scratch copy of a backup. What cannot be read is blamed on the file, and not on the records here."""

    def __init__(self, path: Path, database: sa.Connection) -> None:
        """Check that the copy has every table and column, and no row without its owner. Raises InputError."""
        self.path = path
        self.database = database
        with self._blamed():
            for table in schema.metadata.sorted_tables:
                database.execute(table.select().limit(0)).all()
            orphans = database.exec_driver_sql("SELECT count(*) FROM pragma_foreign_key_check").scalar()
        if orphans:
            raise backup_format._not_whole(path)

    def rows(self, query: Query) -> list[Row]:
        with self._blamed():
            return rows_of(self.database, query)

    def pages(self, table: sa.Table) -> Iterator[list[Row]]:
        """Yield all of a table's rows, in the order in which they were written."""
        heavy = any(isinstance(column.type, sa.LargeBinary) for column in table.c)
        rowid = sa.literal_column("rowid", sa.Integer)
        with self._blamed():
            yield from pages_of(self.database, table.select(), rowid, _PAGE_FILES if heavy else PAGE_ROWS)

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except (sa.exc.DBAPIError, TypeError, ValueError):  # the last two come from a date or JSON that is neither
            raise backup_format._not_whole(self.path) from None
