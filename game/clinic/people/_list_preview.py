"""Hold what an import of a list would do, so that it can be shown first and then stored just as it was shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from assets.text import N_, _, ngettext
from biomech.errors import InputError
from biomech.formats._excerpts import excerpt
from game.clinic.patients import Patient
from game.clinic.people.register import import_patients
from game.clinic.people.typed_dates import Order, _in_words
from game.clinic.storage.records import Records

FIELD_NAMES = {
    "code": N_("Code"),
    "name": N_("Name"),
    "first_name": N_("First name"),
    "last_name": N_("Last name"),
    "birth_date": N_("Birth date"),
    "affected_side": N_("Affected side"),
    "onset": N_("Onset"),
    "phase": N_("Phase"),
    "language": N_("Language"),
    "notes": N_("Notes"),
}
_LONGEST_NAMES = 1000


class Verdict(StrEnum):
    """Says what an import does with a row."""

    WRONG = "wrong"
    NEW = "new"
    KNOWN = "known"  # the patient is in the records, or in an earlier row


@dataclass(frozen=True)
class ListRow:
    """Holds one row of a list. A wrong row has a `fault`, and any other a `patient`."""

    number: int  # as a spreadsheet or an editor shows it
    code: str
    verdict: Verdict
    patient: Patient | None = None
    fault: InputError | None = None


@dataclass(frozen=True)
class ListPreview:
    """Holds a list's rows, and how its columns and dates were understood."""

    rows: tuple[ListRow, ...]
    headings: Mapping[str, str]  # the heading that was taken for each field of FIELD_NAMES
    ignored: tuple[str, ...]  # the other headings
    sample_date: tuple[str, date] | None  # a date as it is typed and as it was read
    order: Order | None  # of day and month, as it was stated or as the dates show it
    order_matters: bool  # some date is in figures that could start with the day or with the month
    assumed_encoding: str | None

    def judged(self, verdict: Verdict) -> list[ListRow]:
        """List the rows that have this verdict."""
        return [row for row in self.rows if row.verdict is verdict]

    def remarks(self) -> list[str]:
        """Say in sentences how dates were read, which encoding was assumed, and which columns are left out."""
        remarks = []
        if self.sample_date:
            typed, day = self.sample_date
            remarks.append(_("“{text}” was read as {date}.").format(text=excerpt(typed), date=_in_words(day)))
        if self.assumed_encoding:
            remarks.append(_("The file was read as {name}. Check the accents.").format(name=self.assumed_encoding))
        if self.ignored:
            names = excerpt(", ".join(self.ignored), _LONGEST_NAMES)
            remarks.append(_("These columns were left out: {names}.").format(names=names))
        return remarks

    def store(self, records: Records) -> int:
        """Add the new patients, and return how many were added. If any row is wrong, this raises InputError."""
        if wrong := self.judged(Verdict.WRONG):
            first, *others = wrong
            message = _("Row {row}: {reason}").format(row=first.number, reason=first.fault)
            if others:
                more = ngettext("{count} more row is wrong.", "{count} more rows are wrong.", len(others))
                message = f"{message} {more.format(count=len(others))}"
            raise InputError(message) from first.fault
        return import_patients(records, {row.number: row.patient for row in self.judged(Verdict.NEW) if row.patient})

    def summary(self, added: int) -> str:
        """Say how many patients `store` added, and how many were there already."""
        return _("Patients added: {added}. Already there: {known}.").format(added=added, known=len(self.rows) - added)
