"""Run jobs on threads whose faults are reported, even if nobody ever asks for their result."""

import logging
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, ParamSpec, TypeVar

from biomech.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

# With no handler, Python prints these on standard error. A command that opens a window also keeps them in a file.
FAULTS = logging.getLogger("mimique.faults")


def described(error: BaseException) -> str:
    """Describe an error by its type and traceback. Its message is left out, since it may hold a person's name."""
    return f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}"


def report(worker: str, error: BaseException) -> None:
    """Log an error that the named worker did not expect. An InputError is not logged, since the user is shown it."""
    if not isinstance(error, InputError):
        FAULTS.error("The %s worker met a fault: %s", worker, described(error))


class Worker(ThreadPoolExecutor):
    """Does jobs in order on one thread, and logs their faults."""

    def __init__(self, name: str) -> None:
        super().__init__(1, name)
        self._name = name

    def submit(self, job: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future = super().submit(job, *args, **kwargs)
        future.add_done_callback(self._report)
        return future

    def _report(self, future: Future[Any]) -> None:
        if not future.cancelled() and (error := future.exception()):
            report(self._name, error)


def in_background(name: str, job: Callable[[], T]) -> Future[T]:
    """Do one job on a thread of its own."""
    worker = Worker(name)
    future = worker.submit(job)
    worker.shutdown(wait=False)
    return future
