"""A visit to the kiosk, as a patient who cannot read lives it, and what it leaves behind for the next."""

from contextlib import closing, contextmanager

import pytest

from game.clinic.calendar import now
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._journey import Journey
from game.clinic.care.prescriptions import Dose, Prescription
from game.clinic.care.programme import next_turn
from game.clinic.patients import Patient
from game.clinic.people._settings import setting_rows
from game.clinic.people.staff import Staff
from game.clinic.results import Status
from game.play.visit import Visit
from game.scenery._journey import painting
from game.screens.kiosk.garden import GreetingScreen, SummaryScreen
from game.screens.navigation import kiosk, practice
from tests.game.clinic import PIN, assessment, item, prescribe, result
from tests.game.driver import opened
from tests.game.test_care import practising, said
from tests.game.test_guidance import signed_in


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    monkeypatch.setattr(painting, "SIZE_PX", 128)
    monkeypatch.setattr(painting, "_pictures", {})


@contextmanager
def at_the_kiosk(records, *items):
    Staff(records).add("T", PIN)
    with opened(kiosk.Kiosk, records) as game:
        signed_in(game, records, *items)
        yield game


@contextmanager
def playing(records, prescribed, days_before=0):
    records.add_patient(Patient("P1"))
    prescribe(records, "P1", prescribed)
    for days_ago in range(days_before):
        records.save(result(prescribed, days_ago + 1, patient="P1"))
    with practising(records, calibrated=True) as game:
        game.route.play(prescribed.id)
        yield game


def until(game, condition):
    game.wait_for(lambda: game.settle(1) or condition())


def test_a_game_that_was_sat_through_uses_no_round_and_needs_no_break():
    game = item()
    programme = Prescription(items=(game,), dose=Dose(rounds_per_day=1))
    still = result(game, right_mm=0.0, score=0, misses=0, status=Status.TIMED_OUT)
    assert next_turn(Patient("P1"), programme, [still], now()).item == game
    assert next_turn(Patient("P1"), programme, [result(game, score=1, status=Status.TIMED_OUT)], now()).item is None


def test_a_round_that_was_broken_off_is_announced_from_where_it_goes_on(records):
    records.add_patient(Patient("P1"))
    prescribe(records, "P1", done := item(), waiting := item("kiss-bubbles"), rounds_per_day=2)
    records.save(result(done, patient="P1"))
    with closing(Visit(records, "P1")) as visit:
        assert [entry.id for entry in visit.rest_of_round()] == [waiting.id]


@pytest.mark.long
def test_neither_a_guests_settings_nor_a_patients_mute_reach_anybody_else(records):
    records.deliver(setting_rows({"large_text": True, "high_contrast": True, "voice": False}, None))
    with at_the_kiosk(records, item()) as game:
        app = game.app

        def plain():
            return (app.canvas.type_scale, app.stage.dimmed, app.voice.aloud, app.speaker.muted) == (1, 0, 1, 0)

        assert plain()
        game.key("m")
        game.press("settings", "large_text", "voice", "back")
        assert (app.speaker.muted, app.voice.aloud) == (True, False)
        game.press("leave")
        assert (game.screen, plain()) == ("AttractScreen", True)
        game.press("staff")
        game.enter_digits(PIN)
        game.press("console")
        assert (game.screen, plain()) == ("PatientsPage", True)
    assert not records.setting("muted")


@pytest.mark.long
def test_a_patient_who_turns_aside_and_touches_nothing_more_still_gets_their_round(records, monkeypatch):
    monkeypatch.setattr(practice, "_ASIDE_S", 3.0)
    with at_the_kiosk(records, item()) as game:
        for way in (["settings"], ["settings", "avatar"], ["learn"]):
            game.press(*way)
            until(game, lambda: game.screen == "GreetingScreen")
        until(game, lambda: game.screen != "GreetingScreen")
        assert (game.screen, said(game).count("Welcome")) == ("CheckInScreen", 1)


@pytest.mark.long
def test_a_calibration_that_gets_on_is_not_taken_for_idleness(records, monkeypatch):
    monkeypatch.setattr(kiosk, "IDLE_S", 12.0)
    with at_the_kiosk(records, item()) as game:
        game.press("start", "continue")
        game.wait_for(lambda: game.screen != "CalibrationScreen")
        assert game.screen == "NextScreen"
        game.press("check-in", "pain")
        assert "Let us stop here." in game.texts


@pytest.mark.long
def test_good_news_is_kept_for_a_patient_who_had_walked_away(records):
    records.add_patient(Patient("P1"))
    records.save_assessment(assessment("P1", 0.2, 30))
    records.save_assessment(assessment("P1", 0.7, 1))
    with practising(records) as game:
        visit = game.app.visit
        for present in (False, True):
            visit.player.source.present = present
            game.app.show(GreetingScreen(game.route))
            game.app.screen.go_on()
            assert game.screen == "GoodNewsScreen"
            game.wait_for(lambda: game.app.voice.caption == "Your last assessment shows it.")
            assert bool(Journey.stored_in(visit.settings).told) == present


@pytest.mark.long
def test_pain_is_one_tap_away_beside_the_numbers_and_nobody_is_urged_on_after_it(records):
    with playing(records, item(hold_s=0.6), days_before=1) as game:
        game.app.visit.keep_settings(numbers=True)
        game.app.screen.suspended = True
        game.route._unpause(game.route.attempt)
        assert ("Time left" in game.texts, bool(game.app.controls.named("check-in"))) == (True, True)
        game.press("pause")
        game.wait_for(lambda: "Touch Continue" in game.app.voice.caption)
        assert game.app.captions.shown == "", "a caption would hide the menu"
        game.press("continue")
        game.wait_for(lambda: game.route.attempt.level.score)
        game.app.visit.keep_concern(Concern(ConcernKind.PAIN))
        game.app.show(SummaryScreen(game.route))
        until(game, lambda: not game.app.voice.busy)
        assert "day 2 of your practice" in said(game)
        assert not any(words in said(game) for words in ("more day", "to choose"))


@pytest.mark.long
def test_the_computer_is_named_as_the_partner_and_a_still_face_is_not_told_that_it_did_not_try(records):
    with playing(records, item("carry-together")) as game:
        game.settle(0.1)
        assert "The computer plays" in said(game)
        game.route.attempt.finish(Status.TIMED_OUT)
        until(game, lambda: game.screen == "SummaryScreen" and not game.app.voice.busy)
        assert ("too little movement" in said(game), "face is resting" in said(game)) == (True, False)
