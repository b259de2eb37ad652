"""Stand in for an absent server with a database in memory, which holds what is remembered of one patient or of none."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from game.clinic.storage import outbox, schema
from game.clinic.storage._remembered.formats import Excerpt
from game.clinic.storage._remembered.memory import PLAYED
from game.clinic.storage.database import _in_memory
from game.clinic.storage.failures import ServerError, storage_errors
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch


@contextmanager
def stand_in(records: Records) -> Iterator[Records]:
    """Yield records that hold the remembered settings and no patient. What is written to them ends with the block."""
    standing = records._memory.standing()
    with storage_errors(records.folder), _in_memory() as database:
        local = records._through(database)
        for name, value in standing.settings.items() if standing else ():
            local.save_setting(name, value)
        yield local


def recall(local: Records, patient_id: str) -> Excerpt | None:
    """Put a patient into the stand-in, with all that they have done here since. Return None if they are forgotten."""
    # A refresh may run meanwhile. Rows move from the outbox towards the excerpt, so in this order none is missed.
    files = _contents(local.outbox.paths(), patient_id)
    files |= _contents(local._memory.delivered(patient_id), patient_id)
    if not (excerpt := local._memory.excerpt(patient_id)):
        return None
    with local.transaction() as database:
        database.execute(schema.patients.insert(), {"id": patient_id, **excerpt.details})
        for batch in [*filter(None, map(outbox._decoded, excerpt.batches)), *_played(files, patient_id)]:
            batch.deliver(database)
    return excerpt


def clinic_setting(records: Records, name: str) -> Any:
    """Return one of the clinic's settings, as it is remembered if the server is away and the kiosk has any."""
    try:
        return records.setting(name)
    except ServerError:
        if standing := records._memory.standing():
            return standing.settings.get(name)
        raise


def _contents(paths: list[Path], patient_id: str) -> dict[str, bytes]:
    """Read, by their names, the files that mention the patient. Days without a server leave too many to decode all."""
    contents = {}
    for path in paths:
        with suppress(FileNotFoundError):
            if patient_id.encode() in (content := path.read_bytes()):
                contents[path.name] = content
    return contents


def _played(files: dict[str, bytes], patient_id: str) -> list[RowBatch]:
    """Decode the batches that a visit needs, oldest first. An attempt is stored at every point, and its last serves."""
    batches = {}
    for name in sorted(files):
        with suppress(ValueError):  # a power cut has spoiled the file
            batch = outbox._decoded(files[name])
            if batch and batch.patient_id == patient_id and next(iter(batch.tables)) in PLAYED:
                batches[batch._attempt.get("id", name)] = batch
    return list(batches.values())
