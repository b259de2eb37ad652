"""Decide which of a backup's patients are patients here, which are new, and which must stay out."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.exchange._merging.outcome import Outcome
from game.clinic.exchange._merging.reading import Backup, Row, rows_of
from game.clinic.patients import SIDE_NAMES, Patient, normal_code
from game.clinic.people._joins import STORED, Joins
from game.clinic.people.register import _same_person
from game.clinic.storage import backup_format, schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import patient_of

_ERASURES = schema.audit.select().filter_by(action=Action.ERASED).where(schema.audit.c.patient_id.is_not(None))


class Erasures:
    """Tells from one computer's audit trail when something of a person's was last erased, withdrawn or revoked."""

    def __init__(self, entries: Iterable[Row], joins: Joins) -> None:
        self._joins = joins
        in_order = sorted(entries, key=lambda entry: entry["at"])
        self._latest = {(joins.person(entry["patient_id"]), entry["subject"]): entry["at"] for entry in in_order}

    def include(self, patient: Patient) -> bool:
        """Say whether a patient's whole record was ever erased."""
        return (self._joins.person(patient.id), Subject.RECORD) in self._latest

    def since(self, moment: datetime, patient_id: str, *subjects: Subject) -> bool:
        """Say whether any of these was erased at the stored time `moment`, or later."""
        times = [self._latest.get((self._joins.person(patient_id), subject)) for subject in subjects]
        return any(at >= moment for at in times if at)


class People:
    """Pairs a backup's patients with those here, one to one."""

    def __init__(self, backup: Backup, here: sa.Connection, same: Collection[str], outcome: Outcome) -> None:
        """Pair the patients, and list them in `outcome`. The codes in `same` need no evidence.

        Raises InputError, which names every code that may be two people's.
        """
        self._ids: dict[str, str] = {}  # here, by the id in the backup
        self.joins = Joins(row["value"] for row in (*rows_of(here, STORED), *backup.rows(STORED)))
        ours = [patient_of(row) for row in here.execute(schema.patients.select().order_by("code")).mappings()]
        theirs = _patients_in(backup)
        self.codes = {patient.id: patient.code for patient in ours}  # by the id here, and soon with the new patients'
        erased_here = rows_of(here, _ERASURES)
        erased_there = backup.rows(_ERASURES)
        strangers = self._recognise(theirs, ours, outcome)
        gone = Erasures(erased_here, self.joins)
        outcome.erased_here = [patient.code for patient in strangers if gone.include(patient)]
        arriving = [patient for patient in strangers if not gone.include(patient)]
        self._place(arriving, ours, _stated(same, theirs, backup), outcome)
        self.erased_here = Erasures(erased_here, self.joins)
        self.erased_there = Erasures(erased_there, self.joins)
        paired = self.paired
        absent = [patient for patient in ours if patient.id not in paired]
        outcome.erased_there = [patient.code for patient in absent if self.erased_there.include(patient)]
        named_here = (*(entry["patient_id"] for entry in erased_here), *self.codes)
        self._named = {self.joins.person(patient_id): patient_id for patient_id in named_here}

    @property
    def paired(self) -> set[str]:
        """Return the ids here of the backup's patients who come along."""
        return set(self._ids.values())

    def id_here(self, their_id: str) -> str | None:
        """Return the id here of one of the backup's patients, or None if they stay out."""
        return self._ids.get(their_id)

    def id_in_trail(self, their_id: str) -> str:
        """Return the id by which the audit trail here knows a person, even one who has been erased on either side."""
        return self.id_here(their_id) or self._named.get(self.joins.person(their_id), their_id)

    def _recognise(self, theirs: list[Patient], ours: list[Patient], outcome: Outcome) -> list[Patient]:
        """Pair those who have one id, or ids that an earlier merge has joined. Return the backup's other patients."""
        self._ids = {patient.id: patient.id for patient in theirs if patient.id in self.codes}
        free = {self.joins.person(patient.id): patient.id for patient in ours if patient.id not in self._ids}
        for patient in theirs:
            if patient.id not in self._ids and (own_id := free.pop(self.joins.person(patient.id), None)):
                self._ids[patient.id] = own_id
        outcome.known = sorted(self.codes[own_id] for own_id in self._ids.values())
        return [patient for patient in theirs if patient.id not in self._ids]

    def _place(self, arriving: list[Patient], ours: list[Patient], same: set[str], outcome: Outcome) -> None:
        """Add those whose code is free here, and join the others to the code's owner. Raises InputError."""
        by_code = {patient.code: patient for patient in ours}
        taken = self.paired
        clashes = []
        for patient in arriving:
            own = by_code.get(patient.code)
            if own is None:
                self._ids[patient.id] = patient.id
                self.codes[patient.id] = patient.code
                outcome.new.append(patient.code)
            elif clash := _clash(own, patient, own.id in taken, patient.code in same):
                clashes.append(clash)
            else:
                self._ids[patient.id] = own.id
                self.joins.add(own.id, patient.id)
                outcome.joined.append(patient.code)
        if clashes:
            raise InputError("\n".join([*clashes, _("Nothing was changed.")]))


def _patients_in(backup: Backup) -> list[Patient]:
    rows: list[Any] = backup.rows(schema.patients.select().order_by("code"))
    try:
        return [patient_of(row) for row in rows]
    except ValueError:  # a side or a phase that there is none of
        raise backup_format._not_whole(backup.path) from None


def _stated(same: Collection[str], theirs: list[Patient], backup: Backup) -> set[str]:
    """Return the codes that are stated to be one person's. Raises InputError for one that the backup lacks."""
    codes = set(map(normal_code, same))
    if unknown := sorted(codes - {patient.code for patient in theirs}):
        raise InputError(_("--same: {path} has no patient {code}.").format(path=backup.path, code=unknown[0]))
    return codes


def _clash(own: Patient, other: Patient, taken: bool, stated: bool) -> str | None:
    """Say why two records with one code cannot be joined, and how to settle it. Return None if they are one person's.

    `taken` says that the backup has the patient here under another code.
    """
    rename = _("To keep them apart, run `mimique patients edit {code} --new-code NEW` here, and merge again.")
    if taken or not _same_person(own, other):
        reason = _("{code} is the code of two different people: {ours} here, and {theirs} in the backup.")
        mistyped = _("If a detail is only mistyped, correct it first.")
        remedy = rename if taken else f"{rename} {mistyped}"
    elif stated or all(patient.name and patient.birth_date for patient in (own, other)):
        return None
    else:
        reason = _("{code} may be the code of two people: {ours} here, and {theirs} in the backup.")
        joining = _("If they are one, give both records a name and a birth date, or add --same {code}.")
        remedy = f"{joining} {rename}"
    return f"{reason} {remedy}".format(code=own.code, ours=_described(own), theirs=_described(other))


def _described(patient: Patient) -> str:
    side = patient.affected_side and _(SIDE_NAMES[patient.affected_side])
    facts = (patient.name or _("no name"), patient.birth_date or _("no birth date"), side)
    return " · ".join(str(fact) for fact in facts if fact)
