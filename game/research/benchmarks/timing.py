"""A stopwatch."""

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def times_ms(work: Callable[[T], object], items: Iterable[T]) -> list[float]:
    times = []
    for item in items:
        started = time.perf_counter()
        work(item)
        times.append(1000 * (time.perf_counter() - started))
    return times
