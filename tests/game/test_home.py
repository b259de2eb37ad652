"""The loop between a clinic and a home: what travels each way, and what the patient may do meanwhile."""

import math
import shutil
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from game.clinic.calendar import now, today
from game.clinic.care._concerns import Concern, ConcernKind, flagged_patients
from game.clinic.care._guided_steps import Outcome, StepKind, StepResult
from game.clinic.care._home.news import Counts
from game.clinic.care._home.terms import home_of
from game.clinic.care._journey import Journey
from game.clinic.care.coach_exercises import routine_rows, stored_routines
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.care.programme import adapted
from game.clinic.exchange._home import arrivals, passcodes, results_format
from game.clinic.exchange._home.opening import open_programme
from game.clinic.exchange._home.programme_file import PasscodeNeededError, read_programme
from game.clinic.exchange._home.receiving import receive
from game.clinic.exchange._home.sending import send
from game.clinic.exchange.backups import back_up, restore
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.people._settings import change_settings, settings_of
from game.clinic.people.register import edit_patient
from game.clinic.results import Status
from game.clinic.storage._server import copy_rows
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.failures import ServerError
from game.clinic.storage.heads_and_recordings import Faces
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.levels.rules.repertoire import BUILT_IN, Entry
from game.play import headless
from game.play.attempt import Attempt
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.research.benchmarks._home_year import home_figures
from tests.faces import public
from tests.game.clinic import StandIn, assessment, item, prescribe, result
from tests.game.home import Loop, clock_ahead, everything_in
from tests.game.server import administrator, new_database
from tests.game.test_own_head import real_head

GAME = item()
ZOE = Patient("P1", "Zoé", today() - timedelta(20000), AffectedSide.RIGHT, None, Phase.RECOVERING, "fr", "Quokka")


@pytest.fixture
def loop(records, tmp_path):
    """The programme went home ten days ago."""
    records.add_patient(ZOE)
    prescribe(records, "P1", GAME)
    loop = Loop(records, tmp_path)
    with clock_ahead(timedelta(-10)):
        loop.take_home()
    return loop


def visit_at(records):
    visit = Visit(records, "P1")
    visit.use(StandIn())
    return closing(visit)


def journey_in(records):
    return Journey.stored_in(settings_of(records, ZOE.id))


def choose(records, **journey):
    change_settings(records, ZOE.id, {"journey": journey_in(records).model_dump(mode="json") | journey})


@pytest.mark.long
def test_the_commands_close_the_loop(mimique, monkeypatch, tmp_path, data_folder):
    mimique("patients", "add", "P1")
    issued = mimique("home", "issue", "P1", "--out", tmp_path / "for home", "--json").json
    assert issued["last_day"] == str(today() + timedelta(42))
    monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / "home"))
    assert "Open your therapist's file first" in mimique("home", "send", "--out", tmp_path / "early").err
    assert "--passcode" in mimique("home", "open", tmp_path / "for home").err
    assert mimique("home", "open", tmp_path / "for home", "--passcode", issued["passcode"]).code == 0
    options = ("--rest", "0:10", "--range-mm", "12,12", "--set", "hold_s=0", "--set", "ceiling=off", "--headless")
    played = mimique("play", "smile-bubbles", "--patient", "P1", "--source", public("single_face.mp4"), *options)
    assert played.code == 0, played.err
    (at_home,) = mimique("results", "P1", "--json").json
    stick = tmp_path / "stick"
    assert "1 game, 1 message" in mimique("home", "send", "--out", stick / "attachment.bin", "--message", "Hi").err
    assert "Do this at the clinic" in mimique("home", "receive", stick).err
    assert "Send them first" in mimique("patients", "erase", "P1").err
    (stick / "holiday.jpg").write_bytes(b"not ours")
    monkeypatch.setenv("MIMIQUE_DATA", str(data_folder))
    mixed = mimique("home", "receive", stick / "holiday.jpg", stick)
    assert (mixed.code, "holiday.jpg is not a file of results" in mixed.err, "1 game" in mixed.err) == (2, True, True)
    assert [outcome["attempts"] for outcome in mimique("home", "receive", stick, "--json").json] == [0]
    assert at_home["score"] == 1
    assert mimique("results", "P1", "--json").json == [at_home | {"at_home": True}]


