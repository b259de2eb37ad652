"""How commands talk: results on standard output, and everything else on standard error."""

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

from assets.text import _
from biomech.errors import InputError
from biomech.formats._drafts import drafted

T = TypeVar("T")


def note(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(*headings, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    Console().print(table)


def with_progress(items: Iterable[T], description: str, total: int | None) -> Iterator[T]:
    yield from track(items, description, total=total or None, console=Console(stderr=True), transient=True)


def keep_inputs(out: Path | None, *inputs: Path) -> None:
    """Raises InputError if writing `out` would destroy one of the command's own files."""
    for path in inputs:
        if out and (out.samefile(path) if out.exists() and path.exists() else out.resolve() == path.resolve()):
            raise InputError(_("The output would replace {path}. Choose another file.").format(path=path))


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A text file that takes the place of `path` only once all of it is written."""
    with drafted(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file
