"""Fetch, all at once, everything that a therapist reads about one patient."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

from game.clinic.assessments import GradedAssessment
from game.clinic.care._concerns import Concern, concerns_of
from game.clinic.care._guided_steps import StepResult, step_results
from game.clinic.care._home.news import HomeNews, home_news
from game.clinic.care.prescriptions import Prescription, Prescriptions
from game.clinic.care.questionnaires import Answer, Questionnaires
from game.clinic.patients import Patient
from game.clinic.people import _scale, _settings
from game.clinic.people.cards import Cards
from game.clinic.people.staff import Staff, Therapist
from game.clinic.results import Result
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Dossier:
    """Holds one patient's details, attempts, assessments and treatment. Every list has its oldest first."""

    patient: Patient
    results: Sequence[Result]
    assessments: Sequence[GradedAssessment]
    prescriptions: Sequence[tuple[datetime, Prescription]]
    answers: Sequence[Answer]
    decisions: Mapping[str, bool]  # whether each piece of advice was accepted
    card_issued_at: datetime | None
    pupil_distance_mm: float | None = None  # the scale that the patient is measured at now
    steps: Sequence[StepResult] = ()
    concerns: Sequence[Concern] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    therapist: Therapist | None = None  # None also if the patient's therapist has left
    _revision: int | None = field(default=None, compare=False, repr=False)  # of the record, when it was read
    home: HomeNews = field(default_factory=HomeNews)

    @classmethod
    def of(cls, records: Records, patient: Patient) -> Self:
        """Read a patient's dossier from the records, including their details as they are stored now."""
        return cls._read(records, patient, None)

    @classmethod
    def _read(cls, records: Records, patient: Patient, earlier: "Dossier | None") -> Self:
        """Read a dossier, and take its attempts from an `earlier` one if the record has not changed since.

        The attempts are nearly all of a long record, and every page of the console reads the record again.
        """
        with records._as_one() as records, records.transaction() as database:
            patient = records.patient_with_id(patient.id)
            revision = records._revision(patient.id)
            current = earlier if earlier and (earlier.patient, earlier._revision) == (patient, revision) else None
            rows = database.execute(schema.decisions.select().filter_by(patient_id=patient.id))
            decisions = {row.advice: row.accepted for row in rows}
            return cls(
                patient,
                current.results if current else records.results(patient.code),
                records.assessments(patient.code),
                Prescriptions(records).history(patient.code),
                Questionnaires(records).answers(patient.code),
                decisions,
                Cards(records).issued_at(patient.code),
                _scale.pupil_distance_mm(records, patient.id),
                step_results(records, patient.id),
                concerns_of(records, patient.id),
                _settings.settings_of(records, patient.id),
                next((member for member in Staff(records).everyone() if member.id == patient.therapist_id), None),
                revision,
                home_news(records, patient.id),
            )

    @property
    def prescription(self) -> Prescription:
        """Return the latest prescription, or an empty one if nothing was ever prescribed."""
        return self.prescriptions[-1][1] if self.prescriptions else Prescription()

    def _in_place(self, at_home: bool) -> Self:
        """Return the dossier with only the attempts and assessments of the home, or else only those of the clinic.

        The two places have different cameras, so a measure of one is never compared with a measure of the other.
        """
        return replace(
            self,
            results=[result for result in self.results if result.at_home == at_home],
            assessments=[assessment for assessment in self.assessments if assessment.at_home == at_home],
        )


def decide(records: Records, patient: Patient, advice: str, accepted: bool) -> None:
    """Store whether the therapist accepted or dismissed the advice whose key is `advice`."""
    with records.transaction() as database:
        database.execute(schema.decisions.delete().filter_by(patient_id=patient.id, advice=advice))
        database.execute(schema.decisions.insert().values(patient_id=patient.id, advice=advice, accepted=accepted))
        records.note(database, Action.CHANGED, Subject.ADVICE, patient.id)
