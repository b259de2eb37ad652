"""PINs, cards, backups, exports and erasing."""

import csv
import json
import os
import sqlite3
import sys
import zipfile
from contextlib import closing
from datetime import timedelta

import pytest

from biomech.errors import InputError
from engine.qr_codes import read_qr
from game.cli.playing import kiosk_supervisor
from game.clinic.calendar import now
from game.clinic.care.dossier import Dossier
from game.clinic.exchange.copies import note_copy
from game.clinic.patients import Patient
from game.clinic.people import throttle
from game.clinic.people.cards import Cards
from game.clinic.people.erasure import erase
from game.clinic.people.staff import Staff
from game.clinic.reports.exports import export_path, exports_folder
from game.clinic.storage import backup_format
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records
from game.play.visit import Visit
from tests.game.clinic import AWKWARD_NAMES, PIN, StandIn, held_up, item, pdf_text, recovering, result
from tests.game.test_records import play_once


@pytest.fixture
def records(any_records):
    return any_records


def everything_in(folder):
    """Every name and byte, with archives unpacked."""
    found = []
    for path in folder.rglob("*"):
        found += [path.name.encode(), path.read_bytes() if path.is_file() else b""]
        if path.is_file() and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as packed:
                found += map(packed.read, packed.namelist())
    return b"".join(found)


def old_database(folder, monkeypatch, version, *statements):
    with monkeypatch.context() as patch:
        patch.setattr("game.clinic.storage.database.SCHEMA_VERSION", version)
        Records(folder)
    with closing(sqlite3.connect(folder / backup_format.DATABASE)) as database, database:
        for statement in statements:
            database.execute(statement)


def test_wrong_pins_bring_a_growing_wait_that_outlasts_a_restart(records, monkeypatch):
    therapist, _recovery = Staff(records).add("T", PIN)
    waits, moment = [], now()
    monkeypatch.setattr(throttle, "now", lambda: moment)
    for _try in range(6):
        moment += timedelta(seconds=100)
        with pytest.raises(InputError, match="not the PIN"):
            Staff(records).sign_in(therapist, "111222")
        if _try >= 2:
            with pytest.raises(InputError, match="wait") as refused:
                Staff(Records(records.folder)).sign_in(therapist, PIN)
            waits.append(int(str(refused.value).split()[-2]))
    moment += timedelta(seconds=41)
    Staff(records).sign_in(therapist, PIN)
    assert waits == [5, 10, 20, 40]
    assert PIN.encode() not in everything_in(records.folder)


def test_a_recovery_code_works_once(records):
    staff = Staff(records)
    therapist, recovery = staff.add("T", PIN)
    staff.recover(therapist, recovery)
    staff.set_pin(therapist, "905172")
    staff.sign_in(therapist, "905172")
    with pytest.raises(InputError, match="not the recovery code"):
        staff.recover(therapist, recovery)


@pytest.mark.parametrize("pin", ["1234", "000000", "123456", "987654", "27491a"])
def test_a_weak_pin_is_refused(records, pin):
    with pytest.raises(InputError, match="PIN"):
        Staff(records).add("T", pin)


def test_a_printed_card_signs_in_until_it_is_replaced_and_guessing_is_slowed(mimique, records, tmp_path):
    records.add_patient(patient := Patient("P1", "Zoé", language="fr"))
    cards = Cards(records)
    mimique("patients", "card", "P1", "--out", tmp_path / "card.pdf")
    token, (words,) = read_qr(held_up(tmp_path / "card.pdf")), pdf_text(tmp_path / "card.pdf")
    number = words.splitlines()[3].replace(" ", "")
    assert (cards.by_token(token), cards.by_number(number), "Zoé" in words, "caméra" in words) == (
        patient,
        patient,
        False,
        True,
    )
    for cause in 3 * ["not known"] + ["wait"]:
        with pytest.raises(InputError, match=cause):
            cards.by_number("000000000")
    assert cards.by_token(token) == patient
    cards.issue("P1", cards.unused())
    with pytest.raises(InputError, match="no longer works"):
        cards.by_token(token)


