"""Measure what ten times the frames or the vertices cost the animation methods, on generated data."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.spatial import Delaunay

from biomech.animation.driving import Driver
from biomech.animation.regions import find_regions
from biomech.animation.retargeting import evenly_spread, retarget
from biomech.geometry.closest_points import nearest_on
from game.research.benchmarks.timing import times_ms


def scaling_figures() -> dict[str, float]:
    """Return by what factor each method's time and memory grow when its input grows tenfold.

    Memory is that of Python's and NumPy's allocations, which leaves out the sparse solver's own.
    """
    figures: dict[str, float] = {}
    for name, prepare, size in (
        ("driving", _driving, 2000),
        ("retargeting", _retargeting, 200),
        ("regions", _regions, 2000),
    ):
        time, memory = np.divide(_cost(prepare(10 * size)), _cost(prepare(size))).tolist()
        figures |= {f"{name}_tenfold_time": time, f"{name}_tenfold_memory": memory}
    return figures


def _cost(work: Callable[[], object]) -> tuple[float, float]:
    """Return the best of three times of `work` in milliseconds, and its peak memory in bytes."""
    least_ms = min(times_ms(lambda _run: work(), range(3)))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return least_ms, peak


def _driving(vertices: int) -> Callable[[], object]:
    """Prepare the work of driving a random mesh: the factorisation, and then one second of frames."""
    flat = np.random.default_rng(0).uniform(-1, 1, (vertices, 2))
    points = np.column_stack([flat, np.cos(flat).prod(axis=1)])
    triangles = Delaunay(flat).simplices
    pins = nearest_on(points, triangles, points[:80])[1]
    return lambda: list(map(Driver(points, triangles, pins).moves, [points[:80]] * 30))


def _retargeting(frames: int) -> Callable[[], object]:
    """Prepare the work of retargeting a random performance, of which ten frames are labelled."""
    source = np.random.default_rng(0).normal(size=(frames, 40, 3)).cumsum(axis=0)
    labelled = evenly_spread(frames, 10)
    return partial(retarget, source, labelled, 2 * source[labelled])


def _regions(frames: int) -> Callable[[], object]:
    """Prepare the work of choosing ten of 80 randomly moving markers."""
    return partial(find_regions, np.random.default_rng(0).normal(size=(frames, 80, 3)), 10)
