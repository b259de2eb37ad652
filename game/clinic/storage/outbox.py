"""Parcels that wait on this computer until the database has them. They outlast a crash and a server that is away."""

import base64
import json
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from biomech.formats.whole_files import write_whole
from game.clinic.storage import schema
from game.clinic.storage.row_batches import RowBatch

FORMAT_VERSION = 1
FOLDER = "outbox"


class Outbox:
    def __init__(self, data_folder: Path) -> None:
        self.folder = data_folder / FOLDER

    def put(self, parcel: RowBatch) -> None:
        """It does not wait for the disk, so the render thread may call it. Raises InputError."""
        content = json.dumps({"version": FORMAT_VERSION, **vars(parcel)}, default=_as_text)
        write_whole(self.folder / f"{time.time_ns():020}-{uuid.uuid4().hex}.json", content.encode(), private=True)

    def paths(self) -> list[Path]:
        """Oldest first."""
        return sorted(self.folder.glob("*.json"))

    def waiting(self) -> Iterator[tuple[Path, RowBatch]]:
        """One that a power cut has spoiled is set aside. One of a newer Mimique is left for it."""
        for path in self.paths():
            with suppress(FileNotFoundError):  # another process has delivered it
                try:
                    content = json.loads(path.read_bytes())
                    if content["version"] > FORMAT_VERSION:
                        continue
                    tables = {name: [_typed(name, row) for row in rows] for name, rows in content["tables"].items()}
                    parcel = RowBatch(content["patient_id"], tables)
                except (AttributeError, LookupError, TypeError, ValueError):
                    path.replace(path.with_suffix(".damaged"))
                    continue
                yield path, parcel

    def secure(self) -> None:
        """Against a power cut, for what has to wait."""
        for path in self.paths():
            with suppress(OSError), path.open("r+b") as file:
                os.fsync(file.fileno())


def _as_text(value: datetime | bytes) -> str:
    return value.isoformat() if isinstance(value, datetime) else base64.b64encode(value).decode()


def _typed(table: str, row: dict[str, Any]) -> dict[str, Any]:
    for name, value in row.items():
        kind = schema.metadata.tables[table].c[name].type
        if value is not None and isinstance(kind, sa.DateTime | sa.LargeBinary):
            row[name] = datetime.fromisoformat(value) if isinstance(kind, sa.DateTime) else base64.b64decode(value)
    return row
