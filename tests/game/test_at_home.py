"""What a patient sees on their own computer, from the therapist's file to the file that goes back."""

import sys
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import platformdirs
import psutil
import pytest

from assets.text import language
from biomech.errors import InputError
from engine.host import Host, NoDisplayError
from game.app import App
from game.cli.playing import first_screen, game_window
from game.cli.playing._given_file import as_option
from game.cli.playing.instance_lock import only_copy
from game.clinic.calendar import now
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._home.prompts import prompts, self_assessment_due
from game.clinic.care._home.terms import home_of
from game.clinic.exchange._home.receiving import receive
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.reports.exports import exports_folder
from game.clinic.storage.records import Records
from game.play.visit import Visit
from game.screens._home import writing
from game.screens.console._exchange.places import places_to_look, places_to_write
from game.screens.kiosk._check_in import ADVICE
from game.screens.patient._home_wording import AT_HOME
from tests.game.clinic import StandIn, assessment, item, prescribe
from tests.game.driver import Driver, no_camera
from tests.game.home import Loop, clock_ahead
from tests.game.test_screens import Marking, faults_on, french

PATIENT = Patient("P1", "Simulated patient", affected_side=AffectedSide.RIGHT)


@pytest.fixture
def loop(tmp_path, monkeypatch):
    """The commands run at the home. Its Downloads, Desktop and Documents are empty, and it has no stick."""
    clinic = Records(tmp_path / "clinic")
    clinic.add_patient(PATIENT)
    prescribe(clinic, "P1", item(target_score=1))
    loop = Loop(clinic, tmp_path)
    monkeypatch.setenv("MIMIQUE_DATA", str(loop.home.folder))
    for name in ("downloads", "desktop", "documents"):
        (tmp_path / name).mkdir()
        monkeypatch.setattr(platformdirs, f"user_{name}_path", lambda name=name: tmp_path / name)
    monkeypatch.setattr(psutil, "disk_partitions", list)
    return loop


@contextmanager
def started(records, camera=StandIn, file=None, source="camera", size_px=(1280, 720)):
    """As `mimique` starts, or with a file as `mimique FILE` does."""
    with (
        pytest.MonkeyPatch.context() as patch,
        closing(Visit(records, "P1" if home_of(records) else None)) as visit,
        closing(Host(offscreen=True, size_px=size_px)) as host,
    ):
        patch.setattr(first_screen, "camera_opener", lambda name, _mirrored: camera if name == "camera" else None)
        app = App(host, visit)
        first_screen._start_game(app, source, False, file)
        (game := Driver(SimpleNamespace(app=app))).settle()
        yield game
        app.screen.exit()


def reach_screen(game, name):
    game.wait_for_workers(lambda: game.screen == name)


def press_when_there(game, name):
    """No time passes in the game while a worker is waited for."""
    game.wait_for_workers(lambda: game.app.controls.named(name))
    game.press(name)


def send_file(game, message=""):
    game.press("send")
    game.type(message)
    press_when_there(game, "write")
    return game.app.screen.path


def words(game):
    return " ".join(game.texts)


@pytest.mark.long
def test_a_patient_opens_their_file_plays_and_sends_it_back(loop, tmp_path):
    loop.clinic.save_setting("language", "fr")
    issued = loop.issue()
    issued.path.rename(tmp_path / "downloads" / "ATT00001.bin")
    with started(loop.home) as game:
        game.press("programme", "file ATT00001.bin")
        game.type("B" * 20)
        game.key("enter")
        assert ("not the passcode" in words(game), home_of(loop.home)) == (True, None)
        game.fill("passcode", issued.passcode.lower().replace("-", " "))
        assert issued.passcode.replace("-", " - ") in game.texts
        game.key("enter")
        assert (game.screen, language()) == ("HomeGreetingScreen", "fr")
        game.press("start")
        reach_screen(game, "CheckInScreen")
        game.press("continue", "back")
        game.wait_for(lambda: game.screen == "PlayScreen")
        game.press("pause")
        assert (game.app.controls.named("finish") is None, game.app.controls.named("adjust")) == (False, None)
        game.key("escape")
        game.wait_for(lambda: game.screen == "HomeSummaryScreen")
        path = send_file(game, "Bonjour")
        game.press("done", "leave")
        assert not game.host.running
    added = receive(loop.clinic, path).added
    assert (added.attempts, added.messages, path.parent) == (1, 1, exports_folder())
    assert ("P1" in path.name, "Simulated" in path.name) == (False, False)


@pytest.mark.long
def test_with_no_camera_a_patient_is_told_and_can_still_send(loop, tmp_path, monkeypatch):
    loop.take_home()
    stick = tmp_path / "stick"
    monkeypatch.setattr(psutil, "disk_partitions", lambda: [SimpleNamespace(mountpoint=str(stick), opts="removable")])
    monkeypatch.setattr(writing, "open_file", (shown := []).append)
    with started(loop.home, no_camera) as game:
        game.press("start")
        game.wait_for_workers(lambda: "No camera was found" in words(game))
        assert game.app.controls.named("set up")
        game.press("back")
        first = send_file(game)
        game.press("done", "send")
        press_when_there(game, "stick 1")
        game.press("write", "folder")
        second = game.app.screen.path
        assert (game.app.visit.patient, "Eject the stick" in words(game)) == ("P1", True)
    assert (first.exists(), second.exists(), first.name == second.name, shown) == (True, True, False, [stick])


