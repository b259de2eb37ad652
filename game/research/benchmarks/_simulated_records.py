"""Simulate patients' records, with a known course and the noise that the charts' bands assume, or more."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache

from biomech.assessment.findings import STANDARD_MOVEMENTS, Assessment, Finding
from biomech.head.simulation import simulated_shape
from biomech.measures.movement import Exercise, Movement
from biomech.measures.static import Figure, StaticMeasures
from biomech.sides import Sides
from engine.sources.simulated import HEALTHY_MM
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import start_of_today, stored_time
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import Dose, Item, Prescription
from game.clinic.care.progress import visit_noise_mm
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.results import Repetition, Result, Status
from game.clinic.storage import row_batches, schema
from game.clinic.storage.records import Records
from game.levels import level_named
from game.levels.rules.reach import Reach

GAMES = ("smile-bubbles", "kiss-bubbles", "brow-bubbles")
IN_GAMES = 0.75  # games ask for this share of the full movement
WEEKDAYS = {2: (0, 3), 3: (0, 2, 4), 5: (0, 1, 2, 3, 4), 7: tuple(range(7))}  # by the days a week
SHARED = 0.5  # of a day's variance, what all of its movements have in common, as when a patient is tired


@dataclass(frozen=True)
class Story:
    """Says what truly happens to a simulated patient, whose right side is affected. Functions take the days ago."""

    days: int = 84
    days_per_week: int = 3
    kept: float = 0.9  # the chance that a prescribed day is practised
    stopped_days_ago: int = 0
    assessed_every: int = 28
    assessed_days_ago: int = 7
    share: Callable[[int], float] = lambda _days_ago: 0.6  # of a healthy side's movement
    synkinesis_mm: Callable[[int], float] = lambda _days_ago: 1.0
    noise: float = 1.0  # as a multiple of healthy people's
    repetitions: int = 6
    home_days: int = 0  # for so many days the games have been played at home, with a self-assessment each week
    home_camera: float = 1.0  # what the home's camera reads of a millimetre
    unseen_days: int = 0  # the clinic's assessments are this much older still


def simulated_dossier(patient: Patient, story: Story, chance: random.Random) -> Dossier:
    """Return the record that a story leaves by this morning, before anybody has practised today."""
    patient = replace(patient, affected_side=AffectedSide.RIGHT, phase=Phase.RECOVERING)
    began = start_of_today() - timedelta(story.days)
    items = tuple(_item(name).model_copy(update={"tuned_at": began}) for name in GAMES)
    prescription = Prescription(items=items, dose=Dose(days_per_week=story.days_per_week))
    weekday = chance.randrange(7)
    results = []
    for days_ago in range(story.days, story.stopped_days_ago, -1):
        if (weekday - days_ago) % 7 in WEEKDAYS[story.days_per_week] and chance.random() < story.kept:
            visit = _Visit(patient, story, days_ago, chance, at_home=days_ago <= story.home_days)
            results += [visit.attempt(item, turn) for turn, item in enumerate(items)]
    visits = reversed(range(story.assessed_days_ago + story.unseen_days, story.days + 1, story.assessed_every))
    assessments = [_Visit(patient, story, days_ago, chance).assessment() for days_ago in visits]
    weekly = range(story.home_days, story.stopped_days_ago, -7)
    assessments += [_Visit(patient, story, days_ago, chance, at_home=True).assessment() for days_ago in weekly]
    assessments.sort(key=lambda assessment: assessment.taken_at)
    return Dossier(patient, results, assessments, [(began, prescription)], (), {}, None)


def store(records: Records, dossier: Dossier) -> None:
    """Store a simulated record, through the same rows as play does."""
    patient = dossier.patient
    versions = [
        {"version": version, "written_at": stored_time(at), "content": prescription.model_dump(mode="json")}
        for version, (at, prescription) in enumerate(dossier.prescriptions, 1)
    ]
    batches = [row_batches.of_result(result, patient.id) for result in dossier.results]
    batches += [row_batches.of_assessment(taken, patient.id, records.actor) for taken in dossier.assessments]
    with records._as_one() as records, records.transaction() as database:
        records.add_patient(patient)
        database.execute(schema.prescriptions.insert().values(patient_id=patient.id), versions)
        for table in (schema.attempts, schema.repetitions, schema.assessments):
            if rows := [row for batch in batches for row in batch.tables.get(table.name, ())]:
                database.execute(table.insert(), rows)


class _Visit:
    """Measures a simulated patient on one day."""

    def __init__(
        self, patient: Patient, story: Story, days_ago: int, chance: random.Random, at_home: bool = False
    ) -> None:
        self._at_home = at_home
        self._camera = story.home_camera if at_home else 1.0
        self._patient = patient
        self._story = story
        self._chance = chance
        self._at = start_of_today() + timedelta(-days_ago, hours=10)
        self._share = story.share(days_ago)
        self._synkinesis_mm = story.synkinesis_mm(days_ago)
        self._form = chance.gauss(0, 1)

    def attempt(self, item: Item, turn: int) -> Result:
        full_mm = IN_GAMES * HEALTHY_MM[item.kind.exercise].left
        peak_mm = Sides(self._measured(full_mm), self._measured(self._share * full_mm))
        synkinesis_mm = Sides(0.3, self._measured(self._synkinesis_mm))
        repetitions = tuple(
            Repetition(None, 4.0 * number, self._wavering(peak_mm), self._wavering(synkinesis_mm))
            for number in range(1, self._story.repetitions + 1)
        )
        return Result(
            id=self._new_id(),
            level=item.level,
            source="camera",
            simulated=False,
            started_at=self._at + timedelta(minutes=2 * turn),
            status=Status.WON,
            parameters=item.values,
            seed=0,
            reach=Reach(Sides(full_mm, self._share * full_mm), Sides(0.1, 0.1)),
            played_s=30.0,
            frames=900,
            tracked_frames=900,
            side_scores=None,
            peak_mm=peak_mm,
            repetitions=repetitions,
            patient=self._patient.code,
            item=item.id,
            misses=1,
            at_home=self._at_home,
        )

    def assessment(self) -> GradedAssessment:
        measured = Assessment(_rest(), {exercise: self._finding(exercise) for exercise in STANDARD_MOVEMENTS})
        graded = GradedAssessment.of(measured, AffectedSide.RIGHT, "camera")
        return replace(graded, patient=self._patient.code, taken_at=self._at, id=self._new_id(), at_home=self._at_home)

    def _finding(self, exercise: Exercise) -> Finding:
        """Measure one movement. The lids' gap is taken as so narrow that the eye always closes."""
        full_mm = HEALTHY_MM[exercise].left
        return Finding(
            excursion_mm=Sides(self._measured(full_mm), self._measured(self._share * full_mm)),
            noise_mm=Sides(0.3, 0.3),
            full_mm=Sides(1.0, 1.0),
            synkinesis_mm=Sides(0.3, self._measured(self._synkinesis_mm)),
            peak_speed_mm_s=Sides(20.0, 12.0),
            onset_lag_s=0.1,
            smoothness=Sides(None, None),
        )

    def _measured(self, true_mm: float) -> float:
        error = SHARED**0.5 * self._form + (1 - SHARED) ** 0.5 * self._chance.gauss(0, 1)
        return self._camera * max(true_mm + error * self._story.noise * visit_noise_mm(true_mm, 0.0), 0.0)

    def _wavering(self, day_mm: Sides[float]) -> Sides[float]:
        """Return one repetition's values, which differ by a tenth from the day's."""
        return Sides(*(value_mm * self._chance.gauss(1, 0.1) for value_mm in day_mm.both))

    def _new_id(self) -> str:
        return f"{self._chance.getrandbits(128):032x}"


@cache
def _item(level: str) -> Item:
    kind = level_named(level)
    return Item.of(kind, kind.configure())


@cache
def _rest() -> StaticMeasures:
    return Figure(simulated_shape(Movement())).measures()
