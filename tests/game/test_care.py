"""Guided steps, the tap for pain, tiredness and a sore eye, and what the therapist sees of them."""

import json
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from scipy.spatial import cKDTree

from biomech.geometry.closest_points import nearest_on
from biomech.head.atlas import atlas
from biomech.head.template import template_head
from biomech.measures import landmarks as lm
from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from engine.sources.simulated import DemoPatient
from game.clinic.calendar import now, start_of_today, today
from game.clinic.care._concerns import Concern, ConcernKind, acknowledge, concerns_of, flagged_patients
from game.clinic.care._guided_steps import EVERY_STEP, GuidedStep, Outcome, StepKind, StepResult, step_results
from game.clinic.care._walkthrough import Focus, Walkthrough
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import Prescription, Prescriptions
from game.clinic.care.programme import next_turn, refusal
from game.clinic.exchange.server_move import move_to_server
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.people.cards import Cards
from game.clinic.people.staff import Staff
from game.clinic.reports.report import write_report
from game.clinic.storage.records import Records
from game.play._avatars.catalogue import LOOKS
from game.play.likeness import NEUTRAL
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.scenery._guided.massage_path import FINGERTIP_MM, WAYS, MassagePath, shape_on_stage
from game.screens.navigation import kiosk
from game.screens.navigation.console import Desk
from game.screens.navigation.practice import Practice
from tests.game.clinic import PIN, StandIn, assessment, item, pdf_text, prescribe
from tests.game.driver import opened, running
from tests.game.server import new_database
from tests.game.test_safekeeping import everything_in

NOON = start_of_today() + timedelta(hours=12)
FLACCID = Patient("P1", affected_side=AffectedSide.RIGHT, phase=Phase.FLACCID)
EYE_CARE, MASSAGE, RELAXATION = EVERY_STEP
GAME = item(target_score=3, hold_s=0.6, rest_s=0.2)
PROGRAMME = Prescription(items=(GAME,)).with_steps(RELAXATION, MASSAGE)


def taken(step, minutes_ago, outcome=Outcome.DONE):
    return StepResult(step.kind, outcome, 60.0, NOON - timedelta(minutes=minutes_ago))


@contextmanager
def practising(records, calibrated=False):
    """The patient P1 has signed in, and has not yet been greeted."""
    with running(records, patient="P1") as game:
        visit = game.app.visit
        visit.use(StandIn())
        if calibrated:
            visit.player.rest_at(model_player().rest)
            visit.player.ranges_mm.update(model_player().ranges_mm)
        game.route = Practice(game.app, lambda: None, "en")
        yield game


def said(game):
    return " ".join(utterance.text for utterance in game.app.voice.said)


@pytest.mark.parametrize(
    ("steps", "wanted", "why_not"),
    [
        ([], MASSAGE, ""),
        ([taken(MASSAGE, 1)], RELAXATION, ""),
        ([taken(MASSAGE, 1, Outcome.LEFT)], MASSAGE, ""),
        ([taken(MASSAGE, 1, Outcome.SKIPPED)], RELAXATION, ""),
        ([taken(MASSAGE, 24), taken(RELAXATION, 20)], None, "again in 40 min"),
        (2 * [taken(MASSAGE, 200), taken(RELAXATION, 200)], None, "until tomorrow"),
        (2 * [taken(MASSAGE, 2, Outcome.SKIPPED), taken(RELAXATION, 1, Outcome.SKIPPED)], MASSAGE, ""),
        (2 * [taken(MASSAGE, 1440), taken(RELAXATION, 1440)], MASSAGE, ""),
    ],
)
def test_a_flaccid_face_gets_its_steps_within_the_days_rounds_and_never_a_game(steps, wanted, why_not):
    turn = next_turn(FLACCID, PROGRAMME, [], NOON, steps)
    assert (turn.step, turn.item, why_not in turn.refusal) == (wanted, None, True)


def test_the_games_follow_the_steps():
    assert next_turn(Patient("P1"), PROGRAMME, [], NOON, [taken(MASSAGE, 4), taken(RELAXATION, 1)]).item == GAME


def test_a_prescription_from_before_the_steps_opens_unchanged():
    stored = Prescription(items=(GAME,)).model_dump(mode="json", exclude={"steps"})
    assert (Prescription(**stored).items, Prescription(**stored).steps) == ((GAME,), ())


@pytest.mark.parametrize(
    ("concern", "moment", "held"),
    [
        (Concern(ConcernKind.PAIN, at=NOON), NOON + timedelta(hours=11), True),
        (Concern(ConcernKind.PAIN, at=NOON + timedelta(hours=11.9)), NOON + timedelta(hours=12.1), True),
        (Concern(ConcernKind.PAIN, at=NOON), NOON + timedelta(hours=20), False),
        (Concern(ConcernKind.PAIN, at=NOON, noted_at=NOON), NOON, False),
        (Concern(ConcernKind.TIREDNESS, at=NOON), NOON, False),
    ],
)
def test_pain_holds_practice_back_for_the_day_unless_a_therapist_notes_it(concern, moment, held):
    assert (next_turn(Patient("P1"), PROGRAMME, [], moment, [], [concern]).step is None) == held
    assert bool(refusal(Patient("P1"), Prescription(), [], moment, [concern])) == held


@pytest.mark.parametrize("step", [*EVERY_STEP, GuidedStep(kind=StepKind.RELAXATION, minutes=1)], ids=str)
def test_a_step_is_done_only_by_somebody_who_stays_and_a_hand_may_hide_the_face(step):
    def outcome(seen):
        walkthrough = Walkthrough(step, AffectedSide.LEFT)
        for second in range(600):
            walkthrough.advance(1.0, seen(second), speaking=False)
        return walkthrough.outcome

    assert outcome(lambda second: second % 8 < 4) is Outcome.DONE
    assert (outcome(lambda second: False), outcome(lambda second: second < 20)) == (None, None)


@pytest.mark.parametrize("kind", [StepKind.MASSAGE, StepKind.RELAXATION])
@pytest.mark.parametrize("minutes", [1, 10])
def test_a_step_lasts_as_long_as_it_is_prescribed(kind, minutes):
    passages = Walkthrough(GuidedStep(kind=kind, minutes=minutes), None).passages
    working_s = sum(passage.seconds for passage in passages if passage.focus not in (Focus.SETTLING, Focus.HANDS))
    assert working_s == pytest.approx(60 * minutes, abs=4.5)


@pytest.mark.parametrize(
    "look", [pytest.param(name, marks=[pytest.mark.long] * bool(n)) for n, name in enumerate(LOOKS)]
)
def test_the_fingertips_stay_on_the_skin_of_their_own_side_and_off_the_eye(look):
    shape_mm = shape_on_stage(NEUTRAL.as_avatar(look))
    for side in Side:
        paths = [MassagePath(shape_mm, area, side) for area in WAYS]
        tips_mm = np.vstack([path.fingertips_mm(share, 60 * share) for path in paths for share in np.r_[0:1:60j]])
        lids = cKDTree(atlas().pins.on(shape_mm)[lm.EYE_OUTLINE[side]])
        assert lids.query(tips_mm)[0].min() > FINGERTIP_MM + 10
        assert nearest_on(shape_mm, template_head().triangles, tips_mm[::7])[0].max() < FINGERTIP_MM
        assert (side.sign * tips_mm[:, 0]).min() > -FINGERTIP_MM


@pytest.mark.parametrize(
    ("closure_mm", "due"), [(Sides(9.0, 8.4), False), (Sides(9.0, 6.0), True), (Sides(2.0, 2.0), False)]
)
def test_an_eye_that_stays_open_in_a_calibration_gets_the_advice_once(records, closure_mm, due):
    records.add_patient(Patient("P1"))
    with closing(Visit(records, "P1")) as visit:
        visit.use(StandIn())
        visit.player.rest_at(model_player().rest)
        visit.player.ranges_mm[Exercise.EYE] = closure_mm
        visit.keep_ranges(visit.player.ranges_mm)
        assert visit.eye_advice_due() == due
        visit.keep_concern(Concern(ConcernKind.OPEN_EYE))
        assert not visit.eye_advice_due()


@pytest.mark.parametrize(
    ("shares", "days_ago", "told_days_ago", "due"),
    [
        ([0.5], 10, 8, True),
        ([0.5], 10, 6, False),
        ([1.0], 10, 8, False),
        ([0.5, 1.0], 10, 8, False),
        ([0.5], 50, 8, False),
    ],
)
def test_an_eye_that_was_assessed_as_open_gets_the_advice_weekly(records, shares, days_ago, told_days_ago, due):
    records.add_patient(FLACCID)
    for later, share in enumerate(shares):
        records.save_assessment(assessment("P1", share, days_ago - later, lid_gap_mm=9.0))
    records.deliver(Concern(ConcernKind.OPEN_EYE, at=now() - timedelta(told_days_ago)).rows(FLACCID.id))
    with closing(Visit(records, "P1")) as visit:
        visit.use(StandIn())
        assert visit.eye_advice_due() == due


