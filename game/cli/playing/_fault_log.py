"""`kiosk.log` in the data folder: faults that nobody may have seen, with no name or face in them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from engine._workers import FAULTS
from game.cli.output import note
from game.clinic.calendar import now
from game.clinic.storage.computer_settings import data_folder

LOG, MOST_LOG_BYTES = "kiosk.log", 1e6


def log(text: str) -> None:
    path = data_folder() / LOG
    with suppress(OSError):  # a full disk must not keep the kiosk down
        full = path.exists() and path.stat().st_size > MOST_LOG_BYTES
        with path.open("w" if full else "a", encoding="utf-8") as file:
            print(now().isoformat(timespec="seconds"), text, file=file)


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        log(record.getMessage())
        note(record.getMessage())


@contextmanager
def worker_faults_logged() -> Iterator[None]:
    """Keep what the workers report, since a window that was started from a shortcut has no terminal to show it."""
    FAULTS.addHandler(handler := _Handler())
    try:
        yield
    finally:
        FAULTS.removeHandler(handler)
