"""Time calls of a function, for the benchmarks."""

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def times_ms(work: Callable[[T], object], items: Iterable[T]) -> list[float]:
    """Call `work` on each item, and return how long each call took, in milliseconds."""
    times = []
    for item in items:
        started = time.perf_counter()
        work(item)
        times.append(1000 * (time.perf_counter() - started))
    return times
