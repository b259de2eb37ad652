"""Keep the screen on. Playing by face needs no key or click, so the system would take the computer for idle."""

import threading

from engine._workers import report


class KeepAwake:
    """Stops the screen from sleeping, for as long as that is wanted."""

    def __init__(self) -> None:
        self._released: threading.Event | None = None

    def set(self, wanted: bool) -> None:
        """Start or stop keeping the screen on. This never blocks, and may be called every frame."""
        if wanted and not self._released:
            self._released = threading.Event()
            threading.Thread(target=_hold, args=(self._released,), name="awake", daemon=True).start()
        elif self._released and not wanted:
            self._released.set()
            self._released = None


def _hold(released: threading.Event) -> None:
    """Keep the screen on until `released` is set.

    This runs on its own thread, since asking the desktop can be slow and wakepy wants one thread to both ask and let
    go.
    """
    try:
        from wakepy import keep

        with keep.presenting(on_fail="pass"):  # a bare X server has no desktop service to ask
            released.wait()
    except Exception as error:
        report("awake", error)
