"""Read and write the records for a window on one worker thread, in order, off the render thread."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import TypeVar

from assets.text import _
from biomech.errors import InputError
from engine._workers import Worker, report
from game.clinic.storage.database import NewerDatabaseError
from game.clinic.storage.failures import ServerError, StorageError
from game.clinic.storage.records import NoSuchPatientError, Records
from game.clinic.storage.row_batches import RowBatch

T = TypeVar("T")
RETRY_S = 6.0


class BackgroundWriter:
    """Runs reads and writes of the records in the background, and keeps failed writes to be tried again."""

    def __init__(self, records: Records) -> None:
        self.error: StorageError | None = None
        self._records = records
        self._unwritten: dict[object, Callable[[], object]] = {}
        self._dispensable: set[object] = set()  # the keys of writes whose loss is worth no warning
        self._unposted: list[Callable[[], RowBatch]] = []
        self._worker = Worker("records")
        self._tried_s = 0.0
        self._trying = self.flush()

    @property
    def waiting_for_server(self) -> bool:
        """Say whether the server is away, while every result is safe on this computer."""
        return isinstance(self.error, ServerError) and not self._unposted

    @property
    def waiting_for_update(self) -> bool:
        """Say whether the database is newer than this Mimique, while every result is safe on this computer."""
        return isinstance(self.error, NewerDatabaseError) and not self._unposted

    @property
    def _waiting_in_memory(self) -> bool:
        """Say whether the database has refused a `write`, which would be lost if Mimique were closed now."""
        return self.error is not None and bool(set(self._unwritten) - self._dispensable)

    def ask(self, work: Callable[[], T]) -> Future[T]:
        """Run `work` on the worker, and return its future. It sees everything that was written before."""
        return self._worker.submit(work)

    def post(self, parcel: RowBatch) -> None:
        """Put a row batch in the outbox now, and deliver it to the database in the background.

        Once this returns, killing the process cannot lose the batch, unless the disk refused it.
        """
        try:
            self._records.outbox.put(parcel)
            self.flush()
        except InputError:
            self.post_later(lambda: parcel)

    def post_later(self, make: Callable[[], RowBatch]) -> None:
        """Make a row batch on the worker, and post it from there. Use this for a batch that is slow to make."""
        self._worker.submit(self._unposted.append, make)
        self.flush()

    def write(self, key: object, write: Callable[[], object], dispensable: bool = False) -> None:
        """Queue a write, replacing any waiting one with the same key. It waits in memory only, not in the outbox.

        Nobody is warned that a `dispensable` write, such as that of a colour, could be lost.
        """
        if dispensable:
            self._dispensable.add(key)
        self._worker.submit(self._unwritten.__setitem__, key, write)
        self.flush()

    def flush(self) -> Future[None]:
        """Store everything that is waiting. The future is done when it is stored, or when `error` says why not."""
        return self._worker.submit(self._write_all)

    def retry(self) -> None:
        """Flush again after a failure, at most once every `RETRY_S`. Call it often: it does nothing otherwise."""
        if self.error and self._trying.done() and time.monotonic() - self._tried_s > RETRY_S:
            self._tried_s = time.monotonic()
            self._trying = self.flush()

    def close(self) -> None:
        """Wait for one last flush, and stop the worker."""
        self.flush().result()
        self._worker.shutdown()

    def _write_all(self) -> None:
        """Try everything that is waiting, and keep the first failure in `error`."""
        errors = []
        steps: list[Callable[[], None]] = [partial(self._post, make) for make in self._unposted]
        steps += [self._records.deliver_waiting, *(partial(self._write, key) for key in self._unwritten)]
        for step in steps:
            try:
                step()
            except StorageError as error:
                errors.append(error)
            except Exception as error:  # it must neither pass for success, nor hold up the steps after it
                report("records", error)
                errors.append(StorageError(_("Something could not be stored. If this stays, restart Mimique.")))
        self.error = errors[0] if errors else None

    def _post(self, make: Callable[[], RowBatch]) -> None:
        """Make a row batch and put it in the outbox, or straight into the database if the disk refuses it."""
        batch = make()
        try:
            self._records.outbox.put(batch)
        except InputError:
            self._records.deliver(batch)
        self._unposted.remove(make)

    def _write(self, key: object) -> None:
        with suppress(NoSuchPatientError):  # the patient was erased while they played
            self._unwritten[key]()
        del self._unwritten[key]
