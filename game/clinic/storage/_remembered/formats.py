"""Define, read and write the files in which a kiosk remembers. Each is JSON in gzip, whose checksum shows damage."""

import gzip
import os
import zlib
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import AwareDatetime, BaseModel, ConfigDict

from biomech.formats._drafts import drafted


class _Format(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1


class Standing(_Format):
    """Says which server vouched for everybody who is remembered, and how long ago."""

    server: str
    schema_version: int
    noted_at: AwareDatetime
    unvouched_s: float  # how long the server had been away at `noted_at`
    settings: dict[str, Any]  # those of the clinic's that a kiosk needs


class Excerpt(_Format):
    """Holds the part of one patient's record that their next visits need."""

    patient_id: str
    seen_at: AwareDatetime  # when the server last signed them in at this kiosk
    fingerprint: str  # changes whenever the record does
    card: dict[str, str]  # its two hashes, by their columns
    details: dict[str, Any]  # by the columns of the patients' table
    batches: tuple[str, ...]  # the other rows, as the outbox encodes them
    practice_days: tuple[date, ...]
    eye_stays_open: bool


class Guesses(_Format):
    """Counts the numbers that could not be checked while the server was away."""

    failures: int
    failed_at: AwareDatetime


_F = TypeVar("_F", bound=_Format)


def read(kind: type[_F], path: Path) -> _F | None:
    """Return what a file holds, or None if it is missing, damaged or of another version."""
    try:
        return kind.model_validate_json(gzip.decompress(path.read_bytes()))
    except (OSError, EOFError, ValueError, zlib.error):
        return None


def write(content: _Format, path: Path) -> None:
    """Write a private file. Raises InputError.

    It waits for the disk, since the power cut that takes the server away may restart the kiosk too.
    """
    with drafted(path, private=True) as draft, draft.open("wb") as file:
        file.write(gzip.compress(content.model_dump_json().encode()))
        file.flush()
        os.fsync(file.fileno())
