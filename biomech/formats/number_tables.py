"""Read columns of numbers from a text file, however a spreadsheet or a capture program has spelled them."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats._excerpts import excerpt
from biomech.formats.text_encodings import decoded
from biomech.formats.whole_files import read_bytes

MOST_BYTES = 300e6
HEADER_WITHIN = 50  # the header is looked for in this many lines
MISSING = ("", "na", "n/a", "nan", "null", "none", "#n/a")
_LONGEST_LINE = 1_000_000  # a frame of a thousand joints takes a tenth of this
_LONGEST_NAME = 200  # of a marker or a joint
_MOST_PLACES = 20_000_000  # more than the largest file has room to spell out
_FREE_PLACES = 1_000_000


@dataclass(frozen=True)
class Table:
    """`Table` holds a text file's header and rows as cells, with their line numbers for messages."""

    path: Path
    header: list[str]
    header_line: int
    rows: dict[int, list[str]]  # by their line

    def numbers(self, columns: Sequence[int]) -> Array:
        """Parse these columns into an array (rows, columns), with NaN for missing values.

        Raises InputError for a row of the wrong length, or a cell that is no number.
        """
        values = np.empty((len(self.rows), len(columns)))
        for row, (line, cells) in zip(values, self.rows.items(), strict=True):
            if len(cells) <= max(columns) or any(map(str.strip, cells[len(self.header) :])):
                cause = _("It has {count} cells, and the header has {wanted}.").format(
                    count=len(cells), wanted=len(self.header)
                )
                raise at_line(self.path, line, cause)
            row[:] = [number_at(self.path, line, cells[column]) for column in columns]
        return values


def read_table(path: Path, is_header: Callable[[Sequence[str]], bool], wanted: str) -> Table:
    """Read a table, finding its header line and its separator.

    `is_header` recognises the header's cells. `wanted` is the message if there is none, and says what a header needs.
    """
    text = read_text(path)
    lines = list(islice(io.StringIO(text), HEADER_WITHIN))
    found = []
    for index, line in enumerate(lines):
        if len(line) >= 1e5 or "\0" in line:
            continue
        for separator in "\t;,| ":
            split = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
            cells = [cell.strip() for cell in split]
            if is_header(cells):
                # The earliest line wins, then a separator that splits it and is not a space, then the most cells.
                rank = (-index, separator != " " and len(cells) > 1, len(cells))
                found.append((rank, index, separator))
    if not found:
        raise at_line(path, 1, wanted)
    _rank, skipped, separator = max(found, key=lambda candidate: candidate[0])
    reader = csv.reader(islice(io.StringIO(text), skipped, None), delimiter=separator, skipinitialspace=True)
    try:
        header = [cell.strip() for cell in next(reader)]
        rows = {}
        for cells in reader:
            if _is_data(cells, header):
                rows[skipped + reader.line_num] = cells
    except csv.Error as error:
        raise at_line(path, skipped + reader.line_num, str(error)) from None
    if rows and _states_units(rows[min(rows)]):
        del rows[min(rows)]
    header_line = skipped + 1
    if not rows:
        raise at_line(path, header_line, _("No row follows the header."))
    return Table(path, header, header_line, rows)


def read_text(path: Path) -> str:
    """Read a text file in whichever encoding it has. Raises InputError if it cannot be read or decoded."""
    content = read_bytes(path, MOST_BYTES)
    try:
        return decoded(content)[0]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _filled_lines(path: Path, text: str) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line that is not blank. Raises InputError at one that is far too long."""
    number = 1
    counted_to = 0
    for found in re.finditer(r"^[^\S\n]*+\S.*", text, re.MULTILINE):
        number += text.count("\n", counted_to, found.start())
        counted_to = found.end()
        if found.end() - found.start() > _LONGEST_LINE:
            raise at_line(path, number, _("The line is far too long. Export the file again."))
        yield number, found[0]


def _check_places(path: Path, line: int, places: float, text: str) -> None:
    """Raise InputError if frames times markers or joints are too many, or out of all proportion to the file's text.

    A marker that is left off, or a joint with no channel, takes memory in every frame and no room in the file.
    """
    if places > min(_FREE_PLACES + len(text), _MOST_PLACES):
        raise at_line(path, line, _("There are too many frames for so many markers or joints. Split the file."))


def number_at(path: Path, line: int, text: str) -> float:
    """Parse a cell as a number, allowing a decimal comma. A missing value becomes NaN.

    Anything else, or a size above 1e12, raises InputError that names `path` and `line`.
    """
    try:
        value = float(text)
    except ValueError:
        if (plain := text.strip().lower()) in MISSING:
            return math.nan
        try:
            value = float(plain.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            value = math.inf
    if abs(value) > 1e12:
        raise at_line(path, line, _("“{text}” is not a number.").format(text=excerpt(text.strip())))
    return value


def at_line(path: Path, line: int, cause: str) -> InputError:
    """Build an InputError that names the file, the line and the cause."""
    return InputError(_("{path}, line {line}: {reason}").format(path=path, line=line, reason=cause))


def _states_units(cells: Sequence[str]) -> bool:
    """Return whether a row holds words such as mm, [s] or m/s2, and no number."""
    filled = [cell.strip() for cell in cells if cell.strip().lower() not in MISSING]
    return bool(filled) and not any(re.match(r"[-+.,\N{MINUS SIGN}]*\d+(?![\d/])", cell) for cell in filled)


def _is_data(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Return whether a row holds data, and is not empty, a comment, a ruled line or the header again."""
    return (
        bool(re.search(r"\w", "".join(cells)))
        and not cells[0].startswith("# ")
        and [cell.strip() for cell in cells] != header
    )
