"""Backups that are sealed with a passphrase, and what a restore must not undo."""

import os
import signal
import tempfile
import unicodedata

import pytest

from biomech.errors import InputError
from game.cli.administration._backups import passphrases
from game.clinic.exchange import _sealed_backups
from game.clinic.exchange._home.issuing import revoke
from game.clinic.exchange.backups import back_up, restore
from game.clinic.patients import Patient
from game.clinic.people.erasure import erase
from game.clinic.people.staff import Staff
from game.clinic.reports.exports import exports_folder
from game.clinic.storage.records import Records
from game.screens.navigation.console import Desk
from tests.game.clinic import PIN
from tests.game.driver import opened
from tests.game.home import Loop
from tests.game.test_merging import contents
from tests.game.test_screens import Marking, faults_on, french

PHRASE = "été lanterne bateau vert"
REAL_COST = _sealed_backups._COST


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, which must be empty again afterwards."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(_sealed_backups, "_COST", 2**8)
    monkeypatch.delenv(passphrases.VARIABLE, raising=False)
    yield folder
    assert list(folder.glob("mimique-*")) == []


@pytest.fixture
def sealed(clinic, tmp_path):
    back_up(clinic, path := tmp_path / "stick" / "sealed", PHRASE)
    return path


def typing(monkeypatch, *answers):
    """A person at a terminal gives these answers, which must not be echoed."""
    answers = list(answers)
    monkeypatch.setattr(passphrases, "at_terminal", lambda: True)
    monkeypatch.setattr("typer.prompt", lambda _words, hide_input, err: hide_input and err and answers.pop(0))


def test_a_sealed_backup_is_restored_with_its_passphrase_however_its_accents_are_typed(mimique, clinic, sealed):
    assert not any(plain in sealed.read_bytes() for plain in (b"manifest.json", b"mimique.db", b"SQLite"))
    assert list(sealed.parent.iterdir()) == [sealed]
    assert erase(clinic, clinic.patient("P1")).backups == [sealed]
    assert mimique("restore", sealed, "--passphrase", unicodedata.normalize("NFD", PHRASE)).code == 0
    assert [patient.code for patient in clinic.patients()] == ["P1"]


@pytest.mark.parametrize("command", ["restore", "merge"])
def test_each_fault_of_a_sealed_backup_has_its_own_reason_and_changes_nothing(mimique, clinic, sealed, command):
    whole = sealed.read_bytes()
    before = contents(clinic)
    for content, options, reason in (
        (whole, (), "is sealed"),
        (whole, ("--passphrase", PHRASE.upper()), "passphrase does not open"),
        (whole[:-1], ("--passphrase", PHRASE), "cut short"),
        (whole[:500] + bytes([whole[500] ^ 1]) + whole[501:], ("--passphrase", PHRASE), "altered"),
    ):
        sealed.write_bytes(content)
        refused = mimique(command, sealed, *options)
        assert (refused.code, reason in refused.err, str(sealed) in refused.err) == (2, True, True)
    assert (contents(clinic), (clinic.folder / "backups").exists()) == (before, False)


def test_no_backup_is_written_with_a_poor_or_missing_passphrase(mimique, tmp_path, monkeypatch):
    path = tmp_path / "sealed"
    for poor in ("", "short", " " * 20, f"{PHRASE}\r"):
        assert mimique("backup", path, "--passphrase", poor).code == 2
    assert "no terminal" in mimique("backup", path, "--seal").err
    typing(monkeypatch, PHRASE, f"{PHRASE}s")
    assert "differ" in mimique("backup", path, "--seal").err
    assert not path.exists()


@pytest.mark.long
def test_a_passphrase_is_typed_or_taken_from_the_environment(mimique, clinic, tmp_path, monkeypatch):
    monkeypatch.setattr(_sealed_backups, "_COST", REAL_COST)
    typing(monkeypatch, PHRASE, PHRASE, PHRASE)
    assert "cannot be recovered" in mimique("backup", tmp_path / "typed", "--seal").err
    monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / "elsewhere"))
    assert mimique("merge", tmp_path / "typed", "--json", "--yes").json["patients"]["new"] == ["P1"]
    monkeypatch.setenv(passphrases.VARIABLE, PHRASE)
    mimique("backup", tmp_path / "scheduled")
    assert (_sealed_backups.is_sealed(tmp_path / "scheduled"), REAL_COST) == (True, 2**17)
    assert mimique("restore", tmp_path / "scheduled").code == 0