def test_the_programme_holds_what_this_patient_needs_and_nothing_else(records, tmp_path):
    records.add_patient(replace(ZOE, pupil_distance_mm=61.0))
    records.add_patient(Patient("P.2", "Xylophone"))
    for name in ("smile/hers", "smile/another"):
        records.deliver(routine_rows(name, Entry(name, BUILT_IN["smile/slow"].routine)))
    prescription = prescribe(records, "P1", item("follow-coach", routine="smile/hers"), rounds_per_day=3)
    records.save_ranges("P1", {Exercise.SMILE: Sides(9.0, 1.5)})
    records.choose_neutral_avatar("P1", True)
    change_settings(records, ZOE.id, {"large_text": True})
    loop = Loop(records, tmp_path)
    issued = loop.issue()
    content = read_programme(issued.path, issued.passcode, None).model_dump_json()
    assert [word for word in ("Zoé", "Quokka", "Xylophone", "P.2", str(ZOE.birth_date)) if word in content] == ["Zoé"]
    assert not [word for word in ("Zoé", "follow-coach", ZOE.id) if word.encode() in issued.path.read_bytes()]
    assert issued.passcode.replace("-", "") not in str(everything_in(records)).replace("-", "")
    open_programme(loop.home, issued.path, issued.passcode)
    assert loop.home.patients() == [replace(ZOE, birth_date=None, notes=None, pupil_distance_mm=61.0)]
    assert list(stored_routines(loop.home)) == ["smile/hers"]
    with visit_at(loop.home) as visit:
        assert (visit.prescription, visit.preferences.large_text) == (prescription, True)
        assert (visit.player.ranges_mm, visit.player.pupil_distance_mm) == ({Exercise.SMILE: Sides(9.0, 1.5)}, 61.0)
    assert loop.home.neutral_avatar("P1")


@pytest.mark.long
def test_the_head_goes_home_only_while_it_is_wished_for(loop):
    Faces(loop.clinic).save_head("P1", real_head())
    loop.take_home()
    assert Faces(loop.home).head("P1") is None
    loop.take_home(with_head=True)
    assert np.array_equal(Faces(loop.home).head("P1").points_mm, Faces(loop.clinic).head("P1").points_mm)
    loop.take_home()
    assert Faces(loop.home).head("P1") is None


def test_every_kind_of_result_arrives_whole_and_marked(any_records, tmp_path):
    any_records.add_patient(ZOE)
    prescribe(any_records, "P1", GAME)
    loop = Loop(any_records, tmp_path)
    loop.take_home()
    attempt = result(GAME, patient="P1")
    taken = assessment("P1", 0.5)
    step = StepResult(StepKind.MASSAGE, Outcome.DONE, 120.0)
    concern = Concern(ConcernKind.SORE_EYE, GAME.level)
    loop.home.save(attempt)
    loop.home.save_assessment(taken.confirm({"house_brackmann": 1}))
    loop.home.deliver(step.rows(ZOE.id))
    loop.home.deliver(concern.rows(ZOE.id))
    assert loop.bring_back(" Ça va\x1b[2J\n mieux ").added == Counts(1, 1, 1, 1, 1)
    dossier = Dossier.of(any_records, ZOE)
    arrived = [*dossier.results, *dossier.assessments, *dossier.steps, *dossier.concerns]
    assert arrived == [replace(sent, at_home=True) for sent in (attempt, taken, step, concern)]
    assert [message.text for message in dossier.home.messages] == ["Ça va[2J mieux"]
    assert flagged_patients(any_records) == {ZOE.id: [ConcernKind.SORE_EYE]}


@pytest.mark.long
def test_what_every_level_stores_arrives_as_it_is_listed(loop):
    for kind in LEVELS:
        player = model_player()
        parameters = kind.configure(changes={"target_score": 1})
        attempt = Attempt(kind(parameters, player.reach(kind.exercise_of(parameters))), player.source)
        headless.play(player, attempt)
        loop.home.save(replace(attempt.result(), simulated=False, source="camera", patient="P1"))
    loop.bring_back()
    played = [done.as_json() | {"at_home": True} for done in loop.home.results("P1")]
    assert [done["score"] > 0 for done in played] == [True] * len(LEVELS)
    assert [done.as_json() for done in loop.clinic.results("P1")] == played


def test_a_file_carries_whatever_the_next_programme_has_not_confirmed(loop, tmp_path):
    def carried():
        return send(loop.home, tmp_path / "lost").counts

    loop.home.save(result(GAME, patient="P1"))
    loop.send("First")
    loop.home.save(saved := result(GAME, score=2, status=Status.SAVED, played_s=10.0, patient="P1"))
    assert loop.bring_back().added == carried() == Counts(attempts=2, messages=1)
    loop.take_home()
    assert carried() == Counts()
    loop.home.save(replace(result(GAME, patient="P1"), id=saved.id))
    assert loop.bring_back().added == Counts(attempts=1)
    assert [(done.status, done.score) for done in loop.clinic.results("P1")] == [(Status.WON, 6)] * 2


def test_results_that_a_restore_took_from_the_clinic_come_again(loop, tmp_path):
    back_up(loop.clinic, tmp_path / "backup.zip")
    loop.home.save(result(GAME, patient="P1"))
    loop.bring_back()
    loop.take_home()
    restore(loop.clinic.folder, tmp_path / "backup.zip")
    with clock_ahead(timedelta(seconds=1)):
        assert loop.take_home().new
    assert loop.bring_back().added == Counts(attempts=1)


def test_a_server_that_goes_while_the_repetitions_are_written_is_explained_and_keeps_nothing(tmp_path, monkeypatch):
    def copy_rows_while_the_server_goes(database, table, rows):
        backend = database.exec_driver_sql("SELECT pg_backend_pid()").scalar()
        with administrator(url) as server:
            server.exec_driver_sql(f"SELECT pg_terminate_backend({backend}, 60000)")
        copy_rows(database, table, rows)

    with new_database() as url:
        Machine(url).save(tmp_path / "clinic")
        (clinic := Records(tmp_path / "clinic")).add_patient(ZOE)
        loop = Loop(clinic, tmp_path)
        loop.take_home()
        loop.home.save(result(GAME, patient="P1"))
        monkeypatch.setattr(arrivals, "copy_rows", copy_rows_while_the_server_goes)
        with pytest.raises(ServerError, match="Check the server"):
            loop.bring_back()
        assert Records(clinic.folder).results("P1") == []


def test_more_than_a_file_takes_follows_in_the_next_and_a_faulty_result_spoils_none(loop, monkeypatch, tmp_path):
    monkeypatch.setattr(results_format, "MOST_REPETITIONS", 12)
    for days_ago in (3, 2, 1):
        loop.home.save(result(GAME, days_ago, patient="P1"))
    loop.home.save(result(GAME, 4, patient="P1", parameters={"threshold": "much"}))
    sent = send(loop.home, tmp_path / "first")
    assert (receive(loop.clinic, sent.path).added.attempts, sent.left_over) == (2, 2)
    loop.take_home()
    assert loop.bring_back().added.attempts == 1


def test_a_newer_programme_needs_no_passcode_and_an_older_one_never_replaces_it(loop):
    older = loop.issue()
    prescribe(loop.clinic, "P1", kiss := item("kiss-bubbles"))
    edit_patient(loop.clinic, ZOE, replace(ZOE, code="P7"))
    loop.code = "P7"
    with clock_ahead(timedelta(-1)):  # the clinic's own clock has been set back
        newer = loop.issue()
    assert [open_programme(loop.home, newer.path).new for _time in range(2)] == [True, False]
    before = everything_in(loop.home)
    with pytest.raises(InputError, match="older than the programme"):
        open_programme(loop.home, older.path, older.passcode)
    assert everything_in(loop.home) == before
    assert Prescriptions(loop.home).current("P7").items == (kiss,)


