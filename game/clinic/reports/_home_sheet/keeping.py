"""Keep a sheet in the data folder for no longer than the console shows it, since it holds a passcode."""

from contextlib import suppress
from pathlib import Path

from game.clinic.patients import Patient
from game.clinic.storage import schema
from game.clinic.storage.records import Records


def sheets_folder(records: Records) -> Path:
    return records.folder.resolve() / "sheets"


def sheet_path(records: Records, patient: Patient) -> Path:
    return sheets_folder(records) / f"sheet-{patient.id[:8]}.pdf"


def remove_sheets(records: Records) -> None:
    """Delete the data folder's sheets, and take them off the list of copies.

    Windows cannot delete one that a viewer holds open. It stays on the list, and goes at the next call.
    """
    removed = []
    for path in sheets_folder(records).glob("*sheet-*.pdf*"):  # a draft that a crash has left matches too
        with suppress(OSError):
            path.unlink()
            removed.append(str(path))
    if removed:
        with records.transaction() as database:
            database.execute(schema.copies.delete().where(schema.copies.c.path.in_(removed)))
