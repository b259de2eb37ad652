"""Read a CSV or xlsx file as rows of text. A cell that is a date comes out as ISO text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import Any

from assets.text import _
from biomech.errors import InputError
from biomech.formats.text_encodings import decoded, looks_western
from biomech.formats.whole_files import read_bytes
from game.clinic.people._workbooks import sheets_of, too_much

MOST_BYTES = 20e6
MOST_UNPACKED_BYTES = 200e6
MOST_ROWS = 100_000
MOST_COLUMNS = 200
SEPARATORS = ";\t,|"
_MOST_SEPARATORS = 3_000_000  # and line ends, in a text file
_MOST_READ = 25_000_000  # cells and characters in a workbook, where one text can stand in any number of cells
_CELLS_A_ROW = 10  # even an empty row takes as long to read as so many cells
OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    """Holds the rows of one sheet, or of a text file as one separator splits it."""

    rows: dict[int, list[str]]  # by the number that a spreadsheet or an editor shows; none is empty
    assumed_encoding: str | None = None
    fault: str = ""  # why the rows after these could not be read


def tables_in(path: Path, encoding: str | None = None) -> list[Table]:
    """Return a table for each visible sheet of a workbook, or for each separator that a text file might use."""
    content = read_bytes(path, MOST_BYTES)
    if content.startswith(OLD_EXCEL):
        raise InputError(_("This is an old or a protected Excel file. Save it as xlsx or CSV, with no password."))
    if content.startswith(b"PK\x03\x04"):
        return _sheets(content)
    text, assumed = decoded(content, encoding)
    if "\0" in text or (assumed and not looks_western(text)):
        raise InputError(_("The file's encoding cannot be told. Save it as UTF-8 or xlsx, or name it with --encoding."))
    if sum(map(text.count, f"{SEPARATORS}\n")) > _MOST_SEPARATORS:
        raise too_much()
    return [_split(text, separator, assumed) for separator in SEPARATORS]


def _split(text: str, separator: str, assumed: str | None) -> Table:
    """Split a text into cells at one separator, leaving out empty rows and comments."""
    text = re.sub(f'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows = {}
    number = 1
    try:
        for cells in reader:
            cells = [_unguarded(cell.strip()) for cell in cells]
            if any(cells) and not re.match(r"#\s", cells[0]):
                rows[number] = cells
            number = reader.line_num + 1
            _check_length(len(rows))
    except csv.Error:
        return Table(rows, assumed, _("Row {row}: a quotation mark is not closed properly.").format(row=number))
    return Table(rows, assumed)


def _unguarded(cell: str) -> str:
    """Remove the marks that keep a spreadsheet from taking a cell for a number or a formula, as in ="007" or '007."""
    return re.sub(r"""^="(.*)"$|^'([=+\-@\d][^']*)$""", lambda found: found[1] or found[2] or "", cell)


def _sheets(content: bytes) -> list[Table]:
    """Read the visible sheets of an xlsx workbook. Raises InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as packed, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in packed.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    _("The workbook unpacks to more than {most:.0f} MB.").format(most=MOST_UNPACKED_BYTES / 1e6)
                )
            sheets = zip(sheets_of(content, computed=True), sheets_of(content, computed=False), strict=True)
            return _tables(_rows(values, formulas) for values, formulas in sheets if values.sheet_state == "visible")
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever its parsers trip over
        raise InputError(_("This is not a whole xlsx workbook. Save it again as xlsx or CSV.")) from None


def _tables(sheets: Iterable[Iterable[list[str]]]) -> list[Table]:
    """Keep the rows of each sheet that are not empty. Raises InputError if there is too much to read."""
    tables = []
    read = 0
    for sheet in sheets:
        rows = {}
        for number, cells in enumerate(sheet, 1):
            if (read := read + _CELLS_A_ROW + len(cells) + sum(map(len, cells))) > _MOST_READ:
                raise too_much()
            if any(cells):
                _check_length(number)
                rows[number] = cells
        tables.append(Table(rows))
    return tables


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    """Yield the cells of each row. A formula with no value is read as typed."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a sheet's size wrongly
    for computed, typed in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            _text(computed_cell if computed_cell.value is not None else typed_cell)
            for computed_cell, typed_cell in islice(zip(computed, typed, strict=True), MOST_COLUMNS)
        ]


def _text(cell: Any) -> str:
    """Return a workbook's cell as text. A whole number keeps the zeros and the prefix that its format shows."""
    if (value := cell.value) is None:
        return ""
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, int | float) and value == int(value):
        shown = re.fullmatch(r'(?:"([^"]*)"|\\(.))?(0+)', cell.number_format)  # 7 that is shown as 007, or as P007
        if not shown:
            return str(int(value))
        prefix = shown[1] or shown[2] or ""
        digits = len(shown[3])
        return f"{prefix}{int(value):0{digits}}"
    return str(value).strip()


def _check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(_("The list has more than {most} rows. Split it.").format(most=MOST_ROWS))
