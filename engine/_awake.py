"""Keep the screen on. A face plays with no key or click, so the system takes the computer for idle."""

import threading

from engine._workers import report


class KeepAwake:
    def __init__(self) -> None:
        self._released: threading.Event | None = None

    def set(self, wanted: bool) -> None:
        """It never blocks, and may be called every frame."""
        if wanted and not self._released:
            self._released = threading.Event()
            threading.Thread(target=_hold, args=(self._released,), name="awake", daemon=True).start()
        elif self._released and not wanted:
            self._released.set()
            self._released = None


def _hold(released: threading.Event) -> None:
    """Asking the desktop can be slow, and wakepy wants one thread to both ask and let go."""
    try:
        from wakepy import keep

        with keep.presenting(on_fail="pass"):  # a bare X server has nobody to ask
            released.wait()
    except Exception as error:
        report("awake", error)
