"""Open the database, in the data folder or on the clinic's server, and bring it to the present schema version."""

import math
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path

import sqlalchemy as sa

from assets.text import _
from game.clinic.storage import backup_format, schema
from game.clinic.storage._database_url import DatabaseUrl
from game.clinic.storage._server import require_unicode, server_engine, server_errors
from game.clinic.storage.computer_settings import close_to_others, make_private
from game.clinic.storage.failures import ServerError, StorageError, storage_errors

SCHEMA_VERSION = 9
FILE_NAME = backup_format.DATABASE
AWAY_S = 5.0  # a server that did not answer is left alone this long, so that work does not queue up behind it
# A pulled cable must be noticed at both ends. The kiosk notices through the timeouts in CONNECTION, and the server,
# which would otherwise keep the kiosk's locks, through the timeout in BEGIN.
CONNECTION = {"connect_timeout": "4", "tcp_user_timeout": "10000", "keepalives_idle": "5", "keepalives_interval": "2"}
BEGIN = "SELECT set_config('idle_in_transaction_session_timeout', '60s', true), pg_advisory_xact_lock({key})"


class NewerDatabaseError(StorageError):
    """A newer Mimique has written the database, which is left untouched."""


class Database:
    """Gives transactions on the records, in a local SQLite file or on a shared PostgreSQL server."""

    def __init__(self, folder: Path, url: str = "", server_may_be_away: bool = False) -> None:
        """Open the database at `url`, or else in `folder`. Create its tables, or back up and migrate older ones.

        With `server_may_be_away`, a server that does not answer raises nothing here, and is opened once it does.
        """
        self.folder = folder
        self.shared = bool(url)
        self._url = DatabaseUrl.of(url) if url else None
        self._engine = server_engine(self._url, CONNECTION) if self._url else _file(folder / FILE_NAME)
        self._away: tuple[float, str] = -math.inf, ""  # when the server last failed, and the error's message
        self._version = SCHEMA_VERSION
        self._opened = False
        self._thread = threading.local()  # has `connect` during `_staying_connected`
        with storage_errors(folder):
            make_private(folder)
            with suppress(ServerError) if server_may_be_away else nullcontext():
                self._open()
            if not url:
                close_to_others(folder / FILE_NAME)

    @property
    def name(self) -> str:
        """Name the server and its database, or else the data folder, for use in messages."""
        return self._url.name if self._url else str(self.folder)

    @contextmanager
    def transaction(self, about: str = "") -> Iterator[sa.Connection]:
        """Yield a connection in a transaction, which is committed if the block ends without an error.

        On a server, transactions with the same `about` take turns, across all computers. In a file, all take turns.
        Raises NewerDatabaseError once another computer has migrated the database.
        """
        self._open()
        with self._begun(about) as connection:
            self._refuse_newer(_stored_version(connection))
            yield connection

    def require_unicode(self) -> None:
        """Check that a server's database can hold every name. Raises StorageError if not."""
        if self._url:
            with self._connected() as connection:
                require_unicode(connection, self._url)

    def verify(self) -> None:
        """Read all of a local file, and raise StorageError if any of it is damaged. A server looks after its own."""
        with self.transaction() as connection:
            if self.shared:
                return
            verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
            if verdict != "ok":
                error = sqlite3.DatabaseError(verdict)
                error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
                raise error

    def snapshot(self) -> AbstractContextManager[Path]:
        """Copy everything stored to a scratch folder, as `backup_format.snapshot` does.

        A server's records are copied to an SQLite file, so a backup fits either kind of database.
        """
        return backup_format.snapshot(self.folder, self._copy_to if self.shared else None)

    def back_up_before(self, reason: str) -> Path:
        """Write an automatic backup with `reason` in its name, and return its path."""
        return backup_format.pack_automatic(self.folder, reason, self._copy_to if self.shared else None)

    @property
    def _left_alone(self) -> bool:
        """Say whether the server has failed within the last `AWAY_S`, so that it is not being asked."""
        return time.monotonic() - self._away[0] < AWAY_S

    @contextmanager
    def _staying_connected(self) -> Iterator[None]:
        """Let this thread's transactions share one connection, since making one takes far longer than a write."""
        with ExitStack() as stack:
            self._thread.connect = cache(lambda: stack.enter_context(self._engine.connect()))
            try:
                yield
            finally:
                del self._thread.connect

    def _open(self) -> None:
        """Bring the tables up to date, unless that has been done."""
        if not self._opened:
            with storage_errors(self.folder):
                self._bring_up_to_date()
            self._opened = True

    def _bring_up_to_date(self) -> None:
        with self._begun() as connection:
            version = _version(connection)
            self._refuse_newer(version)
        if version == self._version:
            return
        if version == 0:
            # Only a new database is checked: one that holds records must still open, or they could not be taken out.
            self.require_unicode()
        else:
            # Back up outside a transaction, since a server ends one that idles for as long as a large backup takes.
            self.back_up_before(f"version-{self._version}")
        with self._begun() as connection:
            if self.shared and version:
                # Every transaction reads this table first. So those under way end, and later ones see the new version.
                connection.exec_driver_sql("LOCK TABLE alembic_version")
            self._refuse_newer(_version(connection))
            _migrate(connection, self._version)

    def _refuse_newer(self, version: int) -> None:
        if version > self._version:
            message = _("The database in {folder} was written by a newer Mimique. Update Mimique to open it.")
            raise NewerDatabaseError(message.format(folder=self.name))

    @contextmanager
    def _begun(self, about: str = "") -> Iterator[sa.Connection]:
        """Begin a transaction without checking the schema version. On a server, take the lock for `about`."""
        with self._connected(getattr(self._thread, "connect", None)) as connection, connection.begin():
            if self.shared:
                connection.exec_driver_sql(BEGIN.format(key=zlib.crc32(about.encode())))
            yield connection

    @contextmanager
    def _connected(self, lasting: Callable[[], sa.Connection] | None = None) -> Iterator[sa.Connection]:
        """Yield a new connection, or the `lasting` one, and explain its errors. While `_left_alone`, fail at once."""
        if self._left_alone:
            raise ServerError(self._away[1])
        try:
            errors = server_errors(self._url) if self._url else storage_errors(self.folder)
            with errors, nullcontext(lasting()) if lasting else self._engine.connect() as connection:
                yield connection
        except ServerError as error:
            if self.shared:
                self._away = time.monotonic(), str(error)
            raise

    def _copy_to(self, path: Path) -> None:
        """Copy the server's tables, as they are at one moment, to a new SQLite file."""
        with self._connected() as server, storage_errors(self.folder), _file(path).begin() as scratch:
            server.execution_options(isolation_level="REPEATABLE READ")
            version = _version(server)
            self._refuse_newer(version)
            _migrate(scratch, version)
            copy_tables(server, scratch)


