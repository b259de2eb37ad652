"""Finding, editing and importing patients."""

from collections.abc import Mapping, Sequence

from assets.text import _
from biomech.errors import InputError
from game.clinic.patients import Patient, folded
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records, patient_of


class Directory:
    """Everyone, ready to be searched at each key press."""

    def __init__(self, patients: Sequence[Patient]) -> None:
        self._entries = [(folded(f"{each.code} {each.name or ''} {each.birth_date or ''}"), each) for each in patients]

    def search(self, text: str, archived: bool = False) -> list[Patient]:
        """Those whose code, name and birth date hold every word, whatever the case and the accents."""
        words = folded(text).split()
        return [
            each for known, each in self._entries if each.archived == archived and all(map(known.__contains__, words))
        ]


def edit_patient(records: Records, before: Patient, after: Patient) -> Patient:
    """Only what differs is written, so that a colleague's change to another field stays."""
    changes = {name: value for name, value in vars(after.checked()).items() if value != getattr(before, name)}
    changes.pop("id", None)
    with records.transaction() as database:
        if "code" in changes and database.execute(schema.patients.select().filter_by(code=changes["code"])).first():
            raise InputError(_("There is already a patient {code}. Choose another code.").format(code=changes["code"]))
        if changes:
            database.execute(schema.patients.update().filter_by(id=before.id).values(changes))
            records.note(database, Action.CHANGED, Subject.RECORD, before.id)
    return records.patient_with_id(before.id)


def import_patients(records: Records, by_row: Mapping[int, Patient]) -> int:
    """All or nothing. A patient who is there already is left as they are. Returns how many were added."""
    with records.transaction() as database:
        known = {row["code"]: patient_of(row) for row in database.execute(schema.patients.select()).mappings()}
        new = []
        for row, patient in by_row.items():
            if (other := known.setdefault(patient.code, patient)) is patient:
                new.append(patient)
            elif not _same_person(patient, other):
                message = _(
                    "Row {row}: the code {code} already belongs to someone with another name, birth date or side. "
                    "Correct the row or the record."
                )
                raise InputError(message.format(row=row, code=patient.code))
        for patient in new:
            database.execute(schema.patients.insert(), vars(patient))
            records.note(database, Action.ADDED, Subject.RECORD, patient.id)
    return len(new)


def _same_person(one: Patient, other: Patient) -> bool:
    def facts(patient: Patient) -> tuple[object, ...]:
        return sorted(folded(patient.name or "").replace(",", " ").split()), patient.birth_date, patient.affected_side

    return all(
        not (first and second) or first == second for first, second in zip(facts(one), facts(other), strict=True)
    )