def test_a_lapsed_programme_stops_practice_but_not_sending(loop):
    loop.take_home(days=7)
    issued = loop.issue(days=7)
    loop.home.save(result(GAME, patient="P1"))
    with clock_ahead(timedelta(6.9)), visit_at(loop.home) as visit:
        assert visit.next_turn().item == GAME
    with clock_ahead(timedelta(8.1)), visit_at(loop.home) as visit:
        assert "has ended" in visit.next_turn().refusal
        visit.player.rest_at(model_player().rest)
        visit.player.ranges_mm[Exercise.SMILE] = Sides(10.0, 4.0)
        with pytest.raises(InputError, match="has ended"):
            visit.begin(GAME.kind, GAME.parameters)
        with pytest.raises(InputError, match="ended on"):
            open_programme(loop.home, issued.path)
        assert loop.bring_back().added.attempts == 1


def test_a_clock_that_is_years_behind_does_not_prolong_a_programme_nor_end_it_when_corrected(loop):
    issued = loop.issue(days=7)
    with clock_ahead(timedelta(-1000)):
        home = open_programme(loop.home, issued.path).home
    assert [home.lapsed(now() + timedelta(days)) for days in (-1000, -994, -991, 0, 9)] == [0, 0, 1, 0, 1]
    assert [home.clock_is_behind(now() + timedelta(days)) for days in (-1000, 0)] == [True, False]


@pytest.mark.parametrize("days", [0, -3, 367])
def test_a_programme_lasts_from_a_day_to_a_year(loop, days):
    with pytest.raises(InputError, match="from 1 to 366 days"):
        loop.issue(days=days)


@pytest.mark.parametrize("wrong_by", [timedelta(hours=12), timedelta(-3), timedelta(400), timedelta(-365 * 30)])
def test_a_wrong_clock_is_noticed_and_the_days_are_put_right(loop, wrong_by):
    with clock_ahead(timedelta(-5)):
        issued = loop.issue()
        with clock_ahead(min(wrong_by, timedelta(hours=12))):
            open_programme(loop.home, issued.path)
    with clock_ahead(wrong_by):
        for days_ago in (4, 2):
            loop.home.save(result(GAME, days_ago, patient="P1"))
        path = loop.send()
    assert receive(loop.clinic, path).clock_error_s == pytest.approx(wrong_by.total_seconds(), abs=600)
    ago = [(now() - done.started_at) / timedelta(1) for done in loop.clinic.results("P1")]
    assert ago == pytest.approx([4, 2], abs=0.01)


def test_a_clock_that_was_wrong_for_one_day_moves_that_day_alone(loop):
    loop.home.save(right := result(GAME, 2, patient="P1"))
    loop.home.save(result(GAME, 5000, patient="P1"))
    assert loop.bring_back().clock_error_s < -4000 * 86400
    stray, kept = loop.clinic.results("P1")
    assert (kept.started_at, stray.started_at) == (right.started_at, home_of(loop.home).terms.issued_at)


def test_a_clock_that_was_put_right_after_the_opening_moves_only_what_came_before(records, tmp_path):
    records.add_patient(ZOE)
    loop = Loop(records, tmp_path)
    with clock_ahead(timedelta(-10)):
        issued = loop.issue()
        with clock_ahead(timedelta(-2)):
            open_programme(loop.home, issued.path, issued.passcode)
            loop.home.save(result(GAME, -0.5, patient="P1"))
    loop.home.save(result(GAME, 5, patient="P1"))
    assert loop.bring_back().clock_error_s == pytest.approx(-2 * 86400, abs=600)
    ago = [(now() - done.started_at) / timedelta(1) for done in records.results("P1")]
    assert ago == pytest.approx([9.5, 5], abs=0.01)


