"""Open an xlsx workbook, and refuse one whose XML would take far more memory or time than a list of patients does."""

import io
import zipfile
from contextlib import suppress
from typing import IO, Any
from xml.parsers import expat

from assets.text import _
from biomech.errors import InputError
from biomech.formats._archives import honest_chunks

MOST_ELEMENTS = 5_000_000  # a cell takes two, and a text that is new two more
MOST_HELD = 300_000  # elements that are in memory at once
_ATTRIBUTES_AN_ELEMENT = 10  # so many take as much memory as one
_BYTES_AN_ELEMENT = 200  # so many take as long to read as one
_LONGEST_ELEMENT_BYTES = 300_000  # a cell holds 32,767 characters at most
# By a part's root, the elements whose content openpyxl lets go of once it has read it.
_RELEASED = {"worksheet": "row", "sst": "si"}


def too_much() -> InputError:
    """Return the refusal of a file that is within the limit of bytes, and holds too much all the same."""
    return InputError(_("The file holds far more than a list of patients. Copy the list alone into a new file."))


def sheets_of(content: bytes, computed: bool) -> list[Any]:
    """Return a workbook's sheets, whose formulas are read as their values if `computed`.

    Raises InputError if there is too much in it, also while the sheets are read.
    """
    from openpyxl.reader.excel import ExcelReader  # slow to import

    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=computed, keep_links=False)
    reader.archive = _MeteredArchive(io.BytesIO(content))
    try:
        reader.read()
    except ValueError as error:  # openpyxl wraps every ValueError in one of its own
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise
    return list(reader.wb.worksheets)


class _MeteredArchive(zipfile.ZipFile):
    """Counts what is in each part before it is opened. One that is never opened, such as a pivot's cache, is free."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self._opened: dict[str, int] = {}
        self._elements = 0
        self._held = 0

    def open(self, name: Any, *arguments: Any, **options: Any) -> IO[bytes]:
        times = self._opened[name] = self._opened.get(name, 0) + 1
        if times % 2:  # a sheet is opened for its size and then for its rows, but many sheets may name one part
            self._count(self.getinfo(name))
        return super().open(name, *arguments, **options)

    def _count(self, member: zipfile.ZipInfo) -> None:
        """Add a part's elements to the counts. Raises InputError if either is too high."""
        self._elements += member.file_size // _BYTES_AN_ELEMENT
        released: str | None = None
        held_outside: int | None = None  # while a row or a text is being read
        unbroken_bytes = 0

        def start(name: str, attributes: list[str]) -> None:
            nonlocal released, held_outside, unbroken_bytes
            weight = 1 + len(attributes) // (2 * _ATTRIBUTES_AN_ELEMENT)
            self._elements += weight
            self._held += weight
            if self._elements > MOST_ELEMENTS or self._held > MOST_HELD:
                raise too_much()
            unbroken_bytes = 0
            local_name = name.rpartition(":")[2]
            if released is None:
                released = _RELEASED.get(local_name, "")
            elif local_name == released and held_outside is None:
                held_outside = self._held - (released == "si")  # a row leaves its height behind

        def end(name: str) -> None:
            nonlocal held_outside
            if held_outside is not None and name.rpartition(":")[2] == released:
                self._held = held_outside
                held_outside = None

        def refuse_entities(*_declaration: object) -> None:
            raise zipfile.BadZipFile("No workbook declares entities, which can multiply its text.")

        parser = expat.ParserCreate()
        parser.ordered_attributes = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.StartDoctypeDeclHandler = refuse_entities
        for chunk in honest_chunks(self, member):
            with suppress(expat.ExpatError):  # openpyxl stops at the same place, unless the part is a picture
                parser.Parse(chunk)
                unbroken_bytes += len(chunk)
            if unbroken_bytes > _LONGEST_ELEMENT_BYTES:
                raise too_much()
