"""Open a source off the render thread, since a camera can take seconds to answer."""

from collections.abc import Callable
from concurrent.futures import Future

from engine._workers import in_background
from engine.sources.source import Source


class Opening:
    """Stands for a source that is being opened in the background."""

    def __init__(self, open_source: Callable[[], Source]) -> None:
        self._opened = in_background("opener", open_source)

    @property
    def done(self) -> bool:
        return self._opened.done()

    def source(self) -> Source:
        """Return the source; call this once `done` is true. Raises InputError if it could not be opened."""
        return self._opened.result()

    def abandon(self) -> None:
        """Close the source as soon as it has opened, so that a camera that answers too late does not stay on."""
        self._opened.add_done_callback(_close)


def _close(opened: Future[Source]) -> None:
    if not opened.exception():
        opened.result().close()
