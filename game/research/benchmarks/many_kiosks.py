"""Time twenty kiosks, each a process of its own, as they store simulated attempts in one database at once."""

import multiprocessing
import time
import uuid
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from threading import Barrier

import numpy as np

from assets.text import _
from biomech.errors import InputError
from game.clinic.patients import Patient
from game.clinic.people.erasure import erase
from game.clinic.results import Result
from game.clinic.storage import row_batches
from game.clinic.storage.background_writer import BackgroundWriter
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.records import Records
from game.research.benchmarks.large_clinic import demo_result, scratch_records
from game.research.benchmarks.timing import times_ms

KIOSKS = 20
ATTEMPTS_EACH = 10


def crowd_figures(url: str) -> dict[str, float]:
    """Let the kiosks write to the empty database at `url`, and return how much was stored and how fast.

    Each kiosk stores a repetition as soon as its last one has arrived, which is far faster than anyone plays.
    """
    with scratch_records(url) as records:
        if records.patients():
            raise InputError(_("The benchmark needs an empty database of its own."))
        patients = [Patient(f"P{number}") for number in range(KIOSKS)]
        for patient in patients:
            records.add_patient(patient)
        result = demo_result()
        context = multiprocessing.get_context("spawn")
        with context.Manager() as manager, ProcessPoolExecutor(KIOSKS, context) as pool:
            together = manager.Barrier(KIOSKS + 1)
            kiosks = [
                pool.submit(_kiosk, records.folder / patient.code, url, patient.id, result, together)
                for patient in patients
            ]
            together.wait(300)
            started = time.perf_counter()
            waits_ms = np.concatenate([kiosk.result() for kiosk in kiosks])
            seconds = time.perf_counter() - started
        stored = sum(attempt.score for patient in patients for attempt in records.results(patient.code))
        for patient in patients:
            erase(records, patient)
    return {
        "crowd_repetitions_sent": len(waits_ms),
        "crowd_repetitions_stored": stored,
        "crowd_repetitions_per_s": len(waits_ms) / seconds,
        "crowd_write_median_ms": float(np.median(waits_ms)),
        "crowd_write_p95_ms": float(np.quantile(waits_ms, 0.95)),
    }


def _kiosk(folder: Path, url: str, patient_id: str, result: Result, together: Barrier) -> list[float]:
    """Act as one kiosk: wait for the others, store attempts a repetition at a time, and return each write's ms."""
    Machine(url).save(folder)
    writer = BackgroundWriter(Records(folder))

    def store(so_far: Result) -> None:
        writer.post(row_batches.of_result(so_far, patient_id))
        writer.flush().result()

    attempts = [replace(result, id=uuid.uuid4().hex) for _attempt in range(ATTEMPTS_EACH)]
    steps = [
        replace(attempt, repetitions=attempt.repetitions[: count + 1])
        for attempt in attempts
        for count in range(attempt.score)
    ]
    together.wait()
    return times_ms(store, steps)
