"""Print what commands have to say: results on standard output, and everything else on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO, TypeVar

from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text

from biomech.formats._drafts import drafted
from game.analysis._listener import Listener

T = TypeVar("T")


def note(message: str) -> None:
    """Print a message on standard error."""
    print(message, file=sys.stderr)


class _Terminal(Listener):
    """This listener shows the library's notes, warnings and progress on standard error."""

    def note(self, message: str) -> None:
        note(message)

    def warn(self, message: str) -> None:
        note(message)

    def progress(self, steps: Iterable[T], description: str, total: int | None) -> Iterator[T]:
        return with_progress(steps, description, total)


TERMINAL = _Terminal()


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table without borders. A cell that is None is left empty."""
    table = Table(*headings, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    Console().print(table)


def with_progress(items: Iterable[T], description: str, total: int | None) -> Iterator[T]:
    """Yield the items while a progress bar on standard error counts them."""
    yield from track(items, description, total=total or None, console=Console(stderr=True), transient=True)


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """Open a text file for writing, which takes the place of `path` only once all of it is written."""
    with drafted(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file