@pytest.mark.long
def test_after_pain_at_home_the_patient_is_told_whom_to_call_and_nothing_closes_by_itself(loop):
    loop.take_home()
    with started(loop.home) as game:
        game.press("start")
        reach_screen(game, "CheckInScreen")
        game.press("pain")
        assert ("your doctor" in words(game), "Nobody is watching" in words(game)) == (True, True)
        game.press("continue")
        game.app.visit.player.source.present = False
        for _step in range(60):
            game.settle(10)
        assert (game.screen, game.host.running) == ("HomeSummaryScreen", True)
        assert "Please send your therapist a file" in words(game)
        path = send_file(game)
        game.press("done")
        assert ("Please send" in words(game), game.app.controls.named("start")) == (False, None)
    assert receive(loop.clinic, path).added.concerns == 1


def test_no_advice_at_home_counts_on_a_clinic_or_on_a_note_being_read():
    said = [AT_HOME.get(sentence, sentence) for sentences in ADVICE.values() for sentence in sentences]
    assert [sentence for sentence in said if any(word in sentence for word in ("clinic", "note", "touch"))] == []


@pytest.mark.long
def test_a_lapsed_programme_offers_no_practice_until_the_next_is_dropped_on_the_window(loop):
    loop.take_home(days=3)
    with clock_ahead(timedelta(5)), started(loop.home) as game:
        assert ("This programme has ended" in words(game), game.app.controls.named("start")) == (True, None)
        results = send_file(game)
        game.press("done")
        game.app.screen._take_dropped([results])
        game.settle()
        assert "holds results from home" in words(game)
        game.app.screen._take_dropped([loop.issue().path])
        game.settle()
        assert ("Your programme is ready" in words(game), game.app.controls.named("start") is None) == (True, False)


@pytest.mark.long
def test_a_self_assessment_shows_no_grade_keeps_no_photo_and_is_offered_once(loop):
    loop.take_home()
    with started(loop.home) as game:
        game.app.visit._consents_to_photos = True
        game.press("start")
        reach_screen(game, "CheckInScreen")
        game.press("continue", "assess")
        assert game.app.screen._photographer is None
        game.wait_for(lambda: game.screen != "AssessmentScreen")
        assert game.screen == "ThanksScreen"
        game.press("back", "back", "start", "continue")
        assert game.screen != "OfferScreen"
    loop.bring_back()
    (taken,) = loop.clinic.assessments("P1")
    assert (taken.at_home, taken.affected_side, taken.confirmed) == (True, AffectedSide.RIGHT, {})


@pytest.mark.parametrize(
    ("days_since", "concern", "phase", "due"),
    [
        (None, None, None, True),
        (5, None, None, False),
        (8, None, None, True),
        (8, ConcernKind.PAIN, None, False),
        (8, ConcernKind.SORE_EYE, None, False),
        (8, ConcernKind.OPEN_EYE, None, True),
        (8, None, Phase.FLACCID, False),
    ],
)
def test_a_self_assessment_is_due_weekly_and_never_after_pain(days_since, concern, phase, due):
    moment = now()
    taken = [assessment("P1", 0.5, days_since)] if days_since else []
    concerns = [Concern(concern, at=moment)] if concern else []
    assert self_assessment_due(replace(PATIENT, phase=phase), taken, concerns, moment) == due


@pytest.mark.long
def test_the_patient_is_told_of_a_week_gone_by_the_coming_end_and_a_wrong_clock(loop):
    home = loop.take_home(days=20).home
    noon = home.terms.issued_at.astimezone().replace(hour=12)

    def told(days, latest_entry=None):
        return " ".join(prompts(home, [], latest_entry, noon + timedelta(days)))

    assert told(5) == ""
    assert ("a week or more" in told(8), "ends in" in told(8)) == (True, False)
    assert "ends in 2 days" in told(18)
    assert "the last day" in told(20)
    assert "correct this computer's date" in told(21)
    assert "please correct it" in told(-2)
    assert "please correct it" in told(1, latest_entry=noon + timedelta(3))


def every_home_screen(game, issued):
    yield
    game.press("programme")
    yield
    issued.path.rename(platformdirs.user_desktop_path() / "programme.mimique-programme")
    game.press("look")
    yield
    game.press("browse", "desktop")
    yield
    game.press("file programme.mimique-programme")
    game.type("W" * 20)
    game.key("enter")
    yield
    game.fill("passcode", issued.passcode)
    game.press("open")
    yield
    game.press("menu")
    yield
    game.press("reminders")
    press_when_there(game, "hour+1")
    press_when_there(game, "desktop")
    yield
    game.press("write")
    yield
    game.press("done", "start")
    game.wait_for_workers(lambda: game.app.controls.named("look"))
    yield
    game.app.visit.use(StandIn())
    game.settle()
    yield
    game.press("continue")
    yield
    practice = game.app.screen.practice
    practice.review(assessment("P1", 0.5, lid_gap_mm=9))
    yield
    game.press("back")
    yield
    practice.check_in()
    game.press("sore-eye")
    yield
    practice.check_in()
    game.press("pain")
    yield
    game.press("continue")
    yield
    game.press("send")
    press_when_there(game, "desktop")
    yield
    game.press("write")
    yield


