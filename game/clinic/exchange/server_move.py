"""Move a computer's records to the clinic's server, or join the records that are there."""

from dataclasses import replace
from pathlib import Path

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.exchange._home.issuing import refuse_at_home
from game.clinic.storage import schema
from game.clinic.storage._database_url import DatabaseUrl
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.database import FILE_NAME, Database, copy_tables
from game.clinic.storage.failures import storage_errors
from game.clinic.storage.records import Records


def move_to_server(records: Records, url: str) -> tuple[int, Path]:
    """Move the local records to an empty server, either all of them or none.

    Return how many patients moved, and the backup that takes the place of the local file.
    """
    if records.database.shared:
        raise InputError(_("The records are on {server} already.").format(server=records.database.name))
    refuse_at_home(records)
    server = _opened(records.folder, url)
    with server.transaction() as remote:
        _require_empty(remote, server.name)
    with records.transaction() as local:
        # Back up before the server's transaction begins, since that may not idle for as long as a backup takes.
        with storage_errors(records.folder):
            backup = records.database.back_up_before("move")
        with server.transaction() as remote:
            _require_empty(remote, server.name)
            copy_tables(local, remote)
            count = _count(remote, schema.patients)
        _use(records.folder, url)
    with storage_errors(records.folder):
        (records.folder / FILE_NAME).unlink()  # or a patient who is erased on the server would live on in it
    return count, backup


def join_server(folder: Path, url: str) -> tuple[int, Path | None]:
    """Make this computer use the records on a server. The local records are backed up and then removed.

    Return how many patients the server has, and the backup of the local records, if there were any.
    """
    with _opened(folder, url).transaction() as remote:
        count = _count(remote, schema.patients)
    backup = None
    with storage_errors(folder):
        if (folder / FILE_NAME).exists():
            local = Database(folder) if Machine.of(folder).database_url else Records(folder).database
            backup = local.back_up_before("join")
        _use(folder, url)
        (folder / FILE_NAME).unlink(missing_ok=True)
    return count, backup


def _opened(folder: Path, url: str) -> Database:
    """Open the server's database, and check that its encoding can hold every name."""
    DatabaseUrl.of(url)  # refuses an empty URL, which `Database` would take to mean the local file
    server = Database(folder, url)
    server.require_unicode()
    return server


def _require_empty(remote: sa.Connection, name: str) -> None:
    if _count(remote, schema.patients) or _count(remote, schema.therapists):
        message = _("{server} has records already, and none are replaced. To use them, run `mimique server join`.")
        raise InputError(message.format(server=name))


def _use(folder: Path, url: str) -> None:
    """Save the server's URL in this computer's settings."""
    replace(Machine.of(folder), database_url=url).save(folder)


def _count(database: sa.Connection, table: sa.Table) -> int:
    return database.execute(sa.select(sa.func.count()).select_from(table)).scalar_one()
