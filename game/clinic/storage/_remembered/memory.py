"""Keep the patients whom a kiosk has seen in its data folder, for no longer than they may be trusted.

Each has a folder, with an excerpt of their record and the row batches that the server has taken since it was made.
"""

import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from game.clinic.calendar import now
from game.clinic.storage._database_url import DatabaseUrl
from game.clinic.storage._remembered import formats
from game.clinic.storage._remembered.formats import Excerpt, Guesses, Standing
from game.clinic.storage.computer_settings import _MOST_OFFLINE_DAYS, Machine
from game.clinic.storage.database import SCHEMA_VERSION
from game.clinic.storage.failures import ServerError
from game.clinic.storage.row_batches import RowBatch

FOLDER = "remembered"
STANDING = "standing.json.gz"
GUESSES = "guesses.json.gz"
EXCERPT = "excerpt.json.gz"
ABSENCE = timedelta(_MOST_OFFLINE_DAYS)  # a patient who stays away for longer is forgotten, server or no server
PLAYED = ("attempts", "guided_steps", "concerns", "ranges", "patient_settings", "patients")  # tables that a visit needs


class Memory:
    """Stores and deletes what a kiosk remembers. Its methods use the disk, and any thread may call them."""

    def __init__(self, data_folder: Path, machine: Machine) -> None:
        self.folder = data_folder / FOLDER
        self.span = timedelta(machine.offline_days if machine.database_url else 0)
        self._url = machine.database_url
        # Without it, the time away could be written over the server's newer word, and Windows would refuse to replace a
        # file that another thread is reading.
        self._lock = threading.RLock()

    def standing(self) -> Standing | None:
        """Return the standing as of now. If it has run out, or is another server's, forget everybody and return None.

        A clock that has been set back counts as far as one that has run on, so no setting of it wins time.
        """
        with self._lock:
            standing = formats.read(Standing, self.folder / STANDING) if self.span else None
        if standing and (standing.server, standing.schema_version) == (self._server, SCHEMA_VERSION):
            moment = now()
            unvouched_s = standing.unvouched_s + abs(moment - standing.noted_at).total_seconds()
            if unvouched_s < self.span.total_seconds():
                return standing.model_copy(update={"noted_at": moment, "unvouched_s": unvouched_s})
        self.forget_everybody()
        return None

    def vouch(self, settings: dict[str, Any]) -> None:
        """Note that the server has just confirmed every excerpt, and keep the clinic's settings. Raises InputError."""
        standing = Standing(
            server=self._server, schema_version=SCHEMA_VERSION, noted_at=now(), unvouched_s=0, settings=settings
        )
        with self._lock:
            self.folder.mkdir(mode=0o700, exist_ok=True)
            formats.write(standing, self.folder / STANDING)

    def note_time_away(self) -> None:
        """Store how long the server has been away, so that setting the clock back cannot undo it. Raises InputError."""
        with self._lock:
            if standing := self.standing():
                formats.write(standing, self.folder / STANDING)

    def excerpts(self) -> list[Excerpt]:
        """List the excerpts that still hold, and delete the others."""
        owners = [path.name for path in self.folder.glob("*") if path.is_dir()] if self.standing() else []
        return [excerpt for owner in owners if (excerpt := self.excerpt(owner))]

    def excerpt(self, patient_id: str) -> Excerpt | None:
        """Return a patient's excerpt. If it cannot be read, or they have stayed away, forget them and return None."""
        with self._lock:
            excerpt = formats.read(Excerpt, self.folder / patient_id / EXCERPT)
        if excerpt and abs(now() - excerpt.seen_at) < ABSENCE:
            return excerpt
        self.forget(patient_id)
        return None

    def renew(self, patient_id: str, read: Callable[[], Excerpt | None]) -> None:
        """Store the excerpt that `read` returns, in place of the earlier one and of the batches delivered since.

        If there is none, or it cannot be stored, the patient is forgotten, unless it is the server that fails.
        """
        folder = self.folder / patient_id
        folder.mkdir(mode=0o700, exist_ok=True)  # before the reading, so that no later delivery is missed
        superseded = self.delivered(patient_id)
        try:
            if excerpt := read():
                with self._lock:
                    formats.write(excerpt, folder / EXCERPT)
                for path in superseded:
                    path.unlink(missing_ok=True)
            else:
                self.forget(patient_id)
        except Exception as error:
            if not isinstance(error, ServerError):
                self.forget(patient_id)
            raise

    def take_delivered(self, path: Path, batch: RowBatch) -> None:
        """Move a delivered batch's file out of the outbox if its patient is remembered, and a visit needs its rows.

        Otherwise a pain that was reported just before the server went would be in neither the excerpt nor the outbox.
        """
        if batch.patient_id and next(iter(batch.tables)) in PLAYED:
            with suppress(FileNotFoundError):  # the patient has no folder
                path.replace(self.folder / batch.patient_id / path.name)

    def delivered(self, patient_id: str) -> list[Path]:
        """List the files of the batches that the server has taken since the patient's excerpt was made."""
        return sorted((self.folder / patient_id).glob("*.json"))

    def guesses(self) -> Guesses | None:
        return formats.read(Guesses, self.folder / GUESSES)

    def keep_guesses(self, guesses: Guesses) -> None:
        """Store the count of wrong numbers. Raises InputError."""
        formats.write(guesses, self.folder / GUESSES)

    def forget(self, patient_id: str) -> None:
        shutil.rmtree(self.folder / patient_id, ignore_errors=True)

    def forget_everybody(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def _server(self) -> str:
        """Name the server and its database. The password is left out, since a new one changes no record."""
        address = DatabaseUrl.of(self._url).address
        place = {name: address.query.get(name) for name in ("host", "hostaddr", "port", "service")}
        return repr((address.host, address.port, address.database, place))
