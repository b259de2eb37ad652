import json
import os
import sys
from contextlib import closing, nullcontext
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from assets.text import use_language
from engine._process import claim_process
from engine.host import Host
from game.cli.main import main
from game.clinic.people import staff
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.records import Records
from tests.game.server import new_database

claim_process()  # as the command does. test_process.py starts processes that do not.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=30, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
collect_ignore = [] if sys.platform == "win32" else ["test_windows.py"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("MIMIQUE_EXPORTS", str(tmp_path / "exports"))
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.setattr(staff, "SCRYPT_COST", 2**8)
    use_language("en")
    return tmp_path / "data"


@pytest.fixture
def records(data_folder):
    return Records(data_folder)


@pytest.fixture(params=["sqlite", "postgresql"])
def any_records(request, data_folder):
    with new_database() if request.param == "postgresql" else nullcontext("") as url:
        Machine(url).save(data_folder)
        yield Records(data_folder)


@pytest.fixture
def host():
    with closing(Host(offscreen=True)) as host:
        yield host


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def mimique(monkeypatch, capfd):
    """Runs the command line. A traceback would fail the test."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["mimique", *map(str, arguments)])
        with pytest.raises(SystemExit) as exited:
            main()
        return Outcome(exited.value.code or 0, *capfd.readouterr())

    return run