def test_awkward_names_stay_text(mimique, records, tmp_path):
    for name in AWKWARD_NAMES:
        records.add_patient(patient := Patient(name, name))
        path = export_path("report", ".pdf", patient)
        assert (mimique("report", name, "--out", path).code, path.parent) == (0, exports_folder())
        assert pdf_text(path)[0].count(name) == 2
        records.save(result(item(), patient=name))
    mimique("export", "--out", tmp_path / "all.csv")
    with (tmp_path / "all.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["name"] for row in csv.DictReader(file)} == {"'=1+1", *AWKWARD_NAMES[1:]}
    mimique("export", "--out", tmp_path / "all.json")
    assert {each["name"] for each in json.loads((tmp_path / "all.json").read_bytes())["patients"]} == {*AWKWARD_NAMES}


def test_a_backup_made_during_play_brings_everything_back(mimique, records, tmp_path, monkeypatch):
    patient = recovering(records)
    (records.folder / "skull.npz").write_bytes(b"the clinic's model")
    with closing(Visit(records, "P1")) as visit:
        play_once(visit, StandIn(), until=lambda attempt: attempt.level.score == 1)
        assert mimique("backup", tmp_path / "é.zip").code == 0
    monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / "new"))
    assert mimique("restore", tmp_path / "é.zip").code == 0
    assert Dossier.of(Records(), patient) == Dossier.of(records, patient)
    assert (tmp_path / "new" / "skull.npz").read_bytes() == b"the clinic's model"


def with_flipped_bits(good):
    middle = len(good) // 2
    return good[:middle] + bytes(byte ^ 0xFF for byte in good[middle : middle + 99]) + good[middle + 99 :]


@pytest.mark.parametrize("damage", [lambda good: good[:-99], with_flipped_bits, lambda _good: b""])
def test_a_damaged_backup_replaces_nothing(mimique, records, tmp_path, damage):
    mimique("backup", path := tmp_path / "backup.zip")
    records.add_patient(Patient("P1"))
    path.write_bytes(damage(path.read_bytes()))
    outcome = mimique("restore", path)
    assert (outcome.code, "not a whole backup" in outcome.err, records.patients()) == (2, True, [Patient("P1")])


def test_a_restore_keeps_what_it_replaces_and_mends_a_damaged_database(mimique, records, tmp_path):
    mimique("backup", tmp_path / "backup.zip")
    records.add_patient(Patient("P1"))
    mimique("restore", tmp_path / "backup.zip")
    (earlier,) = (records.folder / "backups").iterdir()
    assert records.patients() == []
    (records.folder / backup_format.DATABASE).write_text("damaged" * 999)
    assert (mimique("restore", earlier).code, records.patients()) == (0, [Patient("P1")])


