"""Time the whole game: a level in a window, tracked live from pictures that arrive as a camera's do."""

import gc
import time
from contextlib import closing
from itertools import cycle
from pathlib import Path

import numpy as np
import psutil

from biomech.arrays import Array
from engine.host import Host
from engine.sources.camera import CameraSource, Shot
from engine.sources.simulated import HEALTHY_MM
from engine.tracking.tracker import LandmarkTracker
from game.app import App
from game.levels import LEVELS
from game.play.rehearsal import ENDLESS
from game.play.visit import Visit
from game.research.benchmarks.footage import REST_FRAMES, footage, rested
from game.research.benchmarks.large_clinic import scratch_records
from game.screens.navigation.free_play import Route

SIZE_PX = (960, 540)
CAMERA_FPS = 30
SETTLING_S = 8.0
WATCHED_S = 10.0
_NEXT_LEVEL_S = 1.0
_MIRRORED: dict[str, object] = {"mirror": "left", "mirror_shows": "camera"}


class Projector:
    """A projector stands in for a camera. It plays the pictures to and fro, each with a little noise."""

    def __init__(self, pictures: list[Array]) -> None:
        self._pictures = cycle([*pictures, *pictures[-2:0:-1]])

    def shot(self) -> Shot:
        """Wait until a camera's next picture would be due, and return it."""
        time.sleep(1 / CAMERA_FPS - time.perf_counter() % (1 / CAMERA_FPS))
        picture = next(self._pictures).copy()
        picture[0, 0] = time.perf_counter_ns() % 251
        return Shot(picture)

    def release(self) -> None:
        """Do nothing, since there is no device to release."""


def live_figures(clip: Path | None) -> dict[str, float]:
    """Play every level live, and one with the real mirror. Return their frame rates and latencies, and the memory.

    It needs a window, and raises NoDisplayError without a display.
    """
    pictures = footage(clip)
    tracker = LandmarkTracker()
    figures: dict[str, float] = {}
    resting = [tracker.frame(0, picture) for picture in pictures[:REST_FRAMES]]
    rest = rested(tracker, pictures)
    del tracker
    with scratch_records() as records, closing(Visit(records)) as visit, closing(Host(size_px=SIZE_PX)) as host:
        app = App(host, visit)
        route = Route(app)
        camera = CameraSource(lambda: Projector(pictures))
        visit.use(camera)
        camera.anchor(resting)
        visit.player.rest_at(rest)
        visit.player.ranges_mm.update(HEALTHY_MM)
        gc.freeze()
        games = {kind.name: (kind, ENDLESS) for kind in LEVELS} | {"mirror": (LEVELS[0], ENDLESS | _MIRRORED)}
        for number, (name, (kind, changes)) in enumerate(games.items()):
            route.begin(kind, kind.configure(changes=changes))
            _watch(app, camera, _NEXT_LEVEL_S if number else SETTLING_S)
            watched = _watch(app, camera, WATCHED_S)
            figures |= {f"{name.replace('-', '_')}_{figure}": value for figure, value in watched.items()}
        pictures_bytes = sum(picture.nbytes for picture in pictures)
        figures["memory_mb"] = (psutil.Process().memory_info().rss - pictures_bytes) / 1e6
    return figures


def _watch(app: App, camera: CameraSource, seconds: float) -> dict[str, float]:
    """Run the game for `seconds`, and return its drawn and tracked frames a second, its latency, and the cores it lost.

    A picture's latency runs from its arrival until the first frame that used it has been drawn.
    """
    started = time.perf_counter()
    stolen_s = _stolen_s()
    frames = 0
    delays_s: dict[float, float] = {}
    while time.perf_counter() - started < seconds:
        app.host.step()
        frames += 1
        if frame := app.visit.player.frame:
            delays_s.setdefault(frame.time_s, camera.now_s() - frame.time_s)
    return {
        "fps": frames / seconds,
        "tracked_fps": len(delays_s) / seconds,
        "latency_p95_ms": 1000 * float(np.quantile([*delays_s.values()] or [seconds], 0.95)),
        "stolen_cores": (_stolen_s() - stolen_s) / seconds,
    }


def _stolen_s() -> float:
    """Return the processor time that a virtual machine's host has kept from it. Only Linux counts it."""
    return float(getattr(psutil.cpu_times(), "steal", 0.0))
