"""Time the console in a large simulated clinic, from a key or a press until the page has been drawn."""

import gc
import math
import random
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from statistics import median

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from engine.host import Host
from engine.quality import suited_to
from game.app import App
from game.clinic.calendar import now
from game.clinic.care._caseload.cases import Caseload, check
from game.clinic.care._caseload.summaries import store_summaries, stored_summaries
from game.clinic.care.dossier import Dossier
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
from game.research.benchmarks._simulated_records import GAMES, Story, simulated_dossier, store
from game.research.benchmarks.timing import times_ms
from game.screens.console.progress import ProgressPage
from game.screens.navigation.console import Desk
from game.screens.parts.form import Form

PATIENTS = 2000
ATTEMPTS_EACH = 100
RUNS = 5
_ORIGINALS = 20  # so many records are simulated, and the others are copies of them
_LONG_RECORD = 2000  # attempts
_PLAYERS_A_DAY = 100
_SAMPLE_S = 10.0
_FRAME_S = 1 / 60
_NAMES = ("Émile", "Nguyễn", "Мария", "Łukasz", "Zoé", "Smith", "O'Brien")


@contextmanager
def scratch_records(url: str = "") -> Iterator[Records]:
    """Yield records in a temporary folder. They use the database at `url`, if one is given."""
    with tempfile.TemporaryDirectory() as folder:
        Machine(url).save(Path(folder))
        yield Records(Path(folder))


@contextmanager
def _empty_records(url: str) -> Iterator[Records]:
    """Yield scratch records that have no patients, and take out of a server those that were added meanwhile."""
    with scratch_records(url) as records:
        if records.patients():
            raise InputError(_("The benchmark needs an empty database of its own."))
        try:
            yield records
        finally:
            if url:
                with records.transaction() as database:
                    database.execute(schema.patients.delete())


def records_figures(url: str = "") -> dict[str, float]:
    """Return how long the caseload and a progress chart take to open. Of several runs, a figure is the slowest.

    The records are in a file, or else in the empty database at `url`, from which the patients are taken out again.
    """
    with _empty_records(url) as records:
        patients = _fill(records)
        with closing(Visit(records)) as visit, closing(_host_as_in_a_window()) as host:
            return _Console(App(host, visit)).figures(patients)


def demo_result() -> Result:
    """Play an attempt with the demo face, and return its result marked as a camera's, for a scratch database."""
    player = model_player()
    kind = LEVELS[0]
    attempt = Attempt(kind(kind.configure(), player.reach(kind.exercise)), player.source)
    headless.play(player, attempt)
    return replace(attempt.result(), simulated=False, source="camera")


def _host_as_in_a_window() -> Host:
    """Open an offscreen picture in the quality that a window would get on this computer."""
    with closing(Host(offscreen=True)) as host:
        quality = suited_to(host.renderer)
    return Host(offscreen=True, quality=quality)


