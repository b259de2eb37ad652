"""Everything that a therapist reads of one patient, fetched at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Self

from game.clinic.assessments import GradedAssessment
from game.clinic.care.prescriptions import Prescription, Prescriptions
from game.clinic.care.questionnaires import Answer, Questionnaires
from game.clinic.patients import Patient
from game.clinic.people import _scale
from game.clinic.people.cards import Cards
from game.clinic.results import Result
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Dossier:
    """Every list has its oldest first."""

    patient: Patient
    results: Sequence[Result]
    assessments: Sequence[GradedAssessment]
    prescriptions: Sequence[tuple[datetime, Prescription]]
    answers: Sequence[Answer]
    decisions: Mapping[str, bool]  # whether each piece of advice was accepted
    card_issued_at: datetime | None
    pupil_distance_mm: float | None = None  # the scale that the patient is measured at now

    @classmethod
    def of(cls, records: Records, patient: Patient) -> Self:
        patient = records.patient_with_id(patient.id)
        with records.transaction() as database:
            rows = database.execute(schema.decisions.select().filter_by(patient_id=patient.id))
            decisions = {row.advice: row.accepted for row in rows}
        return cls(
            patient,
            records.results(patient.code),
            records.assessments(patient.code),
            Prescriptions(records).history(patient.code),
            Questionnaires(records).answers(patient.code),
            decisions,
            Cards(records).issued_at(patient.code),
            _scale.pupil_distance_mm(records, patient.id),
        )

    @property
    def prescription(self) -> Prescription:
        return self.prescriptions[-1][1] if self.prescriptions else Prescription()


def decide(records: Records, patient: Patient, advice: str, accepted: bool) -> None:
    with records.transaction() as database:
        database.execute(schema.decisions.delete().filter_by(patient_id=patient.id, advice=advice))
        database.execute(schema.decisions.insert().values(patient_id=patient.id, advice=advice, accepted=accepted))
        records.note(database, Action.CHANGED, Subject.ADVICE, patient.id)
