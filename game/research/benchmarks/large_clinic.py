"""Time the console in a large simulated clinic, from a key or a click until the page has been laid out."""

import gc
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import sqlalchemy as sa

from engine.host import Host
from game.app import App
from game.clinic.calendar import now
from game.clinic.care.progress import Measure
from game.clinic.patients import Patient
from game.clinic.people.register import import_patients
from game.clinic.results import Result
from game.clinic.storage import schema
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.play import headless
from game.play.attempt import Attempt
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.research.benchmarks.timing import times_ms
from game.screens.console.progress import ProgressPage
from game.screens.navigation.console import Desk
from game.screens.parts.form import Form

PATIENTS = 2000
ATTEMPTS_EACH = 100
RUNS = 5


@contextmanager
def scratch_records(url: str = "") -> Iterator[Records]:
    """Yield records in a temporary folder. They use the database at `url`, if one is given."""
    with tempfile.TemporaryDirectory() as folder:
        Machine(url).save(Path(folder))
        yield Records(Path(folder))


def records_figures() -> dict[str, float]:
    """Return the slowest times, in milliseconds, to list the patients, to search them, and to chart one's progress."""
    with scratch_records() as records:
        patients = _fill(records)
        with closing(Visit(records)) as visit, closing(Host(offscreen=True)) as host:
            app = App(host, visit)
            desk = Desk(app, None, host.stop)

            def finish() -> None:
                """Wait until the page has finished its background work."""
                while isinstance(app.screen, Form) and app.screen.busy:
                    visit.flush().result()
                    app.screen.update(0)

            def list_patients(_run: int) -> None:
                desk.list_patients()
                finish()

            def chart(patient: Patient) -> None:
                desk.open(patient, ProgressPage)
                finish()
                if control := app.controls.named(f"measure={Measure.PLAYED.name.lower()}"):
                    control.action()

            list_patients(0)  # loads the fonts
            gc.freeze()  # as `App.run` does
            listing_ms = times_ms(list_patients, range(RUNS))
            search_ms = times_ms(lambda key: host.base.messenger.send("typed", [key]), "simulated 123")
            chart_ms = times_ms(chart, patients[:: PATIENTS // RUNS])
    return {"patient_list_ms": max(listing_ms), "patient_search_ms": max(search_ms), "progress_chart_ms": max(chart_ms)}


def demo_result() -> Result:
    """Play an attempt with the demo face, and return its result marked as a camera's, for a scratch database."""
    player = model_player()
    kind = LEVELS[0]
    attempt = Attempt(kind(kind.configure(), player.reach(kind.exercise)), player.source)
    headless.play(player, attempt)
    return replace(attempt.result(), simulated=False, source="camera")


def _fill(records: Records) -> list[Patient]:
    """Fill the records with simulated patients and their attempts, and return the patients.

    The first patient's attempts are stored as in play, and then copied to the others.
    """
    patients = [Patient(f"P{number:04}", f"Simulated patient {number}") for number in range(PATIENTS)]
    import_patients(records, dict(enumerate(patients)))
    result = demo_result()
    for day in range(ATTEMPTS_EACH):
        records.save(replace(result, id=f"{day:03}", patient=patients[0].code, started_at=now() - timedelta(day)))
    others = schema.patients.c
    with records.transaction() as database:
        for table, key in ((schema.attempts, "id"), (schema.repetitions, "attempt_id")):
            own = {key: table.c[key] + others.code, "patient_id": others.id}
            rows = sa.select(*(own.get(column.name, column) for column in table.c))
            rows = rows.select_from(table.join(schema.patients, others.id != patients[0].id))
            database.execute(table.insert().from_select(table.c.keys(), rows))
    return patients
