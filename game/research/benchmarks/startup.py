"""Time the game from the start of its process until something is drawn, and until the welcome screen answers."""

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
    """Start the game a few times, and return the median seconds to its first screen and to its welcome screen.

    If the game fails to start, NoDisplayError is raised.
    """
    from game.research.benchmarks.large_clinic import scratch_records  # the timed process must not import it

    runs = []
    with scratch_records() as records:
        for _run in range(RUNS):
            environment = {**os.environ, "MIMIQUE_DATA": str(records.folder)}
            started = time.time()
            done = subprocess.run([sys.executable, "-m", __name__], env=environment, capture_output=True, check=False)
            if done.returncode:
                raise NoDisplayError(_("This needs a display, and there is none. Start it on the desktop."))
            moments = [float(printed) - started for printed in done.stdout.split()]
            runs.append((moments[0], moments[-1]))
    first_screen_s, welcome_screen_s = zip(*runs, strict=True)
    return {"first_screen_s": median(first_screen_s), "welcome_screen_s": median(welcome_screen_s)}


def _start_the_game() -> None:
    """Start the game as `mimique` does, and print the time of each frame.

    It stops after the first frame that the game itself draws, which follows the splash screen.
    """

    def timed(host: Host, dt: float | None = None) -> float:
        passed_s = step(host, dt)
        host.running = dt is not None  # the splash screen gives a time step, and the game's own loop does not
        print(time.time())
        return passed_s

    step = Host.step
    Host.step = timed  # type: ignore[assignment, method-assign]
    sys.modules["game.cli.playing.demo"] = None  # type: ignore[assignment]  # with no display, fail at once
    runpy.run_module("game", run_name="__main__")


if __name__ == "__main__":
    _start_the_game()
