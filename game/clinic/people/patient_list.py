"""Import patients from a clinic's list. Every row is judged first, and one that is unclear stops the whole import."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

from assets.text import _
from biomech.errors import InputError
from biomech.formats._excerpts import excerpt
from game.clinic.patients import LONGEST_NOTES, AffectedSide, Patient, Phase, folded
from game.clinic.people._list_preview import ListPreview, ListRow, Verdict
from game.clinic.people.register import _same_person
from game.clinic.people.spreadsheets import Table, tables_in
from game.clinic.people.typed_dates import Order, _reads_both_ways, orders_shown_by, parse_date
from game.clinic.storage.records import Records

T = TypeVar("T")

# The headings that each field may have, spelt as `_key` returns them.
# Where a list has two headings for the code or the name, the earlier one here is taken.
HEADINGS = {
    "code": "code ipp mrn nip identifiant identifier id numerodossier ndossier nodossier dossier recordnumber "
    "medicalrecordnumber hospitalnumber reference ref numero number no n",
    "name": "fullname nomcomplet nomprenom nomprenoms prenomnom nomprenomusuel name nom identite patient",
    "first_name": "firstname givenname givennames forename forenames prenom prenoms",
    "last_name": "lastname familyname surname nomfamille nomusage",
    "birth_date": "birthdate datebirth dob born birthday birth datenaissance datenaiss naissance ddn ne nee",
    "affected_side": "affectedside sideaffected side palsyside sidepalsy laterality coteatteint coteaffecte "
    "coteparalyse cotetouche coteparalysie cote lateralite",
    "onset": "onset onsetdate dateonset debut datedebut debutparalysie dateapparition apparition survenue",
    "phase": "phase stage stade",
    "language": "language langue lang",
    "notes": "notes note comments comment remarks commentaires commentaire remarques remarque observations",
}
FILLERS = {"of", "the", "de", "du", "d", "la", "le", "et", "and", "s", "patient", "patiente"}
SIDES = {
    AffectedSide.LEFT: "left l lt gauche g leftside cotegauche",
    AffectedSide.RIGHT: "right r rt droit droite d rightside cotedroit",
    AffectedSide.BOTH: "both b bilateral bilaterale lesdeux deux bothsides lesdeuxcotes",
}
PHASES = {
    Phase.FLACCID: "flaccid flasque",
    Phase.RECOVERING: "recovering recovery recuperation enrecuperation",
    Phase.SYNKINETIC: "synkinetic synkinesis syncinetique syncinesie syncinesies",
}
LANGUAGE_WORDS = {"en": "en eng english anglais engb enus", "fr": "fr fra fre french francais frfr frca"}
UNKNOWN = ("", "na", "null", "none", "nan", "unknown", "inconnu", "inconnue", "nc")
HEADER_WITHIN = 50  # the header is looked for in this many rows
_LONGEST_HEADING = 200
_LONGEST_CELL = 2 * LONGEST_NOTES  # an accent may be a character of its own


def import_list(records: Records, path: Path, order: Order | None = None, encoding: str | None = None) -> str:
    """Import the patients of a CSV or xlsx file, and return a text that says what was done, assumed and left out."""
    try:
        preview = _preview_list(records, path, order, encoding)
        added = preview.store(records)
    except InputError as error:
        raise InputError(_("{reason} Nothing was imported.").format(reason=error)) from error.__cause__
    return " ".join([preview.summary(added), *preview.remarks()])


def _preview_list(records: Records, path: Path, order: Order | None = None, encoding: str | None = None) -> ListPreview:
    """Judge every row of a list, and store nothing. Raises InputError only if the file as a whole cannot be read."""
    table, start, columns = _header(tables_in(path, encoding))
    if table.fault:
        raise InputError(table.fault)
    header = table.rows[start]
    rows = {number: cells for number, cells in table.rows.items() if number > start and not _aside(cells, header)}
    dated = [index for name, index in columns.items() if name in ("birth_date", "onset")]
    dates = [cells[index] for cells in (header, *rows.values()) for index in dated if index < len(cells)]
    if not order and len(shown := orders_shown_by(dates)) == 1:
        order = next(iter(shown))
    owners: dict[str, tuple[Patient, int | None]] = {patient.code: (patient, None) for patient in records.patients()}
    judged = []
    for number, cells in rows.items():
        values = {name: cells[index] for name, index in columns.items() if index < len(cells)}
        try:
            if any(cells[len(header) :]):
                raise InputError(
                    _("It has more cells than the header. A cell that holds the separator needs quotation marks.")
                )
            patient = _patient(values, order)
            verdict = _verdict(patient, *owners.setdefault(patient.code, (patient, number)))
            judged.append(ListRow(number, patient.code, verdict, patient))
        except InputError as error:
            judged.append(ListRow(number, excerpt(values.get("code", "")), Verdict.WRONG, fault=error))
    return ListPreview(
        tuple(judged),
        headings={name: excerpt(header[index], _LONGEST_HEADING) for name, index in columns.items()},
        ignored=tuple(
            excerpt(cell, _LONGEST_HEADING)
            for index, cell in enumerate(header)
            if cell and index not in columns.values()
        ),
        sample_date=_sample_date(dates, order),
        order=order,
        order_matters=any(map(_reads_both_ways, dates)),
        assumed_encoding=table.assumed_encoding,
    )


def _verdict(patient: Patient, owner: Patient, row: int | None) -> Verdict:
    """Say whether a patient is new or known. Raises InputError if their code is somebody else's.

    `owner` is the first to have the code: in that `row` of the list, or in the records if it is None.
    """
    if _same_person(patient, owner):
        return Verdict.NEW if patient is owner else Verdict.KNOWN
    if row:
        message = _("The code {code} already belongs to row {row}, which has another name, birth date or side.")
    else:
        message = _("The code {code} already belongs to a patient with another name, birth date or side.")
    raise InputError(message.format(code=patient.code, row=row))


def _sample_date(texts: Sequence[str], order: Order | None) -> tuple[str, date] | None:
    """Return one of the texts with the date that it is read as. One that reads both ways shows the most."""
    for text in chain(filter(_reads_both_ways, texts), texts):
        with suppress(InputError):
            return text, parse_date(text, order)
    return None


def _header(tables: Sequence[Table]) -> tuple[Table, int, dict[str, int]]:
    """Find the header: the row that names a code column and the most known fields. The longer row wins a tie.

    Return its table, its row number and the index of each field's column.
    """
    candidates = [
        (table, number, _columns(cells))
        for table in tables
        for number, cells in islice(table.rows.items(), HEADER_WITHIN)
    ]
    candidates = [(table, number, columns) for table, number, columns in candidates if "code" in columns]
    if not candidates:
        raise InputError(
            _("No header row was found. It needs a column “Code”, and may have Name, Birth date and Affected side.")
        )

    def _rank(candidate: tuple[Table, int, dict[str, int]]) -> tuple[int, int]:
        table, number, columns = candidate
        return len(columns), len(table.rows[number])

    best_table, best_number, best_columns = max(candidates, key=_rank)
    if len(best_columns) > 1 and any(
        table is not best_table and columns == best_columns for table, _number, columns in candidates
    ):
        raise InputError(_("Several sheets hold a list. Import them one at a time."))
    header = best_table.rows[best_number]
    keys = [_key(cell) for cell in header]
    for index in best_columns.values():
        if keys.count(keys[index]) > 1:
            message = _("Row {row}: two columns are called “{name}”.")
            raise InputError(message.format(row=best_number, name=excerpt(header[index])))
    return best_table, best_number, best_columns


def _columns(cells: Sequence[str]) -> dict[str, int]:
    """Return the column index of each field that the row names."""
    keys = [_key(cell) for cell in cells]
    found = {name: [keys.index(key) for key in known.split() if key in keys] for name, known in HEADINGS.items()}
    return {name: indices[0] for name, indices in found.items() if indices}


def _key(heading: str) -> str:
    """Reduce a heading to its letters, without case, accents, text in brackets or filler words.

    A heading that is all filler words, such as “Patient”, keeps them.
    """
    unbracketed = re.sub(r"\(.*?\)|\[.*?\]", "", folded(heading[:_LONGEST_HEADING]))
    words = re.findall("[a-z]+", unbracketed)
    without_fillers = "".join(word for word in words if word not in FILLERS)
    key = re.sub("^patients?(?=..)|(?<=..)patient$", "", without_fillers)
    return key or "".join(words)


def _aside(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Say whether a row is to be skipped, because it repeats the header, is a ruled line or gives a total."""
    first = next(filter(None, cells))
    return (
        cells == header
        or not re.search(r"[^\W_]", "".join(cells))
        or bool(re.match(r"(?i)tota(l|ux)\b(?![-_])", first))
    )


