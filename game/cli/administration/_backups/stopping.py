"""Let a command that is told to stop remove its scratch folders, which hold the records unsealed."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_SIGNALLED = 128  # a shell reports a death by a signal as this plus the signal's number


@contextmanager
def tidy_when_stopped() -> Iterator[None]:
    """Unwind the block when a scheduler or a closing terminal ends the process, as Ctrl+C does."""
    stops = [stop for stop in signal.Signals if stop.name in ("SIGTERM", "SIGHUP")]
    with ExitStack() as stack:
        for stop in stops if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(stop) == signal.SIG_DFL:  # `nohup` has asked for a hang-up to be ignored
                signal.signal(stop, lambda number, _frame: sys.exit(_SIGNALLED + number))
                stack.callback(signal.signal, stop, signal.SIG_DFL)
        yield
