"""A program that was written against a release still finds what it imports."""

import pickle
from importlib import import_module
from importlib.machinery import PathFinder

import pytest

from assets._renamed import RENAMED
from tests.faces import CHECKOUT


def test_every_old_place_leads_to_its_new_one():
    for old, new in RENAMED.items():
        (old_module, _, old_name), (module, _, name) = old.partition(":"), new.partition(":")
        if old_name:
            assert getattr(import_module(old_module), old_name) is getattr(import_module(module), name or old_name)
        else:
            public = {name for name in vars(import_module(module)) if not name.startswith("_")}
            assert public <= vars(import_module(old_module)).keys()


def test_no_file_hides_an_entry_of_the_table():
    for old in RENAMED:
        *package, name = old.partition(":")[0].split(".")
        assert PathFinder.find_spec(name, [str(CHECKOUT.joinpath(*package))]) is None, old


def test_old_imports_work_in_every_form(monkeypatch):
    names = {}
    exec("import engine.capture.tracker\nfrom game.clinic import records\nfrom biomech.queries import *", names)
    assert names["engine"].capture.tracker is import_module("engine.tracking.tracker")
    assert names["records"] is import_module("game.clinic.storage.records")
    assert {"nearest_on", "outermost_hits"} <= names.keys()
    assert pickle.loads(b"cgame.clinic.scribe\nScribe\n.").__name__ == "BackgroundWriter"
    monkeypatch.setattr("biomech.queries.CANDIDATES", 3)
    assert import_module("biomech.geometry.closest_points").CANDIDATES == 3


def test_what_never_existed_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("engine.capture.nothing")
    assert not hasattr(import_module("biomech.queries"), "nothing")