def _patient(values: Mapping[str, str], order: Order | None) -> Patient:
    """Make a checked patient from one row's texts, given by field. Raises InputError."""

    def day(name: str) -> date | None:
        text = values.get(name, "")
        return None if _plain(text) in UNKNOWN else parse_date(text, order)

    if long := next((text for text in values.values() if len(text) > _LONGEST_CELL), None):
        raise InputError(_("“{text}” is too long. Shorten it.").format(text=excerpt(long)))
    code = values.get("code", "")
    if not code:
        raise InputError(_("It has no code."))
    if re.fullmatch(r"\d[.,]\d+E\+\d+", code):
        message = _("A spreadsheet has rounded the code {code}. Format its column as text.")
        raise InputError(message.format(code=excerpt(code)))
    if " " in code and len(values) == 1 and code.count(" ") > 1:
        raise InputError(_("“{text}” does not look like a patient. Remove the row.").format(text=excerpt(code)))
    if values.get("name") and values.get("last_name"):
        full_name = values["name"]
    else:
        full_name = _joined(values.get("first_name", ""), values.get("last_name") or values.get("name", ""))
    return Patient(
        code,
        full_name,
        day("birth_date"),
        _one_of(SIDES, values.get("affected_side", "")),
        day("onset"),
        _one_of(PHASES, values.get("phase", "")),
        _one_of(LANGUAGE_WORDS, values.get("language", "")),
        values.get("notes"),
    ).checked()


def _joined(given: str, family: str) -> str:
    """Join the parts of a name. In Chinese, Japanese and Korean script the family name comes first."""
    east_asian = all(unicodedata.east_asian_width(letter) == "W" for letter in given + family)
    return f"{family} {given}" if east_asian else f"{given} {family}"


def _one_of(options: Mapping[T, str], text: str) -> T | None:
    """Return the option that the text names, or None if it is empty or means “unknown”. Raises InputError."""
    plain = _plain(text)
    found = next((option for option, words in options.items() if plain in words.split()), None)
    if found is None and plain not in UNKNOWN:
        message = _("“{text}” is none of: {names}.")
        raise InputError(message.format(text=excerpt(text), names=", ".join(map(str, options))))
    return found


def _plain(text: str) -> str:
    """Reduce a text to its letters and digits, without case or accents."""
    return re.sub(r"[\W_]", "", folded(text))