def copy_tables(source: sa.Connection, target: sa.Connection) -> None:
    """Replace the rows of the target's tables with those of the source.

    Both must be at the same schema version, which need not be the present one.
    """
    source_schema, target_schema = sa.MetaData(), sa.MetaData()
    for tables, connection in ((source_schema, source), (target_schema, target)):
        tables.reflect(connection, only=lambda name, _tables: name in schema.metadata.tables)
    for table in reversed(target_schema.sorted_tables):
        target.execute(table.delete())
    for table in target_schema.sorted_tables:
        query = source_schema.tables[table.name].select().execution_options(yield_per=200)
        with source.execute(query) as rows:
            for partition in rows.mappings().partitions():
                target.execute(table.insert(), [dict(row) for row in partition])
        if target.dialect.name == "postgresql" and table.name in schema.NUMBERED:
            sequence = sa.func.pg_get_serial_sequence(table.name, "id")
            target.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.id))))


@contextmanager
def _in_memory() -> Iterator[sa.Connection]:
    """Yield a connection to empty tables that last only as long as the block."""
    engine = sa.create_engine("sqlite://", poolclass=sa.NullPool)
    sa.event.listen(engine, "connect", _configure)
    with engine.connect() as connection:
        schema.metadata.create_all(connection, checkfirst=False)
        yield connection


def _file(path: Path) -> sa.Engine:
    """Make the engine for an SQLite file. Each of its transactions takes the write lock as it begins."""
    url = sa.URL.create("sqlite", database=str(path))
    engine = sa.create_engine(url, connect_args={"timeout": backup_format.BUSY_WAIT_S}, poolclass=sa.NullPool)
    sa.event.listen(engine, "connect", _configure)
    sa.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN IMMEDIATE"))
    return engine


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # the driver's own transactions leave out schema changes
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")


def _version(connection: sa.Connection) -> int:
    """Return the database's schema version, or 0 if it has no tables yet."""
    return _stored_version(connection) if sa.inspect(connection).has_table("alembic_version") else 0


def _stored_version(connection: sa.Connection) -> int:
    """Read the schema version that Alembic stored. One that is not a number counts as newer than ours."""
    version = connection.scalar(sa.text("SELECT version_num FROM alembic_version")) or "0"
    return int(version) if version.isdecimal() else SCHEMA_VERSION + 1


def _migrate(connection: sa.Connection, version: int) -> None:
    from alembic import command, config  # slow to import, and seldom needed

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    command.upgrade(settings, str(version))
