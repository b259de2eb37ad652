"""After `mimique associate`, the desktop's own opener starts Mimique with a programme's file."""

import json
import os
import runpy
import shutil
import subprocess
import sys

import pytest

from game import bootstrap
from game.cli.administration import _association
from game.clinic.patients import Patient
from tests.faces import CHECKOUT
from tests.game.home import Loop
from tests.waiting import eventually

NOTE_ARGUMENTS = """import json, pathlib, sys
draft = pathlib.Path(__file__).with_name("draft")
draft.write_text(json.dumps(sys.argv[1:]))
draft.replace(draft.with_name("arguments"))
"""
HAS_LINUX_TOOLS = all(map(shutil.which, ("update-mime-database", "update-desktop-database", "gio")))
NO_TOOLS = "needs shared-mime-info, desktop-file-utils and gio"
on_linux = pytest.mark.skipif(not HAS_LINUX_TOOLS, reason=NO_TOOLS)


@pytest.fixture(autouse=True)
def desktop(tmp_path, monkeypatch):
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "desktop"))
    return tmp_path / "desktop"


@pytest.fixture
def started_with(tmp_path, monkeypatch):
    """Puts a program with an awkward path in Mimique's place, and gives a function that waits for its arguments."""
    program = tmp_path / ("Hélène's $5" if sys.platform == "win32" else 'Hélène\'s "$5" `100%` \\') / "start.py"
    program.parent.mkdir()
    program.write_text(NOTE_ARGUMENTS)
    monkeypatch.setattr(_association, "_own_command", lambda: [sys.executable, str(program)])
    noted = program.with_name("arguments")
    return lambda: eventually(noted.exists) and json.loads(noted.read_text())


def gio(*arguments):
    return subprocess.run(["gio", *arguments], capture_output=True, text=True, check=True).stdout


def registered(key):
    import winreg

    return winreg.QueryValue(winreg.HKEY_CURRENT_USER, rf"Software\Classes\{key}")


def double_click(path):
    """Wine's shell does not read an account's own types of file, so on Windows this takes Explorer's steps itself."""
    if sys.platform == "win32":
        command = registered(rf"{registered(path.suffix)}\shell\open\command").replace("%1", str(path))
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    else:
        gio("open", path)


def is_a_programme(path):
    return _association.MEDIA_TYPE in gio("info", "--attributes=standard::content-type", path)


@pytest.mark.skipif(sys.platform != "win32" and not HAS_LINUX_TOOLS, reason=NO_TOOLS)
@pytest.mark.long
def test_a_double_click_starts_mimique_with_the_file(mimique, tmp_path, monkeypatch, started_with):
    monkeypatch.setattr(_association, "SUFFIX", ".mimique-test")  # on Windows it is the account's real registry
    monkeypatch.setattr(_association, "FILE_CLASS", "Mimique.Test")
    programme = tmp_path / "Zoé (1).mimique-test"
    programme.write_bytes(b"\0")
    assert mimique("associate").code == 0
    double_click(programme)
    assert started_with() == [str(programme)]
    assert [mimique("associate", "--remove").code for _twice in range(2)] == [0, 0]
    if sys.platform == "win32":
        for key in (".mimique-test", "Mimique.Test"):
            with pytest.raises(FileNotFoundError):
                registered(key)


@on_linux
@pytest.mark.long
def test_linux_knows_a_programme_by_its_name_or_its_content(mimique, records, tmp_path, desktop):
    records.add_patient(Patient("P1"))
    loop = Loop(records, tmp_path)
    loop.take_home()
    programme = loop.issue().path.rename(tmp_path / "Zoé (1).mimique-programme")
    renamed = shutil.copy(programme, tmp_path / "attachment")
    results = loop.send().rename(tmp_path / "another attachment")
    assert mimique("associate").code == 0
    subprocess.run(["desktop-file-validate", desktop / "applications" / "mimique.desktop"], check=True)
    assert [is_a_programme(path) for path in (programme, renamed, results)] == [True, True, False]
    assert mimique("associate", "--remove").code == 0
    assert (is_a_programme(programme), list(desktop.rglob("*mimique*"))) == (False, [])


@on_linux
def test_what_stops_the_association_is_named(mimique, desktop, monkeypatch):
    desktop.write_text("a file, where the folder should be")
    refused = mimique("associate")
    assert (refused.code, "could not be changed" in refused.err) == (2, True)
    monkeypatch.setenv("PATH", "")
    refused = mimique("associate")
    assert (refused.code, "desktop-file-utils" in refused.err) == (2, True)


@pytest.mark.long
@pytest.mark.parametrize("from_checkout", [True, False])
def test_code_that_lies_beside_the_clicked_file_is_not_run(tmp_path, monkeypatch, from_checkout):
    (tmp_path / "typer.py").write_text("raise SystemExit('a stranger ran')")
    monkeypatch.setattr(sys, "prefix", str(bootstrap.ENVIRONMENT if from_checkout else tmp_path))
    command = _association._own_command()
    if from_checkout:  # its set-up could reinstall the environment under the other tests
        monkeypatch.setattr(sys, "argv", command[1:])
        monkeypatch.setattr(bootstrap, "run_in_environment", lambda _lock, arguments: arguments)
        with pytest.raises(SystemExit) as handed_on:
            runpy.run_path(command[1], run_name="__main__")
        command = [sys.executable, *handed_on.value.code]
    environment = {**os.environ, "PYTHONPATH": str(CHECKOUT)}
    done = subprocess.run(
        [*command, "--help"], cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr
