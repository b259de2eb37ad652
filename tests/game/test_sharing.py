"""Several computers and one server."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace

import pytest

from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import OvertakenError, Prescription, Prescriptions
from game.clinic.patients import Patient
from game.clinic.people.cards import Cards
from game.clinic.people.erasure import erase
from game.clinic.people.staff import Staff
from game.clinic.storage import background_writer, database, row_batches
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.records import Records
from game.play.visit import Visit
from game.screens.navigation.kiosk import Kiosk
from tests.game.clinic import PIN, StandIn, assessment, item, prescribe, recovering, result
from tests.game.driver import opened
from tests.game.server import Cable, new_database
from tests.game.test_kiosk import QUICK, play_one_point
from tests.game.test_records import play_once


@pytest.fixture
def url(monkeypatch):
    monkeypatch.setattr(database, "AWAY_S", 0)
    with new_database() as url:
        yield url


def computer(folder, url):
    Machine(url).save(folder)
    return Records(folder)


def test_one_command_moves_everything_and_another_computer_joins(mimique, records, url, tmp_path, monkeypatch):
    before = Dossier.of(records, patient := recovering(records))
    with records.transaction() as local:
        local.exec_driver_sql("INSERT INTO heads SELECT id, '2026-01-02 03:04:05', x'00ff' FROM patients")
    assert "Patients on the server: 1" in mimique("server", "move", url).err
    assert not (records.folder / database.FILE_NAME).exists()
    monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / "kiosk"))
    assert "has records already" in mimique("server", "move", url).err
    assert mimique("server", "join", url).code == mimique("patients", "add", "P2").code == 0
    assert Dossier.of(Records(), patient) == before
    with Records(records.folder).transaction() as server:
        assert server.exec_driver_sql("SELECT content FROM heads").scalar() == b"\x00\xff"


@pytest.mark.parametrize("wrong", ["mysql://a/b", "server", "postgresql://someone:secret@127.0.0.1:1/none"])
def test_a_wrong_url_moves_nothing_and_shows_no_password(mimique, records, wrong):
    records.add_patient(Patient("P1"))
    outcome = mimique("server", "move", wrong)
    assert (outcome.code, "secret" in outcome.err, Records().patients()) == (2, False, [Patient("P1")])


@pytest.mark.long
def test_a_visit_goes_on_without_the_server_and_its_results_arrive_once(url, tmp_path, monkeypatch):
    monkeypatch.setattr(background_writer, "RETRY_S", 0)
    Staff(desk := computer(tmp_path / "desk", url)).add("T", PIN)
    desk.add_patient(Patient("P1"))
    prescribe(desk, "P1", item(**QUICK), item("side-bubbles", **QUICK), rest_between_s=0)
    Cards(desk).issue("P1", card := Cards(desk).unused())
    with Cable(url) as cable, opened(Kiosk, computer(tmp_path / "kiosk", cable.url)) as kiosk:
        kiosk.wait_for_workers(lambda: kiosk.app.visit.player.source.kind == "camera")
        play_one_point(kiosk, card)
        kiosk.app.visit.flush().result()
        cable.pulled = True
        kiosk.press("start")
        kiosk.wait_for(lambda: kiosk.screen == "SummaryScreen")
        kiosk.wait_for_workers(lambda: "Your practice has been saved." in kiosk.texts)
        assert "will be sent later" in kiosk.app.alerts.text
        kiosk.press("leave")
        assert [each.score for each in desk.results("P1")] == [1]
        cable.pulled = False
        kiosk.wait_for_workers(lambda: not kiosk.app.alerts.text)
    assert [(each.status, each.score) for each in desk.results("P1")] == [("won", 2), ("won", 4)]


def test_a_commit_whose_answer_is_lost_is_not_stored_twice_after_a_restart(url, tmp_path):
    (desk := computer(tmp_path / "desk", url)).add_patient(Patient("P1"))
    with Cable(url) as cable:
        with closing(Visit(computer(tmp_path / "kiosk", cable.url), "P1")) as visit:
            cable.loses_answers = True
            played = play_once(visit, StandIn())
            visit.keep_assessment(assessment("P1", 0.5)).result()
        cable.loses_answers = False
        assert cable.lost > len(visit.records.outbox.paths()) > 3
        assert Records(tmp_path / "kiosk").outbox.paths() == []
    assert (desk.results("P1"), len(desk.assessments("P1"))) == ([played], 1)
    with desk.transaction() as server:
        assert [server.exec_driver_sql(f"SELECT count(*) FROM {name}").scalar() for name in ("ranges", "audit")] == [
            1,
            2,
        ]


def test_a_late_write_undoes_neither_later_play_nor_an_erasure(any_records):
    any_records.add_patient(patient := Patient("P1"))
    any_records.save(won := result(item(), patient="P1"))
    late = row_batches.of_result(replace(won, played_s=9.0, repetitions=won.repetitions[:1]), patient.id)
    any_records.deliver(late)
    assert any_records.results("P1") == [won]
    any_records.outbox.put(late)
    erase(any_records, patient)
    assert (any_records.outbox.paths(), any_records.results(None)) == ([], [])


def test_of_therapists_who_save_one_prescription_at_once_only_one_succeeds(any_records):
    any_records.add_patient(Patient("P1"))

    def save(prescription):
        with suppress(OvertakenError):
            return Prescriptions(Records(any_records.folder)).save("P1", prescription)

    with ThreadPoolExecutor(4) as desks:
        (saved,) = filter(None, desks.map(save, [Prescription(items=(item(),)) for _desk in range(4)]))
    assert Prescriptions(any_records).current("P1") == saved