def test_noting_a_concern_leaves_a_later_one_flagged(any_records):
    any_records.add_patient(FLACCID)
    first, second = Concern(ConcernKind.PAIN), Concern(ConcernKind.PAIN)
    for concern in (first, first, second):
        any_records.deliver(concern.rows(FLACCID.id))
    acknowledge(any_records.acting_as("T"), FLACCID.id, [first])
    assert [concern.noted_by for concern in concerns_of(any_records, FLACCID.id)] == ["T", None]
    assert flagged_patients(any_records) == {FLACCID.id: [ConcernKind.PAIN]}


def cared_for(records, source=StandIn):
    records.add_patient(FLACCID)
    Prescriptions(records).save("P1", PROGRAMME)
    with closing(Visit(records, "P1")) as visit:
        visit.use(source())
        visit.keep_step(step := taken(MASSAGE, 1))
        visit.keep_concern(concern := Concern(ConcernKind.SORE_EYE, "massage"))
        visit.keep_settings(large_text=True)
    return step, concern


def test_a_simulated_face_reports_nothing_in_a_patients_name(records):
    cared_for(records, DemoPatient)
    assert (step_results(records, FLACCID.id), flagged_patients(records)) == ([], {})


def test_steps_and_concerns_are_exported_restored_and_erased(mimique, records, tmp_path):
    step, concern = cared_for(records)
    assert "P1: Sore eye" in mimique("patients", "list").err
    mimique("export", "--out", tmp_path / "all.json")
    (exported,) = json.loads((tmp_path / "all.json").read_text())["patients"]
    assert (exported["guided_steps"][0]["outcome"], exported["concerns"][0]["kind"]) == ("done", "sore-eye")
    assert (exported["settings"]["large_text"], exported["settings"]["numbers"]) == (True, False)
    mimique("backup", tmp_path / "backup.zip")
    mimique("patients", "erase", "P1", "--yes")
    assert not any(kept.id.encode() in everything_in(records.folder) for kept in (step, concern))
    mimique("restore", tmp_path / "backup.zip")
    restored = Dossier.of(Records(records.folder), FLACCID)
    assert (restored.steps, restored.concerns) == ([step], [concern])


def test_steps_and_concerns_move_to_a_server(records):
    with new_database() as url:
        step, concern = cared_for(records)
        move_to_server(records, url)
        moved = Dossier.of(Records(records.folder), FLACCID)
    assert (moved.steps, moved.concerns, moved.settings) == ([step], [concern], {"large_text": True})


def test_the_report_has_the_steps_and_the_concerns(records, tmp_path):
    cared_for(records)
    write_report(records, FLACCID, tmp_path / "report.pdf")
    (page,) = pdf_text(tmp_path / "report.pdf")
    for words in ("Massage, 3 min (followed 1 time)", f"Sore eye: 1, last on {today()}", "Days of practice: 1"):
        assert words in page


@pytest.mark.long
def test_a_flaccid_patient_is_led_through_the_steps_with_no_touch_and_no_calibration(records):
    records.add_patient(FLACCID)
    records.save_assessment(assessment("P1", 0.3, lid_gap_mm=9.0))
    Prescriptions(records).save("P1", PROGRAMME.with_steps(EYE_CARE, GuidedStep(kind=StepKind.MASSAGE, minutes=1)))
    with practising(records) as game:
        visit = game.app.visit
        assert (game.route.agenda(), game.route.refusal()) == (["Eye care", "Massage"], "")
        game.route.set_up()
        game.wait_for(lambda: game.settle(1) or "Now your cheek" in said(game))
        view = game.app.screen.view
        assert min(tip.get_x(view.root) for tip in view.fingertips) > -0.05  # a mirror shows the right on the right
        game.wait_for(lambda: game.settle(1) or game.screen == "SummaryScreen")
        assert (game.route.steps_done, visit.practice_days()) == (["Eye care", "Massage"], {today()})
        assert (visit.player.meter, visit.history, "again in 60 min" in game.route.refusal()) == (None, [], True)
        assert (said(game).count("Please contact your clinic"), "the right side of your face" in said(game)) == (
            1,
            True,
        )


@pytest.mark.long
def test_a_step_that_is_skipped_or_interrupted_is_no_practice_and_a_sore_eye_gets_its_advice(records):
    records.add_patient(FLACCID)
    Prescriptions(records).save("P1", PROGRAMME)
    with practising(records) as game:
        game.route.set_up()
        game.press("continue", "skip", "check-in", "sore-eye")
        game.wait_for(lambda: game.settle(1) or game.screen == "PatientStepScreen")
        for words in ("contact your clinic today", "medical help at once", "drops", "calls nobody"):
            assert words in said(game)
        game.press("check-in", "tiredness", "finish")
        assert (game.route.steps_done, game.app.visit.practice_days()) == ([], set())
    dossier = Dossier.of(records, FLACCID)
    assert [(step.kind, step.outcome) for step in dossier.steps] == [("massage", "skipped"), ("relaxation", "left")]
    assert [(told.kind, told.during) for told in dossier.concerns] == [
        ("sore-eye", "relaxation"),
        ("tiredness", "relaxation"),
    ]


@pytest.mark.long
def test_the_kiosk_keeps_a_patient_who_follows_a_step_and_signs_out_one_who_has_gone(records, monkeypatch):
    monkeypatch.setattr(kiosk, "IDLE_S", 10.0)
    Staff(records).add("T", PIN)
    records.add_patient(FLACCID)
    Prescriptions(records).save("P1", PROGRAMME.with_steps(EYE_CARE, RELAXATION))
    Cards(records).issue("P1", card := Cards(records).unused())
    with opened(kiosk.Kiosk, records) as game:
        game.wait_for_workers(lambda: game.app.visit.player.source.kind == "camera")
        game.press("number")
        game.enter_digits(card.number)
        game.press("start", "continue")
        game.wait_for(lambda: game.settle(1) or "Relaxation" in game.texts)
        game.app.visit.player.source.present = False
        game.wait_for(lambda: game.settle(1) or game.screen == "AttractScreen")
    assert [(step.kind, step.done) for step in step_results(records, FLACCID.id)] == [
        ("eye-care", True),
        ("relaxation", False),
    ]


@pytest.mark.long
def test_a_game_waits_through_a_rest_and_pain_ends_the_round_and_keeps_what_was_played(records):
    records.add_patient(replace(FLACCID, phase=Phase.RECOVERING))
    prescribe(records, "P1", GAME, item("kiss-bubbles"))
    with practising(records, calibrated=True) as game:
        game.route.play(GAME.id)
        attempt = game.route.attempt
        game.wait_for(lambda: attempt.level.score)
        game.route.check_in(attempt)
        played_s = attempt.result().played_s
        game.press("tiredness")
        game.settle(5)
        game.press("continue")
        game.settle(0.1)
        assert (game.screen, attempt.paused, 0 < attempt.result().played_s - played_s < 0.2) == (
            "PlayScreen",
            False,
            True,
        )
        game.press("pause", "check-in", "pain")
        game.wait_for(lambda: game.settle(1) or game.screen == "SummaryScreen")
    with closing(Visit(records, "P1")) as later:
        assert [(result.status, result.score) for result in later.history] == [("saved", 1)]
        assert ("After pain" in later.next_turn().refusal, "After pain" in later.refusal()) == (True, True)


@pytest.mark.long
def test_a_therapist_sees_a_concern_unasked_and_prescribes_steps_and_numbers(records):
    Staff(records).add("T", PIN)
    records.add_patient(Patient("A1"))
    records.add_patient(FLACCID)
    with opened(Desk, records) as console:
        console.enter_digits(PIN)
        records.deliver(Concern(ConcernKind.PAIN).rows(FLACCID.id))
        console.wait_for(lambda: console.settle(2) or "Pain" in console.texts)
        assert console.texts.index("P1") < console.texts.index("A1")
        console.press("patient P1", "note pain", "accept steps", "programme", "steps", "eye-care", "massage minutes+1")
        console.press("preview massage")
        assert console.app.visit.preferences.numbers
        console.press("stop", "save", "preferences", "numbers=true", "care")
        assert ("Noted by T" in console.texts, console.app.visit.preferences.numbers) == (True, False)
    dossier = Dossier.of(records, FLACCID)
    assert [(step.kind, step.minutes) for step in dossier.prescription.steps] == [("massage", 4), ("relaxation", 3)]
    assert (dossier.settings, dossier.steps, flagged_patients(records)) == ({"numbers": True}, [], {})