def test_an_attempt_that_a_dead_clock_dated_1970_stops_no_programme(loop):
    loop.clinic.save(result(GAME, (today() - date(1970, 6, 1)).days, patient="P1"))
    assert loop.take_home().home.terms.practice_days == ()


def test_a_right_clock_is_left_alone_however_long_the_files_travel(loop):
    loop.home.save(played := result(GAME, 2, patient="P1"))
    with clock_ahead(timedelta(minutes=20)):
        prompt = loop.send()
    assert receive(loop.clinic, prompt).clock_error_s is None
    slow = loop.send()
    with clock_ahead(timedelta(200)):
        assert receive(loop.clinic, slow).clock_error_s is None
    assert loop.clinic.results("P1")[0].started_at == played.started_at


def test_the_clinics_own_wrong_clock_misdates_nothing(loop):
    path = loop.send()
    with clock_ahead(timedelta(-400)), pytest.raises(InputError, match="This computer's clock"):
        receive(loop.clinic, path)


def test_the_journey_goes_on_in_both_places_and_a_day_in_both_counts_once(loop):
    for days_ago in (30, 20, 2):
        loop.clinic.save(result(GAME, days_ago, patient="P1"))
    choose(loop.clinic, announced=3, chosen={"first": "sundial"}, spots={"first": "lawn"})
    loop.take_home()
    for days_ago in (3, 2):
        loop.home.save(result(GAME, days_ago, patient="P1"))
    choose(loop.home, announced=4, spots={"first": "gate"})
    earlier = loop.send()
    choose(loop.home, spots={"first": "chair"})
    choose(loop.clinic, chosen={"first": "lantern"})
    loop.bring_back()
    receive(loop.clinic, earlier)
    loop.take_home()
    expected = Journey(announced=4, chosen={"first": "lantern"}, spots={"first": "chair"})
    for records in (loop.clinic, loop.home):
        with visit_at(records) as visit:
            assert (len(visit.practice_days()), journey_in(records)) == (4, expected)


def test_a_preference_chosen_at_home_stays_unless_the_clinic_changes_it(loop):
    change_settings(loop.home, ZOE.id, {"music": False})
    change_settings(loop.clinic, ZOE.id, {"large_text": True})
    loop.take_home()
    assert [settings_of(loop.home, ZOE.id)[name] for name in ("music", "large_text")] == [False, True]


def test_a_game_goes_home_as_hard_as_it_has_become_and_home_results_steer_nothing_at_the_clinic(loop):
    adapting = GAME.retuned(GAME.parameters, (0.3, 0.8))
    prescribe(loop.clinic, "P1", adapting)
    loop.clinic.save(result(adapting, misses=0, patient="P1"))
    reached = adapted(adapting, loop.clinic.results("P1"))
    loop.take_home()
    assert Prescriptions(loop.home).current("P1").items[0].parameters == reached != GAME.parameters
    loop.home.save(result(adapting, misses=30, status=Status.SAVED, patient="P1"))
    loop.bring_back()
    with visit_at(loop.clinic) as visit:
        assert (adapted(adapting, visit.history), visit.saved(GAME.kind)) == (reached, None)


def test_a_retuned_game_starts_afresh_at_home_whatever_was_played_while_the_file_travelled(loop):
    def threshold_after_opening(issued):
        open_programme(loop.home, issued.path)
        return adapted(Prescriptions(loop.home).current("P1").items[0], loop.home.results("P1")).threshold

    def play():
        loop.home.save(result(eased, misses=0, patient="P1", parameters=eased.values | {"threshold": 0.6}))

    with clock_ahead(timedelta(1)):
        eased = GAME.retuned(GAME.parameters.parse(GAME.values | {"threshold": 0.35}), (0.3, 0.8))
    prescribe(loop.clinic, "P1", eased)
    with clock_ahead(timedelta(2)):
        issued = loop.issue()
    with clock_ahead(timedelta(3)):
        play()
    with clock_ahead(timedelta(4)):
        assert threshold_after_opening(issued) == 0.35
    with clock_ahead(timedelta(5)):
        assert threshold_after_opening(loop.issue()) == 0.35
    with clock_ahead(timedelta(6)):
        play()
    with clock_ahead(timedelta(7)):
        assert threshold_after_opening(loop.issue()) > 0.6


