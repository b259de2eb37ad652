"""The database, in the data folder or on the clinic's server, at the present schema version."""

import math
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import sqlalchemy as sa

from assets.text import _
from game.clinic.storage import backup_format, schema
from game.clinic.storage._database_url import DatabaseUrl
from game.clinic.storage._server import require_unicode, server_engine, server_errors
from game.clinic.storage.computer_settings import close_to_others, make_private
from game.clinic.storage.failures import ServerError, StorageError, storage_errors

SCHEMA_VERSION = 6
FILE_NAME = backup_format.DATABASE
AWAY_S = 5.0  # a server that did not answer is left alone this long, so that work does not queue up behind it
# A pulled cable must be noticed at both ends: here by the kiosk, and below by the server, which holds its locks.
CONNECTION = {"connect_timeout": "4", "tcp_user_timeout": "10000", "keepalives_idle": "5", "keepalives_interval": "2"}
BEGIN = "SELECT set_config('idle_in_transaction_session_timeout', '60s', true), pg_advisory_xact_lock({key})"


class NewerDatabaseError(StorageError):
    """It is left untouched."""


class Database:
    def __init__(self, folder: Path, url: str = "") -> None:
        """Creates the tables, or backs them up and migrates them."""
        self.folder, self.shared = folder, bool(url)
        self._url = DatabaseUrl.of(url) if url else None
        self._engine = server_engine(self._url, CONNECTION) if self._url else _file(folder / FILE_NAME)
        self._away: tuple[float, str] = -math.inf, ""
        self._version = SCHEMA_VERSION
        with storage_errors(folder):
            make_private(folder)
            self._bring_up_to_date()
            if not url:
                close_to_others(folder / FILE_NAME)

    @property
    def name(self) -> str:
        return self._url.name if self._url else str(self.folder)

    @contextmanager
    def transaction(self, about: str = "") -> Iterator[sa.Connection]:
        """Those about the same thing take turns, on every computer. In a file, all do.

        Raises NewerDatabaseError once another computer has migrated the database.
        """
        with self._begun(about) as connection:
            self._refuse_newer(_stored_version(connection))
            yield connection

    def require_unicode(self) -> None:
        """Raises StorageError for a server's database that could not hold every name."""
        if self._url:
            with self._connected() as connection:
                require_unicode(connection, self._url)

    def verify(self) -> None:
        """Reads all of a file, and raises StorageError if any of it is damaged. A server looks after its own."""
        with self.transaction() as connection:
            if (
                not self.shared
                and (verdict := connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()) != "ok"
            ):
                (error := sqlite3.DatabaseError(verdict)).sqlite_errorcode = sqlite3.SQLITE_CORRUPT
                raise error

    def snapshot(self) -> AbstractContextManager[Path]:
        """See `archive.snapshot`. A server's records take the same form, so a backup fits either."""
        return backup_format.snapshot(self.folder, self._copy_to if self.shared else None)

    def back_up_before(self, reason: str) -> Path:
        return backup_format.pack_automatic(self.folder, reason, self._copy_to if self.shared else None)

    def _bring_up_to_date(self) -> None:
        with self._begun() as connection:
            self._refuse_newer(version := _version(connection))
        if version == self._version:
            return
        if version == 0:
            self.require_unicode()  # one that already holds records must still open, or they could not be taken out
        else:  # outside the transaction: a server ends one that idles for as long as a large backup takes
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
        with self._connected() as connection, connection.begin():
            if self.shared:
                connection.exec_driver_sql(BEGIN.format(key=zlib.crc32(about.encode())))
            yield connection

    @contextmanager
    def _connected(self) -> Iterator[sa.Connection]:
        if time.monotonic() - self._away[0] < AWAY_S:
            raise ServerError(self._away[1])
        try:
            errors = server_errors(self._url) if self._url else storage_errors(self.folder)
            with errors, self._engine.connect() as connection:
                yield connection
        except ServerError as error:
            if self.shared:
                self._away = time.monotonic(), str(error)
            raise

    def _copy_to(self, path: Path) -> None:
        with self._connected() as server, storage_errors(self.folder), _file(path).begin() as scratch:
            server.execution_options(isolation_level="REPEATABLE READ")
            self._refuse_newer(version := _version(server))
            _migrate(scratch, version)
            copy_tables(server, scratch)


def copy_tables(source: sa.Connection, target: sa.Connection) -> None:
    """In the place of what the target holds. Both are at the same version, which need not be the present one."""
    theirs, ours = sa.MetaData(), sa.MetaData()
    for tables, connection in ((theirs, source), (ours, target)):
        tables.reflect(connection, only=lambda name, _tables: name in schema.metadata.tables)
    for table in reversed(ours.sorted_tables):
        target.execute(table.delete())
    for table in ours.sorted_tables:
        with source.execute(theirs.tables[table.name].select().execution_options(yield_per=200)) as rows:
            for some in rows.mappings().partitions():
                target.execute(table.insert(), [dict(row) for row in some])
        if target.dialect.name == "postgresql" and table.name in schema.NUMBERED:
            sequence = sa.func.pg_get_serial_sequence(table.name, "id")
            target.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.id))))


def _file(path: Path) -> sa.Engine:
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
    """0 for a database that has no tables yet."""
    return _stored_version(connection) if sa.inspect(connection).has_table("alembic_version") else 0


def _stored_version(connection: sa.Connection) -> int:
    version = connection.scalar(sa.text("SELECT version_num FROM alembic_version")) or "0"
    return int(version) if version.isdecimal() else SCHEMA_VERSION + 1


def _migrate(connection: sa.Connection, version: int) -> None:
    from alembic import command, config  # slow to import, and seldom needed

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    command.upgrade(settings, str(version))
