"""Keep row batches on this computer until the database has them, so that they outlast a crash or an absent server."""

import base64
import json
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from biomech.formats.whole_files import write_whole
from game.clinic.storage import schema
from game.clinic.storage.row_batches import RowBatch

FORMAT_VERSION = 1
FOLDER = "outbox"


class Outbox:
    """Holds each waiting row batch as a JSON file in the data folder."""

    def __init__(self, data_folder: Path) -> None:
        self.folder = data_folder / FOLDER
        self._secured: set[Path] = set()

    def put(self, parcel: RowBatch) -> None:
        """Write a row batch to a new file. Raises InputError.

        It does not wait for the data to reach the disk, so the render thread may call it.
        """
        path = self.folder / f"{time.time_ns():020}-{uuid.uuid4().hex}.json"
        write_whole(path, _encoded(parcel).encode(), private=True)

    def paths(self) -> list[Path]:
        """List the files of the waiting row batches, oldest first."""
        return sorted(self.folder.glob("*.json"))

    def waiting(self) -> Iterator[tuple[Path, RowBatch]]:
        """Yield each waiting row batch with its file, oldest first.

        A file that a power cut has spoiled is set aside. One that a newer Mimique wrote is left for that Mimique.
        """
        for path in self.paths():
            with suppress(FileNotFoundError):  # another process has delivered it
                try:
                    batch = _decoded(path.read_bytes())
                except ValueError:
                    path.replace(path.with_suffix(".damaged"))
                    continue
                if batch:
                    yield path, batch

    def _due(self) -> Iterator[tuple[Path, RowBatch, list[Path]]]:
        """Yield what `waiting` does, but of an attempt's run of batches only the furthest on, with the others' files.

        An attempt is posted whole at every point, and a server that was away for days need not be told of each.
        """
        for _attempt, group in groupby(self.waiting(), lambda waiting: waiting[1]._attempt.get("id", waiting[0])):
            *earlier, (path, batch) = sorted(group, key=lambda waiting: waiting[1]._attempt.get("played_s", 0))
            yield path, batch, [superseded for superseded, _batch in earlier]

    def secure(self) -> None:
        """Force the waiting files on to the disk, so that they survive a power cut."""
        waiting = set(self.paths())
        self._secured &= waiting
        for path in waiting - self._secured:
            with suppress(OSError), path.open("r+b") as file:
                os.fsync(file.fileno())
                self._secured.add(path)


def _encoded(batch: RowBatch) -> str:
    return json.dumps({"version": FORMAT_VERSION, **vars(batch)}, default=_as_text)


def _decoded(text: str | bytes) -> RowBatch | None:
    """Return the row batch in a text, or None if a newer Mimique wrote it. Raises ValueError if it is damaged."""
    try:
        content = json.loads(text)
        if content["version"] > FORMAT_VERSION:
            return None
        tables = {name: [_typed(name, row) for row in rows] for name, rows in content["tables"].items()}
        return RowBatch(content["patient_id"], tables)
    except (AttributeError, LookupError, TypeError) as error:
        raise ValueError("not a row batch") from error


def _as_text(value: datetime | bytes) -> str:
    """Encode a value that JSON cannot hold: a time as ISO text, and bytes as base64."""
    return value.isoformat() if isinstance(value, datetime) else base64.b64encode(value).decode()


def _typed(table: str, row: dict[str, Any]) -> dict[str, Any]:
    """Decode, in place, the times and bytes that `_as_text` encoded in a row, and return the row."""
    for name, value in row.items():
        kind = schema.metadata.tables[table].c[name].type
        if value is None:
            continue
        if isinstance(kind, sa.DateTime):
            row[name] = datetime.fromisoformat(value)
        elif isinstance(kind, sa.LargeBinary):
            row[name] = base64.b64decode(value)
    return row
