"""`mimique kiosk`: run the kiosk's window as a process of its own, and start it again whenever it dies."""

import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from assets.text import _
from engine._workers import described
from game.cli.output import note
from game.cli.playing import _fault_log
from game.clinic.storage.failures import ServerError

CLOSED, BAD_INPUT, TRY_LATER = 0, 2, 75
FIRST_PAUSE_S, LONGEST_PAUSE_S, STEADY_S = 1.0, 30.0, 60.0
LOG, MOST_LOG_BYTES = _fault_log.LOG, _fault_log.MOST_LOG_BYTES


def supervise(command: Sequence[str]) -> int:
    """It ends when a therapist closes the kiosk, when it cannot start at all, or when it is itself told to end."""
    signal.signal(signal.SIGTERM, lambda _number, _frame: sys.exit(CLOSED))
    pause_s, first = FIRST_PAUSE_S, True
    while True:
        started = time.monotonic()
        with subprocess.Popen(command) as kiosk:
            try:
                code = kiosk.wait()
            finally:
                kiosk.terminate()
        steady = time.monotonic() - started > STEADY_S
        if code == CLOSED or (code == BAD_INPUT and first and not steady):
            return code
        pause_s, first = FIRST_PAUSE_S if steady or first else min(2 * pause_s, LONGEST_PAUSE_S), False
        _fault_log.log(f"The kiosk ended with {code}.")
        note(_("The kiosk has stopped, and starts again in {seconds:.0f} s.").format(seconds=pause_s))
        time.sleep(pause_s)


@contextmanager
def crashes_logged() -> Iterator[None]:
    """With where it happened, and without the error's own words, which may hold a name."""
    try:
        yield
    except Exception as error:
        _fault_log.log(described(error))
        if isinstance(error, ServerError):  # a server may start later than its kiosks
            note(str(error))
            sys.exit(TRY_LATER)
        raise