@pytest.mark.long
def test_the_screens_at_home_hold_their_layout_and_contrast_in_each_language(loop, monkeypatch):
    with started(loop.home, no_camera, size_px=(1024, 600)) as game:
        tour = every_home_screen(game, loop.issue(days=5))
        faults, seen = faults_on(game, tour, monkeypatch, marking := Marking())
    assert (faults, len(seen), marking.asked - french().keys()) == ([], 15, set())


@pytest.mark.long
def test_a_patient_who_cannot_read_is_told_what_to_click(loop, monkeypatch):
    loop.take_home()
    with started(loop.home) as game:
        said = []
        monkeypatch.setattr(game.app.voice, "say", lambda *sentences: said.extend(sentences))
        for presses, told in (
            (["send"], "“Write the file”, at the bottom right"),
            (["back", "menu"], "Open a new programme"),
            (["reminders"], "Monday, Wednesday, Friday"),
            (["back", "menu", "programme", "browse"], "Click a folder"),
        ):
            said.clear()
            game.press(*presses)
            assert told in " ".join(said)


@pytest.mark.long
def test_a_clinics_welcome_screen_offers_no_programme(loop):
    with started(loop.clinic) as game:
        game.app.screen._take_dropped([loop.issue().path])
        assert (game.screen, game.app.controls.named("programme")) == ("WelcomeScreen", None)


@pytest.fixture
def offscreen(monkeypatch):
    """The commands open their window offscreen, and close it on its first screen, whose name is noted."""
    first = []
    monkeypatch.setattr(game_window, "window", lambda: Host(offscreen=True))
    monkeypatch.setattr(game_window, "COMPLAINT_S", 0)

    def run(app):
        Driver(SimpleNamespace(app=app)).settle()
        first.append(type(app.screen).__name__)

    monkeypatch.setattr(App, "run", run)
    return first


@pytest.mark.long
def test_the_command_opens_a_given_file_and_from_then_on_starts_in_the_programme(loop, mimique, offscreen):
    issued = loop.issue()
    assert mimique(issued.path, "--source", "demo").code == 0
    assert mimique("home", "open", issued.path, "--passcode", issued.passcode).code == 0
    assert (mimique("--source", "demo").code, mimique(loop.issue().path, "--source", "demo").code) == (0, 0)
    assert offscreen == ["PasscodeScreen", "HomeGreetingScreen", "HomeGreetingScreen"]
    for command in (["console"], ["kiosk", "--no-restart"]):
        refused = mimique(*command)
        assert (refused.code, "practice at home" in refused.err) == (2, True)


@pytest.mark.long
def test_the_commands_refuse_clearly_at_home(loop, mimique, monkeypatch):
    def no_display():
        raise NoDisplayError("")

    monkeypatch.setattr(game_window, "window", no_display)
    loop.take_home(days=1)
    for arguments, reason in (
        (["console"], "practice at home"),
        ([loop.send()], "holds results from home"),
        (["absent.mimique-programme"], "was not found"),
        ([loop.issue().path], "mimique home open"),
    ):
        refused = mimique(*arguments)
        assert (refused.code, reason in refused.err) == (2, True)
    with clock_ahead(timedelta(3)):
        refused = mimique("play", "smile-bubbles", "--source", "demo", "--headless", "--patient", "P1")
    assert (refused.code, "has ended" in refused.err, "console" in refused.err) == (2, True, False)


def test_only_a_file_of_mimiques_is_taken_for_a_programme(loop, tmp_path):
    renamed = str(loop.issue().path.rename(tmp_path / "attachment"))
    assert as_option([renamed, __file__, "--mirrored"]) == ["--programme", renamed, "--mirrored"]
    for others in ([], ["--help"], ["console"], [__file__], ["home", "open", renamed], ["x" * 5000]):
        assert as_option(others) is None


def test_a_second_start_by_double_click_says_in_a_window_that_mimique_runs_already(data_folder, monkeypatch):
    shown = []
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(game_window, "window", lambda: SimpleNamespace(close=lambda: None))
    monkeypatch.setattr(game_window, "show_splash", lambda _host, text, _seconds: shown.append(text))
    with only_copy(data_folder), pytest.raises(InputError), game_window._window(alone=True):
        pass
    assert ["already running" in text for text in shown] == [True]


def test_drives_and_folders_that_cannot_be_asked_about_are_left_out(monkeypatch):
    def refuse(*_folder):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(psutil, "disk_partitions", refuse)
        patch.setattr(Path, "is_dir", refuse)
        offered = [place.name for place in (*places_to_look(), *places_to_write())]
    assert offered == ["documents"]
