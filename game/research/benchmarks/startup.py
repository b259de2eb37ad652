"""From starting the process until something is drawn, and until the welcome screen answers."""

import os
import runpy
import subprocess
import sys
import time
from statistics import median

from assets.text import _
from engine.host import Host, NoDisplayError

RUNS = 3


def startup_figures() -> dict[str, float]:
    """Raises NoDisplayError."""
    from game.research.benchmarks.large_clinic import scratch_records  # the timed process must not import it

    runs = []
    with scratch_records() as records:
        for _run in range(RUNS):
            environment, started = {**os.environ, "MIMIQUE_DATA": str(records.folder)}, time.time()
            done = subprocess.run([sys.executable, "-m", __name__], env=environment, capture_output=True, check=False)
            if done.returncode:
                raise NoDisplayError(_("This needs a display, and there is none. Start it on the desktop."))
            moments = [float(each) - started for each in done.stdout.split()]
            runs.append((moments[0], moments[-1]))
    return dict(zip(("first_screen_s", "welcome_screen_s"), map(median, zip(*runs, strict=True)), strict=True))


def _start_the_game() -> None:
    """As `mimique` does, with the time of each frame printed, until the first that the game itself draws."""

    def timed(host: Host, dt: float | None = None) -> float:
        passed_s, host.running = step(host, dt), dt is not None
        print(time.time())
        return passed_s

    step, Host.step = Host.step, timed  # type: ignore[assignment, method-assign]
    sys.modules["game.cli.playing.demo"] = None  # type: ignore[assignment]  # with no display, fail at once
    runpy.run_module("game", run_name="__main__")


if __name__ == "__main__":
    _start_the_game()
