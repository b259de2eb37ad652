"""What the fuzzer needs to know of a reader, and how it watches the records that a reader writes to."""

import unicodedata

from game.clinic.storage import schema
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.records import Records


def is_plain(text):
    """Nothing in it could steer a terminal, or turn the rest of a line round."""
    return "\N{RIGHT-TO-LEFT OVERRIDE}" not in text and not {"Cc", "Cs"} & set(map(unicodedata.category, text))


class Reader:
    """A subclass has `sound()`, which returns a good file's bytes, `read()` and `check_accepted(read)`.

    Each of its `layers` takes a `Random`, and returns a damaged file's bytes.
    """

    suffix = ""

    def __init__(self, folder, _url):
        folder.mkdir()
        self.folder = folder
        self.path = folder / f"case{self.suffix}"

    def check_refused(self):
        """A reader that stores nothing has nothing to check."""

    def reset(self):
        """A reader that stores nothing has nothing to undo."""


class StoringReader(Reader):
    """Every case starts from the records as they were at `remember`, so that it can be replayed alone."""

    def __init__(self, folder, url):
        super().__init__(folder, url)
        Machine(url).save(folder / "records")
        self.records = Records(folder / "records")

    def remember(self):
        self.before = self.rows()
        self._unchanged = False

    def rows(self):
        with self.records.transaction() as database:
            return {
                table: [dict(row) for row in database.execute(table.select().order_by(*table.primary_key)).mappings()]
                for table in schema.metadata.sorted_tables
            }

    def check_refused(self):
        assert self.rows() == self.before, "A refused file has changed the records."
        self._unchanged = True

    def reset(self):
        if not self._unchanged:
            tables = [table for table in self.before if table is not schema.audit]
            with self.records.transaction() as database:
                for table in reversed(tables):
                    database.execute(table.delete())
                for table in filter(self.before.get, tables):
                    database.execute(table.insert(), self.before[table])
            self.before = self.rows()
        self._unchanged = False
