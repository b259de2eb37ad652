"""Send a simulated year of daily practice from a home, and receive it at the clinic."""

import random
import time
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import timedelta

from biomech.sides import Sides
from game.clinic.calendar import now, stored_time
from game.clinic.care._guided_steps import Outcome, StepResult
from game.clinic.care._prescribing.phase_templates import PHASE_TEMPLATES
from game.clinic.care.prescriptions import Item, Prescription, Prescriptions
from game.clinic.exchange._home.issuing import issue
from game.clinic.exchange._home.opening import open_programme
from game.clinic.exchange._home.receiving import receive
from game.clinic.exchange._home.sending import send
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.results import Repetition, Result
from game.clinic.storage import row_batches, schema
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import BUILT_IN
from game.play import headless
from game.play.attempt import Attempt
from game.play.rehearsal import model_player
from game.research.benchmarks._simulated_records import Story, simulated_dossier
from game.research.benchmarks.large_clinic import _empty_records, scratch_records

DAYS = 365
# Every value of every repetition gets noise of its own, with these standard deviations. Noise does not compress, and
# a real face's muscles vary together, so this errs towards a large file.
_SCATTER_MM = 0.7
_SCATTER_OF_STRAIN = 0.02
_SCATTER_OF_ACTIVATION = 0.04


def home_figures(url: str = "", days: int = DAYS) -> dict[str, float]:
    """Return the size of the file, and the time to write and to receive it.

    The clinic's records are in a file, or else in the empty database at `url`.
    """
    with _empty_records(url) as clinic, scratch_records() as home:
        patient = Patient("P1", affected_side=AffectedSide.RIGHT, phase=Phase.RECOVERING)
        prescription = PHASE_TEMPLATES[Phase.RECOVERING].programme(patient.affected_side, BUILT_IN)
        _send_home(clinic, home, patient, prescription, days)
        _store(home, [*_practice(patient, prescription, days)])
        path = home.folder / "results"
        started = time.perf_counter()
        send(home, path)
        written = time.perf_counter()
        added = receive(clinic, path).added
        received = time.perf_counter()
        return {
            "home_attempts": added.attempts,
            "home_repetitions": sum(result.score for result in clinic.results(patient.code)),
            "home_file_mb": path.stat().st_size / 1e6,
            "home_send_s": written - started,
            "home_receive_s": received - written,
        }


def _send_home(clinic: Records, home: Records, patient: Patient, prescription: Prescription, days: int) -> None:
    """Open the patient's programme at home, on a link that is older than the simulated practice."""
    clinic.add_patient(patient)
    Prescriptions(clinic).save(patient.code, prescription)
    issue(clinic, patient, clinic.folder / "programme")
    with clinic.transaction() as database:
        database.execute(schema.home_links.update().values(created_at=stored_time(now() - timedelta(days + 1))))
    issued = issue(clinic, patient, clinic.folder / "programme")
    open_programme(home, issued.path, issued.passcode)


def _practice(patient: Patient, prescription: Prescription, days: int) -> Iterator[RowBatch]:
    """Yield every round of every day, and a self-assessment each week."""
    chance = random.Random(0)
    played = [_played(item) for item in prescription.items]
    for days_ago in range(days, 0, -1):
        for round_number in range(prescription.dose.rounds_per_day):
            at = now() + timedelta(-days_ago, hours=4 * round_number + chance.random())
            for step in prescription.steps:
                yield StepResult(step.kind, Outcome.DONE, 60 * step.minutes + chance.random(), at).rows(patient.id)
            for result in played:
                at += timedelta(minutes=2 + chance.random())
                again = replace(_again(result, chance), started_at=at, ended_at=at + timedelta(minutes=chance.random()))
                yield row_batches.of_result(again, patient.id)
    for assessment in simulated_dossier(patient, Story(days, kept=0, assessed_every=7), chance).assessments:
        yield row_batches.of_assessment(assessment, patient.id, "")


def _played(item: Item) -> Result:
    player = model_player()
    attempt = Attempt(item.kind(item.parameters, player.reach(item.exercise)), player.source)
    headless.play(player, attempt)
    return replace(attempt.result(), simulated=False, source="camera", item=item.id)


def _again(result: Result, chance: random.Random) -> Result:
    """Return the attempt as it might go another time."""

    def near(values: Sides[float], scatter: float) -> Sides[float]:
        return Sides(*(chance.gauss(value, scatter) for value in values.both))

    def muscles(pairs: Mapping[str, Sides[float]] | None, scatter: float, least: float) -> dict[str, Sides[float]]:
        scattered = {name: near(pair, scatter).both for name, pair in (pairs or {}).items()}
        return {name: Sides(*(round(max(share, least), 4) for share in both)) for name, both in scattered.items()}

    repetitions = tuple(
        Repetition(
            done.side,
            done.time_s + chance.random(),
            near(done.peak_mm, _SCATTER_MM),
            done.synkinesis_mm and near(done.synkinesis_mm, _SCATTER_MM),
            muscles(done.strains, _SCATTER_OF_STRAIN, least=-1.0),
            muscles(done.activations, _SCATTER_OF_ACTIVATION, least=0.0),
        )
        for done in result.repetitions
    )
    frames = result.frames + chance.randrange(300)
    return replace(
        result,
        id=uuid.uuid4().hex,
        seed=chance.randrange(2**31),
        reach=Reach(result.reach.range_mm, Sides(chance.uniform(0.05, 0.2), chance.uniform(0.05, 0.2))),
        played_s=frames / 30,
        frames=frames,
        tracked_frames=frames - chance.randrange(30),
        misses=chance.randrange(3),
        peak_mm=result.peak_mm and near(result.peak_mm, _SCATTER_MM),
        repetitions=repetitions,
    )


def _store(home: Records, batches: list[RowBatch]) -> None:
    with home.transaction() as database:
        for table in (schema.attempts, schema.repetitions, schema.guided_steps, schema.assessments):
            if rows := [row for batch in batches for row in batch.tables.get(table.name, ())]:
                database.execute(table.insert(), rows)
