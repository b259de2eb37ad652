"""Connect to the clinic's PostgreSQL server, and say what to do when it refuses."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any

import sqlalchemy as sa

from assets.text import _
from game.clinic.storage._database_url import DatabaseUrl
from game.clinic.storage.failures import ServerError, StorageError

# PostgreSQL's error codes, which do not change with the server's language as its messages do.
NOT_PERMITTED = "42501"
NO_SCHEMA = "3F000"
UNTRANSLATABLE = "22P05"


class PasswordNeededError(ServerError):
    """The server asks for a password, and the URL has none."""


def server_engine(url: DatabaseUrl, options: Mapping[str, str]) -> sa.Engine:
    """Make the engine that connects to the server.

    Each transaction connects afresh, so none meets a connection that died while it was idle.
    """
    # Unless it is told an encoding, the driver gives bytes for every text of a database in SQL_ASCII.
    address = url.address.set(query={**options, **url.address.query, "client_encoding": "utf8"})
    engine = sa.create_engine(address, poolclass=sa.NullPool)
    passwords = url.passwords

    def connect(dialect: sa.Dialect, _record: object, arguments: list[Any], named: dict[str, Any]) -> Any:
        """Try each reading of the password, and keep the one that works for later connections."""
        nonlocal passwords
        tried = passwords  # another thread may replace `passwords` meanwhile
        for password in tried:
            try:
                connection = dialect.connect(*arguments, **{"password": password, **named})
            except dialect.loaded_dbapi.OperationalError as error:
                if password == tried[-1] or isinstance(error, dialect.loaded_dbapi.errors.ConnectionTimeout):
                    raise
            else:
                passwords = (password,)
                return connection
        return None  # with no password, SQLAlchemy connects in its own way

    sa.event.listen(engine, "do_connect", connect)
    return engine


def require_unicode(connection: sa.Connection, url: DatabaseUrl) -> None:
    """Check that the database is in UTF-8, and so can hold every patient's name. Raises StorageError if not."""
    if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
        message = _("The database {server} is in the encoding {encoding}, which cannot hold every name.")
        raise StorageError(message.format(server=url.name, encoding=encoding), _unicode_remedy(url))


@contextmanager
def server_errors(url: DatabaseUrl) -> Iterator[None]:
    """Turn the driver's errors into StorageErrors, whose messages hold no password and no statement's values."""
    try:
        yield
    except sa.exc.DBAPIError as error:
        raise _explained(error, url) from error


def copy_rows(connection: sa.Connection, table: sa.Table, rows: Iterable[Mapping[str, object]]) -> None:
    """Add rows of plain values with COPY, which a server takes several times as fast as a statement for each."""
    names = table.c.keys()
    statement = f"COPY {table.name} ({', '.join(names)}) FROM STDIN"
    driver_error = connection.dialect.loaded_dbapi.Error
    try:
        with closing(connection.connection.cursor()) as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row([row[name] for name in names])
    except driver_error as error:
        raise sa.exc.DBAPIError.instance(statement, None, error, driver_error) from error


def _explained(error: sa.exc.DBAPIError, url: DatabaseUrl) -> StorageError:
    """Return the StorageError that says what a driver's error means and what to do about it."""
    code = getattr(error.orig, "sqlstate", None)
    if code == UNTRANSLATABLE:
        message = _("The encoding of the database {server} cannot hold one of these letters.")
        return StorageError(message.format(server=url.name), _unicode_remedy(url))
    if code in (NOT_PERMITTED, NO_SCHEMA):
        # Since PostgreSQL 15, only the owner of a database may create tables in it.
        message = _("This account may not create or use Mimique's tables in {server}.")
        remedy = _(
            "Ask the server's administrator to run ALTER DATABASE {database} OWNER TO {account}; "
            "and use that one account on every computer."
        )
        return StorageError(message.format(server=url.name), remedy.format(**_sql_names(url)))
    driver_connection = getattr(error.orig, "pgconn", None)
    if getattr(driver_connection, "needs_password", False):
        message = _("The server {server} asks for a password. Put it in the URL, or type it when you are asked.")
        return PasswordNeededError(message.format(server=url.name))
    away = isinstance(error, sa.exc.OperationalError | sa.exc.InterfaceError) or error.connection_invalidated
    message = _("The server {server} cannot be used: {reason}. Check the server, the network and the database URL.")
    first_line = str(error.orig).partition("\n")[0]
    reason = first_line.rpartition("failed: ")[2]
    if url.doubtful:  # the driver's message would repeat the host, which may be part of a password
        reason = _("the URL must end in @HOST/DATABASE")
    kind = ServerError if away else StorageError
    return kind(message.format(server=url.name, reason=reason))


def _unicode_remedy(url: DatabaseUrl) -> str:
    remedy = _(
        "Use one that is made with CREATE DATABASE name OWNER {account} ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0;"
    )
    return remedy.format(**_sql_names(url))


def _sql_names(url: DatabaseUrl) -> dict[str, str]:
    return {"database": f'"{url.address.database}"', "account": f'"{url.address.username or "account"}"'}