class _Console:
    """Works the console as a therapist would, and times it."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._desk = Desk(app, None, app.host.stop)

    def figures(self, patients: Sequence[Patient]) -> dict[str, float]:
        """Time the pages, starting with no summary stored, as after an upgrade. The last record is the long one."""
        self._wait_for_pin()
        gc.freeze()  # as `App.run` does
        figures = {"patient_list_cold_ms": self._list_ms()}
        figures["progress_chart_cold_ms"], _switching_ms = self._chart_ms(patients[1])
        self._list_ms()
        figures["records_checked_per_s"] = self._checking_rate()
        self._desk.edit_details()
        _copy_summaries(self._desk.records)
        self._wait_for_pin()
        listing_ms = [self._list_ms() for _run in range(RUNS)]
        figures |= {"patient_list_ms": max(listing_ms), "patient_list_median_ms": median(listing_ms)}
        figures["patient_search_ms"] = max(times_ms(self._type, "simulated 123"))
        self._app.screen.back()
        figures["patient_sort_ms"] = max(times_ms(self._press, ("sort name", "sort adherence", "sort flags")))
        opening_ms, switching_ms = zip(*map(self._chart_ms, patients[: -1 : PATIENTS // RUNS]), strict=True)
        figures |= {"progress_chart_ms": max(opening_ms), "progress_chart_median_ms": median(opening_ms)}
        figures["second_chart_ms"] = max(switching_ms)
        figures["long_record_chart_ms"], figures["long_record_second_chart_ms"] = self._chart_ms(patients[-1])
        self._list_ms()
        figures["long_record_overview_ms"] = self._opening_ms(lambda: self._desk.open(patients[-1]))
        figures["long_record_chart_from_overview_ms"], _switching_ms = self._chart_ms(patients[-1])
        result = demo_result()
        for patient in patients[:_PLAYERS_A_DAY]:
            self._desk.records.save(replace(result, id=patient.id, patient=patient.code, started_at=now()))
        figures["patient_list_after_a_day_ms"] = self._list_ms()
        figures["a_days_records_checked_s"] = self._checking_s()
        assert all(case.summary for case in Caseload.of(self._desk.records).cases.values())
        return figures

    def _wait_for_pin(self) -> None:
        """Show the page that asks for the PIN, and let the worker finish, as it does while a PIN is typed."""
        self._opening_ms(self._desk.start)
        self._app.visit.flush().result()

    def _list_ms(self) -> float:
        return self._opening_ms(self._desk.list_patients)

    def _chart_ms(self, patient: Patient) -> tuple[float, float]:
        """Return the times to read a record and draw its first chart, and then to draw that of the games."""
        opening_ms = self._opening_ms(lambda: self._desk.open(patient, ProgressPage))
        (switching_ms,) = times_ms(self._press, [f"measure={Measure.PLAYED.name.lower()}"])
        return opening_ms, switching_ms

    def _opening_ms(self, press: Callable[[], object]) -> float:
        """Return the time from a press until the page is drawn with what was read for it.

        A frame's tasks run meanwhile at a screen's rate, since in a window too they take time from the worker.
        """
        started_s = time.perf_counter()
        press()
        while self._page._pending:
            time.sleep(-time.monotonic() % _FRAME_S)
            self._app.host.step()
        self._draw()
        return 1000 * (time.perf_counter() - started_s)

    def _draw(self) -> None:
        """Draw the page, and wait for its pixels. No other frame is drawn: a software renderer would queue them."""
        host = self._app.host
        host.output.set_active(True)
        host.screenshot()
        host.output.set_active(False)

    def _checking_s(self, most_s: float = math.inf) -> float:
        """Let the open list check the changed records, for up to about `most_s`, and return the time taken."""
        started_s = time.perf_counter()
        while self._page.busy and time.perf_counter() - started_s < most_s:
            self._app.host.step()
            self._app.visit.writer.ask(int).result()
        return time.perf_counter() - started_s

    def _checking_rate(self) -> float:
        """Return how many records the open list checks in a second."""
        before = len(stored_summaries(self._desk.records))
        elapsed_s = self._checking_s(_SAMPLE_S)
        return (len(stored_summaries(self._desk.records)) - before) / elapsed_s

    @property
    def _page(self) -> Form:
        assert isinstance(self._app.screen, Form)
        return self._app.screen

    def _press(self, name: str) -> None:
        control = self._app.controls.named(name)
        assert control, name
        control.action()
        self._draw()

    def _type(self, key: str) -> None:
        self._app.host.base.messenger.send("typed", [key])
        self._draw()


def _fill(records: Records) -> list[Patient]:
    """Fill the records with simulated patients, and return them. The last one has a very long record."""
    chance = random.Random(0)
    played = demo_result()
    patients = [
        Patient(f"P{number:04}", f"{chance.choice(_NAMES)} Simulated {number}", now().date() - timedelta(9000 + number))
        for number in range(PATIENTS + 1)
    ]
    originals = [_record(patient, ATTEMPTS_EACH, played, chance) for patient in patients[:_ORIGINALS]]
    for dossier in (*originals, _record(patients[-1], _LONG_RECORD, played, chance)):
        store(records, dossier)
    like = originals[0].patient
    copies = [
        replace(patient, affected_side=like.affected_side, phase=like.phase) for patient in patients[_ORIGINALS:-1]
    ]
    import_patients(records, dict(enumerate(copies)))
    for index, dossier in enumerate(originals):
        with records.transaction() as database:
            _copy(database, dossier, [patient.id for patient in copies[index::_ORIGINALS]])
    if records.database.shared:
        with records.transaction() as database:
            database.exec_driver_sql("ANALYZE")  # as the server does by itself within a minute
    return patients


def _copy_summaries(records: Records) -> None:
    """Give each copied record the summary of its original, which spares the benchmark a minute of checking."""
    *cases, longest = Caseload.of(records).cases.values()
    summaries = [case.summary for case in check(records, [*cases[:_ORIGINALS], longest]) if case.summary]
    with records._as_one() as records:
        owners = (case.patient.id for case in cases)
        made = [(owner, records._revision(owner), summaries[index % _ORIGINALS]) for index, owner in enumerate(owners)]
        store_summaries(records, made)


def _record(patient: Patient, attempts: int, played: Result, chance: random.Random) -> Dossier:
    """Simulate a record of so many attempts, whose repetitions have the muscles' values of one that was played."""
    days_per_week = 3 if attempts == ATTEMPTS_EACH else 7
    days = round(1.3 * 7 * attempts / len(GAMES) / days_per_week)  # more than enough, though some are missed
    story = Story(
        days, days_per_week, stopped_days_ago=chance.choice((0, 0, 0, 9)), assessed_days_ago=chance.randrange(50)
    )
    dossier = simulated_dossier(patient, story, chance)
    muscles = played.repetitions[0]
    results = [
        replace(
            result,
            repetitions=tuple(
                replace(repetition, strains=muscles.strains, activations=muscles.activations)
                for repetition in result.repetitions
            ),
        )
        for result in dossier.results[-attempts:]
    ]
    assert len(results) == attempts
    ((began, prescription),) = dossier.prescriptions
    monthly = [(began + timedelta(day), prescription) for day in range(0, days, 30)]
    return replace(dossier, results=results, prescriptions=monthly)


def _copy(database: sa.Connection, dossier: Dossier, owners: Sequence[str]) -> None:
    """Give each of the owners a copy of a stored record's rows.

    The attempts are copied one at a time, so that a patient's rows lie scattered among the others', as in a clinic.
    """
    patients = schema.patients.c

    def copying(table: sa.Table, key: str) -> sa.Insert:
        own = {
            name: sa.func.substr(table.c[name], 1, 24) + patients.code
            for name in {"id", "attempt_id"} & {*table.c.keys()}
        }
        own["patient_id"] = patients.id
        rows = sa.select(*(own.get(column.name, column) for column in table.c))
        rows = rows.select_from(table.join(schema.patients, patients.id.in_(owners)))
        rows = rows.where(table.c[key] == sa.bindparam("original")).order_by(patients.code)
        return table.insert().from_select(table.c.keys(), rows)

    for table in (schema.assessments, schema.prescriptions):
        database.execute(copying(table, "patient_id"), {"original": dossier.patient.id})
    for statement in (copying(schema.attempts, "id"), copying(schema.repetitions, "attempt_id")):
        for result in dossier.results:
            database.execute(statement, {"original": result.id})
