"""Each fault is made to happen."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import weakref
from contextlib import closing
from datetime import timedelta

import numpy as np
import psutil
import pytest
import sqlalchemy as sa

from biomech.errors import InputError
from biomech.face_meter import Trouble
from engine.sources import camera
from engine.sources.camera import CameraSource
from game import alerts
from game.cli.playing.instance_lock import only_copy
from game.clinic.calendar import now
from game.clinic.patients import Patient
from game.clinic.storage import background_writer
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.database import FILE_NAME
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.research.benchmarks import soak
from tests.engine.test_camera import MockCamera
from tests.faces import CHECKOUT
from tests.game.clinic import StandIn, recovering
from tests.game.driver import running
from tests.game.test_records import play_once

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")


@pytest.fixture
def game(records):
    records.add_patient(Patient("P1"))
    with running(records, patient="P1") as game:
        game.app.visit.player = model_player()
        game.app.visit.player.source = StandIn()
        game.route.begin(LEVELS[0], LEVELS[0].configure(changes={"target_score": 3, "hold_s": 0.5, "rest_s": 0}))
        yield game


def says(game, words):
    game.wait_for(lambda: words in " ".join(game.texts))


def test_a_camera_that_is_unplugged_freezes_or_goes_dark_pauses_play_says_why_and_resumes(game, monkeypatch):
    for name, seconds in {"SILENT_S": 0.3, "RECONNECT_S": 0.02, "FROZEN_S": 0.1, "REOPEN_S": 0.5}.items():
        monkeypatch.setattr(camera, name, seconds)
    device, attempt = MockCamera(), game.route.attempt
    game.app.visit.player.source = CameraSource(device.open)
    for fault, trouble, words in (
        ("unplugged", Trouble.NO_PICTURE, "cable"),
        ("frozen", Trouble.FROZEN, "frozen"),
        ("raising", Trouble.NO_PICTURE, "cable"),
        ("dark", Trouble.DARK, "dark"),
        ("hung", Trouble.NO_PICTURE, "cable"),
    ):
        device.fault = fault
        game.wait_for_workers(lambda trouble=trouble: game.app.visit.player.reading.trouble is trouble)
        says(game, words)
        remaining_s = attempt.remaining_s
        game.wait(1)
        assert (attempt.remaining_s, "The game waits for you." in game.texts) == (remaining_s, True)
        device.fault = None
        game.wait_for_workers(lambda before=remaining_s: attempt.remaining_s < before)


@posix
@pytest.mark.long
def test_a_hundred_kills_lose_no_repetition_that_was_shown(tmp_path):
    command = [sys.executable, "-m", "tests.game.killing", tmp_path]
    done = subprocess.run(
        command, cwd=CHECKOUT, env={**os.environ, "TMPDIR": str(tmp_path)}, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr
    kills = [each for each in json.loads(done.stdout) if each["code"]]
    assert [each["code"] for each in kills] == [-signal.SIGKILL] * 100
    for each in kills:
        assert each["stored"] in ((60, 66) if each["deed"] == "restore" else (66 + each["shown"], 67 + each["shown"]))
    assert len({each["shown"] for each in kills}) > 3


@posix
def test_a_disk_that_takes_no_more_is_reported_and_the_results_are_stored_once_it_does(game, records, monkeypatch):
    import resource

    monkeypatch.setattr(background_writer, "RETRY_S", 0)
    game.app.visit.flush().result()
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
    try:
        says(game, "Results cannot be saved yet")
        game.wait_for(lambda: "This could not be saved" in " ".join(game.texts))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    game.wait_for(lambda: "Saved for patient P1." in game.texts)
    assert [(each.status, each.score) for each in records.results("P1")] == [("won", 3)]


@pytest.mark.parametrize(
    ("pragma", "words"), [("max_page_count = 1", "The disk is full"), ("query_only = ON", "The folder is read-only")]
)
def test_a_database_that_refuses_says_why_and_the_next_start_has_everything(records, pragma, words):
    recovering(records)
    before = len(records.results("P1"))
    with closing(Visit(records, "P1")) as visit:
        sa.event.listen(records.database._engine, "connect", lambda link, _record: link.execute(f"PRAGMA {pragma}"))
        played = []
        while not visit.storage_error:
            played.append(play_once(visit, StandIn()))
    assert words in str(visit.storage_error)
    assert Records(records.folder).results("P1")[before:] == played


def test_a_read_only_folder_gets_a_clear_message(records):
    if not shutil.which("unshare"):
        pytest.skip("needs unshare, to mount a folder read-only")
    script = 'mount --bind -o ro "$MIMIQUE_DATA" "$MIMIQUE_DATA" && exec "$0" -m game patients add P2'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, sys.executable]
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, check=False)
    if "unshare:" in done.stderr or "mount:" in done.stderr:
        pytest.skip("needs user namespaces, to mount a folder read-only")
    assert (done.returncode, "read-only" in done.stderr, records.patients()) == (2, True, [])


def test_what_is_played_while_the_database_is_corrupt_follows_its_restore(mimique, game, records, tmp_path):
    mimique("backup", tmp_path / "backup.zip")
    (records.folder / FILE_NAME).write_text("corrupt" * 999)
    says(game, "The database is damaged")
    game.wait_for(lambda: game.screen == "ResultScreen")
    game.app.visit.flush().result()
    assert mimique("restore", tmp_path / "backup.zip").code == 0
    assert [(each.status, each.score) for each in records.results("P1")] == [("won", 3)]


def test_a_second_copy_is_turned_away_until_the_first_has_gone(mimique, records):
    with only_copy(records.folder):
        outcome = mimique()
        assert (outcome.code, "already running" in outcome.err) == (2, True)
        assert mimique("patients", "add", "P1").code == 0
    with only_copy(records.folder):
        assert len(records.patients()) == 1


@pytest.mark.parametrize("jump", [timedelta(days=-9000), timedelta(hours=3)], ids=["back", "ahead"])
def test_a_clock_that_jumps_is_reported_and_changes_no_score(game, records, monkeypatch, jump):
    game.wait_for(lambda: game.route.attempt.level.score)
    for module in ("game.alerts", "game.play.attempt", "game.play.visit"):
        monkeypatch.setattr(f"{module}.now", lambda: now() + jump)
    says(game, "clock has jumped")
    game.wait_for(lambda: "Saved for patient P1." in game.texts)
    (stored,) = records.results("P1")
    assert (stored.status, stored.score, stored.played_s < 20) == ("won", 3, True)


def test_a_missing_loudspeaker_is_mentioned_and_play_goes_on(game):
    game.app.alerts = alerts.Alerts(silent=not game.app.speaker.audible)
    says(game, "No loudspeaker")
    game.wait_for(lambda: "Beautifully done" in game.texts and not game.app.alerts.text)


@pytest.mark.long
def test_visits_leave_nothing_behind_and_open_no_network_connection(records):
    """`mimique bench --only soak` makes 500 of them, and measures memory too."""
    calls, kept, rounds = [], {}, len(LEVELS)
    sys.addaudithook(lambda event, _details: event.startswith("socket.") and calls is not None and calls.append(event))
    sockets = len(psutil.Process().net_connections("all"))

    def inspect(app):
        visit = app.visit
        assert len(psutil.Process().net_connections("all")) <= sockets
        assert {each.patient for each in visit.history} <= {visit.patient}
        named = {f"P{number}" for label in app.canvas.labels for number in re.findall(r"patient (\d+)", label.text)}
        assert named <= {visit.patient}
        if visit.patient not in kept:
            assert (visit.player.meter, [each() for each in kept.values() if each()]) == (None, [])
            kept[visit.patient] = weakref.ref(visit.player)

    after = [{**each, "memory_mb": 0} for each in soak.visits(records, rounds + 2, inspect)]
    heard, calls = calls, None
    assert (heard, after[-1]) == ([], after[1])
    assert [[each.status for each in records.results(f"P{number}")] for number in range(rounds)] == [["won"]] * rounds


def test_the_doctor_finds_a_sound_clinic_sound_and_says_how_to_mend_a_damaged_one(mimique, records, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    recovering(records)
    found = mimique("doctor", "--source", "camera:93", "--json").json
    assert (found["data_files"]["verdict"], found["database"]["verdict"]) == ("ok", "ok")
    assert (found["camera"]["verdict"], found.keys() >= {"graphics", "sound"}) == ("warning", True)
    content = bytearray((records.folder / FILE_NAME).read_bytes())
    content[-30000:] = np.random.default_rng(0).bytes(30000)
    (records.folder / FILE_NAME).write_bytes(content)
    outcome = mimique("doctor", "--source", "camera:93", "--json")
    assert (outcome.code, "mimique restore" in json.loads(outcome.out)["database"]["message"]) == (1, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('databse_url = "x"', "Did you mean database_url"),
        ("quality = 3", "quotation"),
        ("\nquality = low", "line 2"),
        ("version = 2", "newer"),
    ],
)
def test_a_mistake_in_the_settings_is_named(tmp_path, content, words):
    (tmp_path / "settings.toml").write_text(content)
    with pytest.raises(InputError, match=words):
        Machine.of(tmp_path)
