"""The README's commands on a Python that has no wheels."""

import configparser
import os
import shutil
import sys
from pathlib import Path

import pytest

from game import bootstrap
from tests.faces import CHECKOUT


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """What a set-up in a new checkout runs. It is stopped at its first command."""
    commands = []

    def run(*command):
        commands.append(command)
        raise OSError("stopped")

    monkeypatch.setattr(bootstrap, "PYTHON", tmp_path / "python")
    monkeypatch.setattr(bootstrap, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(bootstrap, "_run", run)
    return commands


@pytest.mark.parametrize(
    ("name", "value"), [("version_info", (3, 15, 0)), ("version_info", (3, 10, 9)), ("maxsize", 2**31)]
)
def test_an_unsuitable_python_is_told_the_range_and_the_network_is_not_blamed(
    commands, monkeypatch, capsys, name, value
):
    with monkeypatch.context() as patch:
        patch.setattr(sys, name, value)
        patch.setattr(shutil, "which", lambda _name: None)
        code = bootstrap.run_in_environment("requirements.lock", [])
    said = capsys.readouterr().err
    assert (code, commands, "3.11 to 3.14" in said, "64-bit" in said, "index" in said) == (2, [], True, True, False)


def test_a_suitable_python_that_is_installed_beside_it_is_used(commands, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 15, 0))
        patch.setattr(shutil, "which", {"python3.12": sys.executable}.get)
        bootstrap.run_in_environment("requirements.lock", [])
    assert [command[:3] for command in commands] == [(sys.executable, "-m", "venv")]


@pytest.mark.parametrize(("home", "first"), [(Path(sys.executable).parent, "pip"), (Path(os.sep, "gone"), "venv")])
def test_an_environment_whose_python_was_uninstalled_is_made_again(commands, tmp_path, home, first):
    for name in ("python", "other.lock.installed"):
        (tmp_path / name).touch()
    (tmp_path / "pyvenv.cfg").write_text(f"home = {home}\n", encoding="utf-8")
    bootstrap.run_in_environment("requirements.lock", [])
    assert commands[0][2] == first


def test_the_package_and_the_readme_state_the_same_range():
    metadata = configparser.ConfigParser()
    metadata.read(CHECKOUT / "setup.cfg")
    oldest, newest = bootstrap.OLDEST_PYTHON[1], bootstrap.NEWEST_PYTHON[1]
    assert metadata["options"]["python_requires"] == f">=3.{oldest},<3.{newest + 1}"
    assert f"Python 3.{oldest} to 3.{newest}" in (CHECKOUT / "README.md").read_text(encoding="utf-8")
