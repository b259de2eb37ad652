"""Read columns of numbers from a text file, however a spreadsheet or a capture program has spelled them."""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.text_encodings import decoded
from biomech.formats.whole_files import read_bytes

MOST_BYTES, HEADER_WITHIN = 300e6, 50
MISSING = ("", "na", "n/a", "nan", "null", "none", "#n/a")


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    header_line: int
    rows: dict[int, list[str]]  # by their line

    def numbers(self, columns: Sequence[int]) -> Array:
        """(rows, columns), with NaN for what is missing. Raises InputError."""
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
    """`wanted` says in words what a header needs."""
    text = read_text(path)
    lines = list(islice(io.StringIO(text), HEADER_WITHIN))
    found = [
        (len(cells), -index, separator)
        for index, line in enumerate(lines)
        for separator in "\t;,| "
        if len(line) < 1e5
        and "\0" not in line
        and is_header(
            cells := [
                each.strip()
                for each in next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
            ]
        )
    ]
    if not found:
        raise at_line(path, 1, wanted)
    _count, index, separator = max(found, key=lambda each: (each[1], each[2] != " " and each[0] > 1, each[0]))
    reader = csv.reader(islice(io.StringIO(text), -index, None), delimiter=separator, skipinitialspace=True)
    try:
        header = [cell.strip() for cell in next(reader)]
        rows = {reader.line_num - index: cells for cells in reader if _is_data(cells, header)}  # noqa: B035 - it moves on
    except csv.Error as error:
        raise at_line(path, reader.line_num - index, str(error)) from None
    if rows and _states_units(rows[min(rows)]):
        del rows[min(rows)]
    if not rows:
        raise at_line(path, 1 - index, _("No row follows the header."))
    return Table(path, header, 1 - index, rows)


def read_text(path: Path) -> str:
    content = read_bytes(path, MOST_BYTES)
    try:
        return decoded(content)[0]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def number_at(path: Path, line: int, text: str) -> float:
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
        raise at_line(path, line, _("“{text}” is not a number.").format(text=text.strip()[:40]))
    return value


def at_line(path: Path, line: int, cause: str) -> InputError:
    return InputError(_("{path}, line {line}: {reason}").format(path=path, line=line, reason=cause))


def _states_units(cells: Sequence[str]) -> bool:
    """Whether a row holds words such as mm, [s] or m/s2, and no number."""
    filled = [cell.strip() for cell in cells if cell.strip().lower() not in MISSING]
    return bool(filled) and not any(re.match(r"[-+.,\N{MINUS SIGN}]*\d+(?![\d/])", cell) for cell in filled)


def _is_data(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Not empty, a comment, a rule, or the header again."""
    return (
        bool(re.search(r"\w", "".join(cells)))
        and not cells[0].startswith("# ")
        and [each.strip() for each in cells] != header
    )