@pytest.mark.long
def test_an_older_backup_stays_if_the_new_one_cannot_be_read_back_or_is_stopped(mimique, clinic, sealed, monkeypatch):
    older = sealed.read_bytes()
    for fault, code in (
        (lambda descriptor: os.ftruncate(descriptor, 200), 2),
        (lambda _descriptor: signal.raise_signal(signal.SIGTERM), 128 + signal.SIGTERM),
    ):
        monkeypatch.setattr(os, "fsync", fault)
        assert mimique("backup", sealed, "--passphrase", PHRASE).code == code
        assert (sealed.read_bytes(), list(sealed.parent.iterdir())) == (older, [sealed])


@pytest.mark.long
def test_an_erasure_names_a_sealed_backup_in_the_data_folder_and_leaves_it_whole(clinic):
    back_up(clinic, path := clinic.folder / "backups" / "sealed", PHRASE)
    whole = path.read_bytes()
    assert (erase(clinic, clinic.patient("P1")).backups, path.read_bytes()) == ([path.resolve()], whole)


@pytest.mark.long
def test_a_home_that_was_revoked_stays_so_after_a_restore(any_records, tmp_path):
    loops = []
    for code in ("P1", "P2"):
        any_records.add_patient(Patient(code))
        loops.append(Loop(any_records, tmp_path, code))
        loops[-1].take_home()
    back_up(any_records, tmp_path / "backup.zip")
    revoke(any_records, any_records.patient("P1"))
    restore(any_records.folder, tmp_path / "backup.zip")
    with pytest.raises(InputError, match="revoked"):
        loops[0].bring_back()
    assert loops[1].bring_back("Hello").added.messages == 1


@pytest.mark.long
def test_a_restore_makes_no_home_of_a_clinic_and_no_clinic_of_a_home(clinic, tmp_path):
    loop = Loop(clinic, tmp_path)
    loop.take_home()
    back_up(clinic, tmp_path / "clinic.zip")
    back_up(loop.home, tmp_path / "home.zip")
    with pytest.raises(InputError, match="Restore it at home"):
        restore(clinic.folder, tmp_path / "home.zip")
    with pytest.raises(InputError, match="Restore it at the clinic"):
        restore(loop.home.folder, tmp_path / "clinic.zip")
    for folder in (loop.home.folder, Records(tmp_path / "new laptop").folder):
        assert restore(folder, tmp_path / "home.zip").patients == 1


def sealing_tour(game):
    game.enter_digits(PIN)
    game.press("clinic", "seal")
    game.type("short")
    game.press("backup")
    assert ("at least 12" in game.app.screen.message, game.app.controls.focused.name) == (True, "passphrase")
    yield "short"
    game.fill("passphrase", PHRASE)
    game.press("backup")
    assert ("differ" in game.app.screen.message, PHRASE in " ".join(game.texts)) == (True, False)
    game.fill("again", PHRASE)
    game.key("enter")
    game.wait_for_workers(lambda: "Written to" in game.app.screen.message)
    yield "written"
    game.press("back")
    yield "clinic"


@pytest.mark.long
def test_the_console_seals_a_backup(clinic, tmp_path, monkeypatch):
    Staff(clinic).add("Claire", PIN)
    with opened(Desk, clinic, (1024, 600)) as game:
        faults, seen = faults_on(game, sealing_tour(game), monkeypatch, marking := Marking())
    assert (faults, seen, marking.asked - french().keys()) == ([], {"SealedBackupPage", "ClinicPage"}, set())
    (path,) = exports_folder().iterdir()
    assert (_sealed_backups.is_sealed(path), restore(tmp_path / "elsewhere", path, PHRASE).patients) == (True, 1)
