"""A strip along the top of every screen, for what is wrong with the computer."""

import sys
import time
from datetime import timedelta

from assets.text import _
from engine.ui.canvas import Align, Canvas
from game import palette
from game.clinic.calendar import now, written
from game.play.visit import Visit

JUMP = timedelta(minutes=10)  # less than this changes no day's practice
JUMP_SHOWN_S, SILENCE_SHOWN_S = 120.0, 10.0
HEIGHT = 26


class Alerts:
    def __init__(self, silent: bool) -> None:
        self.text = ""
        self._silence_s, self._jump_s = SILENCE_SHOWN_S * silent, 0.0
        self._wall, self._steady_s = now(), _steady_s()

    def changed(self, visit: Visit, dt: float) -> bool:
        wall, steady_s = now(), _steady_s()
        jumped = abs(wall - self._wall - timedelta(seconds=steady_s - self._steady_s)) > JUMP
        self._wall, self._steady_s = wall, steady_s
        self._jump_s, self._silence_s = JUMP_SHOWN_S if jumped else self._jump_s - dt, self._silence_s - dt
        before, self.text = self.text, self._gravest(visit)
        return self.text != before

    def lay_out(self, canvas: Canvas) -> None:
        if self.text:
            canvas.panel((strip := canvas.box.row(0, HEIGHT)).inset(-10, 0), palette.INK, 0)
            canvas.text(strip, self.text, 20, palette.WHITE, Align.CENTRE, True)

    def _gravest(self, visit: Visit) -> str:
        if error := visit.storage_error:
            return _("Results cannot be saved yet, so leave Mimique open. {remedy}").format(remedy=error.remedy)
        if visit.writer.waiting_for_server:
            return _("The server does not answer. Results are safe on this computer, and will be sent later.")
        if visit.writer.waiting_for_update:
            return _("Mimique needs updating on this computer. Results are safe here, and will be sent afterwards.")
        if self._jump_s > 0 or (visit.latest_entry or self._wall) - self._wall > JUMP:
            return _("The computer's clock has jumped to {time}. If that is wrong, set it.").format(
                time=written(self._wall)
            )
        return _("No loudspeaker was found, so the games are silent.") if self._silence_s > 0 else ""


def _steady_s() -> float:
    """On Linux the monotonic clock stands still while the computer sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    return time.monotonic()
