"""Keep what a kiosk remembers in step with its server, on a thread of its own so that no sign-in waits for it."""

from concurrent.futures import Future
from functools import partial

import sqlalchemy as sa

from engine._workers import Worker
from game.clinic._offline.excerpts import excerpt_of, fingerprints
from game.clinic.calendar import now
from game.clinic.storage import schema
from game.clinic.storage.database import NewerDatabaseError
from game.clinic.storage.failures import StorageError, storage_errors
from game.clinic.storage.records import Records

EVERY_S = 30.0
SETTINGS = ("language", "muted", "lab")


class Refresher:
    """Refreshes a kiosk's memory at intervals, and when it is asked to."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._worker = Worker("remembering")
        self._waited_s = 0.0
        self.latest: Future[None] | None = None

    def update(self, dt: float) -> None:
        """Begin a refresh if one is due. Call it in every frame."""
        self._waited_s += dt
        if self.latest is None or (self._waited_s > EVERY_S and self.latest.done()):
            self.begin()

    def begin(self, seen: str | None = None) -> None:
        """Begin a refresh. `seen` is the id of a patient whom the server has just signed in."""
        self._waited_s = 0.0
        if self._records._memory.span:
            self.latest = self._worker.submit(refresh, self._records, seen)


def refresh(records: Records, seen: str | None = None) -> None:
    """Bring every excerpt up to date, and add that of the patient `seen`. With no answer, count the time away.

    Raises InputError if the disk refuses.
    """
    try:
        with storage_errors(records.folder):
            _ask_server(records, seen)
    except NewerDatabaseError:  # this Mimique can no longer tell whose card has been revoked
        records._memory.forget_everybody()
    except StorageError:
        records._memory.note_time_away()


def _ask_server(records: Records, seen: str | None) -> None:
    memory = records._memory
    excerpts = memory.excerpts()
    with records.transaction(f"remembering in {memory.folder}") as database:  # a lock that no sign-in waits for
        present = fingerprints(database, [excerpt.patient_id for excerpt in excerpts])
        rows = database.execute(sa.select(schema.settings).where(schema.settings.c.name.in_(SETTINGS)))
        settings = {row.name: row.value for row in rows}
    stale = {}
    for excerpt in excerpts:
        owner = excerpt.patient_id
        if owner not in present:
            memory.forget(owner)
        elif present[owner] != excerpt.fingerprint or memory.delivered(owner):
            stale[owner] = excerpt.seen_at
    if not excerpts:  # an excerpt that had no standing beside it would be deleted
        memory.vouch(settings)
    if seen:
        stale[seen] = now()
    for owner, seen_at in stale.items():
        memory.renew(owner, partial(excerpt_of, records, owner, seen_at))
    if excerpts:
        memory.vouch(settings)