def test_an_erased_patient_leaves_no_trace_and_their_backups_are_named(mimique, data_folder, tmp_path, monkeypatch):
    rows = "INSERT INTO patients (id, code, name) VALUES ('1', 'ZQ-77', 'Xylophone'), ('2', 'P2', 'Stays')"
    old_database(data_folder, monkeypatch, 3, rows, "INSERT INTO settings VALUES ('neutral avatar/ZQ-77', 'true')")
    records = Records(data_folder)
    assert records.neutral_avatar("ZQ-77")
    records.save(attempt := result(item(), patient="ZQ-77"))
    mimique("patients", "edit", "ZQ-77", "--notes", "Quokka")
    mimique("backup", tmp_path / "usb.zip")
    mimique("report", "ZQ-77", "--out", data_folder / "ZQ-77.pdf")
    assert mimique("patients", "erase", "ZQ-77").code == 2
    assert str(tmp_path / "usb.zip") in mimique("patients", "erase", "ZQ-77", "--yes").out
    left = everything_in(data_folder)
    assert [trace for trace in ("ZQ-77", "Xylophone", "Quokka", attempt.id, "Stays") if trace.encode() in left] == [
        "Stays"
    ]
    assert [(each["action"], each["subject"]) for each in mimique("audit", "--json").json][-1] == ("erased", "record")
    assert "erased are back: 1" in mimique("restore", tmp_path / "usb.zip").err


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_an_older_database_is_backed_up_and_opens_whole(data_folder, monkeypatch, version):
    attempt = (
        "INSERT INTO attempts VALUES ('a', '1', 'smile-bubbles', 'camera', 0, '2026-01-02 03:04:05', 'won', '{}', "
        f"0, 9.0, 270, 270, 1, NULL, NULL, 10.0, 4.0, 0.1, 0.1, 8.0, 3.0{', NULL' * 4 * (version > 3)})"
    )
    repetition = "INSERT INTO repetitions (attempt_id, number, time_s, left_mm, right_mm) VALUES ('a', 1, 2, 8, 3)"
    old_database(
        data_folder,
        monkeypatch,
        version,
        "INSERT INTO patients (id, code, name, affected_side) VALUES ('1', 'P1', 'Zoé', 'left')",
        attempt,
        repetition,
    )
    (stored,) = Records(data_folder).results("P1")
    assert (stored.typical_mm("right"), Records(data_folder).patients()) == (3, [Patient("P1", "Zoé", None, "left")])
    (backup,) = (data_folder / "backups").iterdir()
    with backup_format.unpacked(backup) as scratch:
        assert backup_format.patient_ids(scratch) == ["1"]


def test_a_restore_brings_back_no_card_that_was_revoked_or_replaced_since(mimique, records, tmp_path):
    cards = Cards(records)
    for code in ("P1", "P2", "P3"):
        records.add_patient(Patient(code))
        cards.issue(code, cards.unused())
    mimique("backup", tmp_path / "usb.zip")
    cards.revoke("P1")
    cards.issue("P2", cards.unused())
    assert mimique("restore", tmp_path / "usb.zip").code == 0
    assert [cards.issued_at(code) is not None for code in ("P1", "P2", "P3")] == [False, False, True]


def test_a_file_whose_name_is_not_unicode_is_noted_as_a_copy(records, tmp_path):
    records.add_patient(patient := Patient("P1"))
    note_copy(records, tmp_path / "Zo\udce9.csv", Subject.ATTEMPTS, [patient.id])
    assert [path.name for path in erase(records, patient).exports] == ["Zo?.csv"]


def test_the_data_folder_is_private(data_folder):
    data_folder.mkdir(mode=0o755)
    Records(data_folder)
    modes = [path.stat().st_mode & 0o777 for path in (data_folder, data_folder / backup_format.DATABASE)]
    assert modes == [0o700, 0o600] or os.name == "nt"


def test_the_kiosk_starts_again_after_a_crash_and_logs_no_name(data_folder, tmp_path, monkeypatch):
    data_folder.mkdir()
    monkeypatch.setattr(kiosk_supervisor, "FIRST_PAUSE_S", 0.01)
    monkeypatch.setattr(kiosk_supervisor.signal, "signal", lambda *_: None)
    crash_twice = (
        f"import os; f = open({str(tmp_path / 'runs')!r}, 'a'); f.write('x'); f.flush(); os._exit(f.tell() < 3)"
    )
    assert kiosk_supervisor.supervise([sys.executable, "-c", crash_twice]) == 0
    name = "Zoé"
    with pytest.raises(KeyError), kiosk_supervisor.crashes_logged():
        raise KeyError(name)
    log = (data_folder / kiosk_supervisor.LOG).read_text(encoding="utf-8")
    assert (log.count("ended with 1"), "KeyError" in log, name in log) == (2, True, False)
