"""Log faults that nobody may have seen to `kiosk.log` in the data folder. The log holds no name or face."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from engine._workers import FAULTS
from game.cli.output import note
from game.clinic.calendar import now
from game.clinic.storage.computer_settings import data_folder

LOG = "kiosk.log"
MOST_LOG_BYTES = 1e6


def log(text: str) -> None:
    """Add a line to the log, with the time. A log that has grown too large is started afresh."""
    path = data_folder() / LOG
    with suppress(OSError):  # a full disk must not keep the kiosk down
        full = path.exists() and path.stat().st_size > MOST_LOG_BYTES
        with path.open("w" if full else "a", encoding="utf-8") as file:
            print(now().isoformat(timespec="seconds"), text, file=file)


class _Handler(logging.Handler):
    """This handler writes each message to the log and to standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        log(record.getMessage())
        note(record.getMessage())


@contextmanager
def worker_faults_logged() -> Iterator[None]:
    """Log the faults that workers report, since a window started from a shortcut has no terminal to show them."""
    handler = _Handler()
    FAULTS.addHandler(handler)
    try:
        yield
    finally:
        FAULTS.removeHandler(handler)
