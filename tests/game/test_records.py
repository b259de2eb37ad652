from contextlib import closing
from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from engine.sources.simulated import DemoPatient
from game.clinic.patients import Patient
from game.clinic.storage import schema
from game.clinic.storage.database import FILE_NAME
from game.clinic.storage.failures import StorageError
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.play import headless
from game.play.visit import Visit
from tests.game.clinic import StandIn


def play_once(visit, source, until=lambda attempt: False):
    kind = LEVELS[0]
    visit.use(source)
    headless.calibrate(visit.player, [kind.exercise])
    visit.keep_ranges(visit.player.ranges_mm)
    attempt = visit.begin(kind, kind.configure(changes={"target_score": 2}))
    headless.play(visit.player, attempt, lambda: until(attempt))
    visit.flush().result()
    return visit.result(attempt)


@pytest.fixture
def records(any_records):
    return any_records


@pytest.fixture
def visit(records):
    records.add_patient(Patient("P1"))
    with closing(Visit(records, "P1")) as visit:
        yield visit


def test_the_migrations_build_the_schema(records):
    with records.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_an_attempt_and_its_ranges_come_back_whole(records, visit):
    result = play_once(visit, StandIn())
    assert Records(records.folder).results("P1") == [result]
    assert records.ranges("P1") == visit.player.ranges_mm


def test_a_repetition_is_stored_before_the_attempt_ends(records, visit):
    play_once(visit, StandIn(), until=lambda attempt: attempt.level.score == 1)
    assert [(each.status, each.score) for each in records.results("P1")] == [("playing", 1)]


def test_the_demo_is_never_a_patients_result(records, visit):
    result = play_once(visit, DemoPatient())
    assert (records.results("P1"), records.ranges("P1"), records.results(None)) == ([], {}, [result])
    with pytest.raises(StorageError, match="simulated_faces_are_nobody"):
        records.save(replace(result, patient="P1"))


def test_a_newer_database_is_refused_untouched(records):
    with records.transaction() as database:
        database.exec_driver_sql("UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(StorageError, match="newer Mimique"):
        Records(records.folder)
    with pytest.raises(StorageError, match="newer Mimique"):
        records.add_patient(Patient("P1"))
    with records.database._engine.begin() as database:
        assert database.exec_driver_sql("SELECT version_num FROM alembic_version").scalar() == "999"


def test_a_damaged_database_is_reported_and_kept(mimique, data_folder):
    data_folder.mkdir()
    (data_folder / FILE_NAME).write_text("not a database" * 100)
    outcome = mimique("patients", "list")
    assert (outcome.code, "cannot be used" in outcome.err) == (2, True)
    assert (data_folder / FILE_NAME).read_text() == "not a database" * 100
