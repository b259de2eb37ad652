"""Records are carried out of the folder that the Microsoft Store's Python takes with it when it is uninstalled."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from game.clinic.care.dossier import Dossier
from game.clinic.patients import Patient
from game.clinic.storage import row_batches
from game.clinic.storage._windows_folder import carried_over, sets_kept_aside
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.records import Records
from tests.game.clinic import item, recovering, result

STORE = "Packages/PythonSoftwareFoundation.Python.3.{}_qbz5n2kfra8p0/LocalCache/Local/mimique"


@pytest.fixture
def local(tmp_path):
    return tmp_path / "Hélène D" / "AppData" / "Local"


@pytest.fixture
def present(local):
    return local.parent.parent / ".mimique"


@pytest.mark.parametrize("place", ["mimique", STORE.format(12)])
@pytest.mark.parametrize("other_drive", [False, True])
def test_records_arrive_whole_and_outlive_the_python(local, present, monkeypatch, place, other_drive):
    patient = recovering(old := Records(local / place))
    old.outbox.put(row_batches.of_result(waiting := result(item(), patient="P1"), patient.id))
    (old.folder / "skull.npz").write_bytes(b"model")
    before, rename = Dossier.of(old, patient), Path.rename

    def rename_within_a_drive(path, target):
        if other_drive and path.is_relative_to(local):
            raise OSError(errno.EXDEV, "another drive")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename_within_a_drive)
    assert carried_over(local / "mimique", present) == present
    assert list(local.rglob("*.db")) == []
    shutil.rmtree(local)
    assert Records(carried_over(local / "mimique", present)).results("P1") == [*before.results, waiting]
    assert (present / "skull.npz").read_bytes() == b"model"


def test_of_several_sets_the_latest_in_use_is_taken_and_the_others_are_kept_and_named(local, present, capsys):
    for age, (place, codes) in enumerate({"mimique": [], STORE.format(13): ["NEW"], STORE.format(11): ["OLD"]}.items()):
        records = Records(local / place)
        for code in codes:
            records.add_patient(Patient(code))
        os.utime(records.folder / "mimique.db", (1e9 - age * 1e6,) * 2)
    assert Records(carried_over(local / "mimique", present)).patients() == [Patient("NEW")]
    kept, said = sets_kept_aside(present), capsys.readouterr().err
    assert sorted(len(Records(folder).patients()) for folder in kept) == [0, 1]
    assert all(str(folder) in said for folder in kept)


def test_records_that_are_there_already_are_never_replaced(local, present):
    Records(present).add_patient(Patient("HERE"))
    Machine("postgresql://server/clinic").save(local / "mimique")
    assert Records(carried_over(local / "mimique", present)).patients() == [Patient("HERE")]
    assert [Machine.of(folder).database_url for folder in sets_kept_aside(present)] == ["postgresql://server/clinic"]


def test_a_folder_that_is_in_use_is_used_where_it_is_and_moved_later(local, present, monkeypatch):
    Records(local / "mimique").add_patient(Patient("P1"))

    def refuse(_path, _target):
        raise PermissionError(errno.EACCES, "a file in it is open")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", refuse)
        assert carried_over(local / "mimique", present) == (local / "mimique").resolve()
    assert Records(carried_over(local / "mimique", present)).patients() == [Patient("P1")]
