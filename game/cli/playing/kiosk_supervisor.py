"""`mimique kiosk` runs the kiosk's window as a process of its own, and starts it again whenever it dies."""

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

# The kiosk's exit codes.
CLOSED = 0
BAD_INPUT = 2
TRY_LATER = 75

FIRST_PAUSE_S = 1.0
LONGEST_PAUSE_S = 30.0
STEADY_S = 60.0  # a kiosk that ran for longer than this had started properly
LOG = _fault_log.LOG
MOST_LOG_BYTES = _fault_log.MOST_LOG_BYTES


def supervise(command: Sequence[str]) -> int:
    """Run the kiosk's command, start it again after every crash, and return its last exit code.

    Supervision ends when a therapist closes the kiosk, when the kiosk cannot start at all, or when this process is told
    to end. The pause before a restart doubles with each crash that comes soon after a start.
    """
    signal.signal(signal.SIGTERM, lambda _number, _frame: sys.exit(CLOSED))
    pause_s = FIRST_PAUSE_S
    first = True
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
        pause_s = FIRST_PAUSE_S if steady or first else min(2 * pause_s, LONGEST_PAUSE_S)
        first = False
        _fault_log.log(f"The kiosk ended with {code}.")
        note(_("The kiosk has stopped, and starts again in {seconds:.0f} s.").format(seconds=pause_s))
        time.sleep(pause_s)


@contextmanager
def crashes_logged() -> Iterator[None]:
    """Log the kind and place of a crash, but not the error's message, which may hold a patient's name.

    An error of the database server exits with TRY_LATER. Any other is raised again.
    """
    try:
        yield
    except Exception as error:
        _fault_log.log(described(error))
        if isinstance(error, ServerError):  # a server may start later than its kiosks
            note(str(error))
            sys.exit(TRY_LATER)
        raise