def test_the_rest_of_a_flaccid_face_and_the_advice_for_an_open_eye_go_home_too(loop):
    loop.clinic.save_assessment(assessment("P1", 0.2, lid_gap_mm=9.0))
    edit_patient(loop.clinic, ZOE, replace(ZOE, phase=Phase.FLACCID))
    loop.take_home()
    with visit_at(loop.home) as visit:
        assert ("rest is best" in visit.refusal(), visit.eye_advice_due()) == (True, True)


def test_a_passcode_is_too_long_to_guess_and_forgives_case_and_spacing(records, tmp_path):
    assert passcodes.GROUPS * passcodes.GROUP_LETTERS * math.log2(len(set(passcodes.LETTERS))) > 85
    assert len({passcodes.new_passcode() for _draw in range(1000)}) == 1000
    records.add_patient(ZOE)
    loop = Loop(records, tmp_path)
    issued = loop.issue()
    slips = {
        None: "needs the passcode",
        "": "this has 0",
        issued.passcode[:-1]: "this has 19",
        f"O{issued.passcode[1:]}": "never has “O”",
        loop.issue().passcode: "not the passcode of this file",
    }
    for typed, reason in slips.items():
        with pytest.raises(InputError, match=reason):
            open_programme(loop.home, issued.path, typed)
    assert loop.home.patients() == []
    assert open_programme(loop.home, issued.path, f" {issued.passcode.lower().replace('-', ' ')}\n").new


def test_no_programme_is_opened_at_a_clinic_or_at_somebody_elses_home(loop, tmp_path):
    loop.clinic.add_patient(Patient("P2"))
    other = Loop(loop.clinic, tmp_path, "P2").issue()
    for records, reason in ((loop.clinic, "a clinic's records"), (loop.home, "somebody else's")):
        before = everything_in(records)
        with pytest.raises(InputError, match=reason):
            open_programme(records, other.path, other.passcode)
        assert everything_in(records) == before
    with pytest.raises(PasscodeNeededError):
        open_programme(loop.home, other.path)


def test_somebody_added_at_a_home_neither_shares_its_programme_nor_stops_the_next(loop):
    loop.home.add_patient(Patient("P2"))
    assert loop.take_home().new
    with closing(Visit(loop.home, "P2")) as visit:
        assert visit.home is None
    edit_patient(loop.clinic, ZOE, replace(ZOE, code="P2"))
    loop.code = "P2"
    with pytest.raises(InputError, match="already a patient P2"):
        loop.take_home()


@pytest.mark.long
def test_a_week_of_the_benchmarks_year_arrives_whole_in_its_share_of_2_mb():
    figures = home_figures(days=7)
    assert (figures["home_attempts"], figures["home_repetitions"]) == (7 * 2 * 4, 7 * 2 * 20)
    assert figures["home_file_mb"] < 2 * 7 / 365


def test_two_computers_of_one_patient_both_deliver(loop, tmp_path):
    second = Records(shutil.copytree(loop.home.folder, tmp_path / "laptop"))
    for records in (loop.home, second):
        records.save(result(GAME, patient="P1"))
        assert receive(loop.clinic, send(records, tmp_path / "file").path).added == Counts(attempts=1)


def test_a_file_that_cannot_be_written_changes_nothing(loop, tmp_path):
    (tmp_path / "a file").touch()
    before = everything_in(loop.home)
    with pytest.raises(InputError, match="cannot be written"):
        send(loop.home, tmp_path / "a file" / "results", "Hello")
    with pytest.raises(InputError, match="at most 500"):
        send(loop.home, tmp_path / "results", "x" * 501)
    assert everything_in(loop.home) == before
