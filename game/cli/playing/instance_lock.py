"""Allow one game or kiosk at a time, since two would fight over the camera and mix up who is playing."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from game.clinic.storage.computer_settings import make_private
from game.clinic.storage.failures import storage_errors

LOCK = "running.lock"


@contextmanager
def only_copy(folder: Path) -> Iterator[None]:
    """Hold the lock file in `folder`, or raise InputError if another process holds it.

    The operating system releases the lock when a process dies, so a crash leaves no stale lock.
    """
    import filelock

    lock = filelock.FileLock(folder / LOCK, blocking=False)
    with storage_errors(folder):
        make_private(folder)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise InputError(
                _("Mimique is already running on this computer. Use its window, or close it first.")
            ) from None
    try:
        yield
    finally:
        lock.release()
