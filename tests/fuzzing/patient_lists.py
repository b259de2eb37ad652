"""Damaged lists of patients, as text and as workbooks."""

import csv
import io
import json
from datetime import date

import openpyxl

from game.clinic.patients import Patient
from game.clinic.people.patient_list import import_list
from game.clinic.storage import schema
from tests.fuzzing.motion_files import ENCODINGS
from tests.fuzzing.mutations import damaged_bytes, damaged_words, members_of, zipped
from tests.fuzzing.reader import StoringReader, is_plain

ROWS = (
    ("Code", "Name", "Birth date", "Affected side", "Onset", "Phase", "Language", "Notes", "Ward"),
    ("P1", "Zoé Martin", date(1960, 4, 23), "left", "23/01/2026", "flaccid", "fr", "Wears glasses; shy", 3),
    (7, "Sam Lee", "3 March 1971", "D", None, None, "English", None, None),
    ("P3", "O'Brien", 25000, "both", date(2025, 12, 1), "synkinetic", None, "=1+1", 2.5),
)
WORDS = (
    *("Code", "Nom", "Prénom", "DOB (dd/mm/yyyy)", "P1", "KNOWN", "Total", "# ", "01/02/03", "99999", "00000000"),
    *("31 févr. 1960", "1960-04-23T25:61", "١٩٦٠-٠٤-٢٣", "1.2E+15", '="007"', '"', '" ', ";", ",", "\t", "\n", "\r"),
    *("(", "[", " ", " t", "\N{COMBINING ACUTE ACCENT}", "\N{ARABIC LIGATURE SALLALLAHOU ALAYHE WASALLAM}"),
)
XML_WORDS = (
    *("A1", "XFD1", "ZZZ1", "A1048576", "1048576", "4000000000", "A1:XFD1048576", "s", "n", "d", "b", "e", "str"),
    *("hidden", "inlineStr", "yyyy", "[h]:mm", "0" * 300, "_x0000_", "_xD800_", "&#0;", "&#27;", "&bomb;", "<", "&"),
    *("<row/>", "<c/>", "<a>", "<si/>", "<xf/>", '<row r="9"><c r="XFD9"><v>1</v></c></row>', "<f>A1</f>"),
)
ENTITIES = "".join(f'<!ENTITY e{depth + 1} "{f"&e{depth};" * 10}">' for depth in range(9))
SHEET = "xl/worksheets/sheet1.xml"


class PatientList(StoringReader):
    def __init__(self, folder, url):
        super().__init__(folder, url)
        self.records.add_patient(Patient("KNOWN", "Somebody Else"))
        self.remember()

    def read(self):
        return import_list(self.records, self.path)

    def check_accepted(self, summary):
        assert is_plain(summary), ascii(summary)
        assert all(row in self.rows()[schema.patients] for row in self.before[schema.patients])
        for patient in self.records.patients():
            assert patient == patient.checked()
            json.dumps(patient.as_json(), ensure_ascii=False).encode()

    def raw_bytes(self, chance):
        return damaged_bytes(chance, self.sound())


class Csv(PatientList):
    suffix = ".csv"

    def __init__(self, folder, url):
        super().__init__(folder, url)
        self.layers = self.raw_bytes, self.cells, self.cells

    def sound(self, separator=";"):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(ROWS)
        return text.getvalue().encode()

    def cells(self, chance):
        text = damaged_words(chance, self.sound(chance.choice(";,\t")).decode(), WORDS)
        return text.encode(chance.choice(ENCODINGS), "replace")


def workbook_members():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["A3"].number_format = '"P"000'
    book.save(archive := io.BytesIO())
    return {name: xml for name, xml in members_of(archive.getvalue()).items() if not name.startswith("docProps")}


class Xlsx(PatientList):
    suffix = ".xlsx"

    def __init__(self, folder, url):
        super().__init__(folder, url)
        self._members = workbook_members()
        self.layers = self.raw_bytes, self.xml, self.cells, self.xml, self.cells, self.archive

    def sound(self):
        return zipped(self._members)

    def xml(self, chance):
        name = chance.choice((SHEET, SHEET, chance.choice(list(self._members))))
        return self._with_words(chance, name, XML_WORDS, r'(?<==")[^"]*|<[^<>]*>')

    def cells(self, chance):
        return self._with_words(chance, SHEET, (*WORDS, *XML_WORDS), r"(?<=>)[^<>]+")

    def archive(self, chance):
        """A member is missing, is another's twin, or swells: by entities, or by a piece that is repeated."""
        members = dict(self._members)
        name = chance.choice((SHEET, chance.choice(list(members))))
        xml = members.pop(name)
        cut = chance.choice([place + 1 for place, byte in enumerate(xml) if byte == ord(">")])
        piece = chance.choice((b" ", b"<a>", b"<a/>", b"<c/>", b"<row/>", b"<xf/>"))
        swollen = [xml[:cut], *[piece * 100_000] * chance.choice((1, 100, 400)), xml[cut:]]
        entities = f'<!DOCTYPE a [<!ENTITY e0 "bomb">{ENTITIES}]>'.encode() + xml[:cut] + b"&e9;" + xml[cut:]
        members |= chance.choice(({}, {name: members["xl/workbook.xml"] if name == SHEET else b""}, {name: entities}))
        members |= chance.choice(({}, {name: swollen}))
        return zipped(members)

    def _with_words(self, chance, name, words, word):
        xml = damaged_words(chance, self._members[name].decode(), words, word)
        return zipped(self._members | {name: xml.encode(errors="replace")})
