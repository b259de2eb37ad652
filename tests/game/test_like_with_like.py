"""What was done at home is marked wherever it appears, and is never compared with what the clinic measured."""

import csv
import json
from dataclasses import replace

import pytest

from biomech.measures.movement import Exercise
from biomech.sides import Sides
from game.clinic.calendar import now
from game.clinic.care import _eye_closure
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._growth import growths
from game.clinic.care._prescribing.obstacles import Prospect
from game.clinic.care.advice import advice_for
from game.clinic.care.dossier import Dossier, decide
from game.clinic.care.prescriptions import Prescription
from game.clinic.care.progress import Measure, chart_of
from game.clinic.people.staff import Staff
from game.clinic.reports.report import write_report
from game.clinic.reports.wording import comparison
from game.clinic.storage import schema
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import BUILT_IN
from game.research.benchmarks._flag_errors import UNWELL, WELL, flags_of
from game.screens.navigation.console import Desk
from tests.game.caseload import PATIENT, SMILE, case_of, play
from tests.game.clinic import PIN, assessment, pdf_text, prescribe, result
from tests.game.driver import opened
from tests.game.home import Loop
from tests.game.test_screens import check_layout
from tests.game.two_places import practised_in_both, self_assessment


def dossier_of(results=(), assessments=()):
    return Dossier(PATIENT, results, assessments, [(now(), Prescription(items=(SMILE,)))], (), {}, None)


def warnings_of(records):
    return [advice for advice in advice_for(Dossier.of(records, PATIENT)) if advice.flag]


def test_each_place_has_its_own_lines_and_bands_but_repetitions_count_both():
    dossier = dossier_of([result(SMILE, 1, 7.0), result(SMILE, 1, 4.0, at_home=True)])
    lines = chart_of(dossier, Measure.PLAYED, Exercise.SMILE).lines
    assert [(line.at_home, line.points[0].value) for line in lines if line.second] == [(False, 7.0), (True, 4.0)]
    for measure in (Measure.SYMMETRY, Measure.SYNKINESIS, Measure.STRAIN):
        in_clinic = [line for line in chart_of(dossier, measure, Exercise.SMILE).lines if not line.at_home]
        assert in_clinic == chart_of(dossier_of(dossier.results[:1]), measure, Exercise.SMILE).lines
    assert chart_of(dossier, Measure.SCORE, Exercise.SMILE).lines[0].points[0].value == 12


def test_another_camera_is_no_decline_and_a_decline_at_home_says_where(clinic):
    play(clinic, range(20, 14, -1), right_mm=7.0)
    play(clinic, range(14, 8, -1), right_mm=4.5, at_home=True)
    assert (case_of(clinic).flags, case_of(clinic).trend, case_of(clinic).trend_at_home) == ([], "steady", False)
    play(clinic, (3, 2, 1), right_mm=1.5, at_home=True)
    case = case_of(clinic)
    assert (case.flag_names, case.trend, case.trend_at_home) == (["Decline (at home)"], "declining", True)


def test_nothing_from_home_hides_a_decline_in_the_clinic(clinic):
    play(clinic, (66, 65, 64), right_mm=7.0)
    play(clinic, (62, 61, 60), right_mm=4.0)
    play(clinic, (6, 5, 4), right_mm=9.0, at_home=True)
    play(clinic, (3, 2, 1), right_mm=5.0, at_home=True)
    in_clinic, at_home = warnings_of(clinic)
    assert (in_clinic.at_home, at_home.title) == (False, "Decline: Smile, right (at home)")
    decide(clinic, PATIENT, at_home.key, True)
    assert (warnings_of(clinic), case_of(clinic).flag_names) == ([in_clinic], ["Decline"])


def test_a_self_assessment_raises_the_alarm_of_an_open_eye_but_never_ends_the_clinics(clinic):
    clinic.save_assessment(self_assessment(0.6, 4, lid_gap_mm=9.0))
    assert case_of(clinic).flag_names == ["Eye not closing (at home)"]
    clinic.save_assessment(assessment("P1", 0.6, 3))
    assert case_of(clinic).flags == []
    clinic.save_assessment(assessment("P1", 0.6, 2, lid_gap_mm=9.0))
    clinic.save_assessment(self_assessment(1.0, 1, lid_gap_mm=9.0))
    assert case_of(clinic).flag_names == ["Eye not closing"]
    assert _eye_closure.open_in_assessment(clinic.assessments("P1"), now())
    assert not _eye_closure.told_lately([Concern(ConcernKind.OPEN_EYE, at_home=True)], now())


def test_suggestions_reviews_and_good_news_rest_on_the_clinics_assessments():
    in_clinic = assessment("P1", 0.3, 50)
    at_home = self_assessment(0.9, 1, synkinesis_mm=4.0)
    both, alone = (advice_for(dossier_of((), taken)) for taken in ([in_clinic, at_home], [in_clinic]))
    assert [(advice.key, advice.reason) for advice in both] == [(advice.key, advice.reason) for advice in alone]
    assert both[0].flag == "review_due"
    assert [advice.key for advice in advice_for(dossier_of((), [at_home]))] == ["assess"]
    assert growths([in_clinic, assessment("P1", 0.9, 1)], None, {})
    assert not growths([in_clinic, self_assessment(0.9, 1)], None, {})
    assert comparison(in_clinic, at_home)[0][-1] == "Another camera"


def test_a_game_is_judged_too_hard_in_each_place_by_itself():
    def reasons(*places):
        results = [result(SMILE, score=1, misses=6, at_home=at_home) for at_home in places]
        return [advice.reason for advice in advice_for(dossier_of(results)) if advice.changes]

    assert reasons(False, True, True) == []
    assert ["at home" in reason for reason in reasons(False, True, True, True)] == [True]
    motionless = replace(result(SMILE, at_home=True), reach=Reach(Sides(0.0, 0.0)))
    assert not Prospect.after([result(SMILE), motionless], BUILT_IN).blocks(SMILE)


@pytest.mark.long
def test_the_commands_and_the_exports_mark_the_home_and_hold_no_key(clinic, mimique, tmp_path):
    prescribe(clinic, "P1", SMILE)
    clinic.save(result(SMILE, 1, patient="P1"))
    loop = Loop(clinic, tmp_path)
    loop.take_home()
    loop.home.save(result(SMILE, patient="P1"))
    loop.home.save_assessment(assessment("P1", 0.6))
    loop.bring_back("All is well")
    for options, marks in (((), ["False", "True"]), (("--assessments",), ["True"])):
        mimique("export", "--out", tmp_path / "table.csv", *options)
        rows = csv.reader((tmp_path / "table.csv").read_text(encoding="utf-8-sig").splitlines())
        assert [row[-1] for row in rows] == ["at_home", *marks]
    mimique("export", "--out", tmp_path / "whole.json")
    text = (tmp_path / "whole.json").read_text(encoding="utf-8")
    (record,) = json.loads(text)["patients"]
    assert [message["text"] for message in record["home_messages"]] == ["All is well"]
    with clinic.transaction() as database:
        assert database.execute(schema.home_links.select()).one().key.hex() not in text
    assert mimique("results", "P1").out.count("At home") == 1
    assert "unsupervised" in mimique("assessments", "P1").out
    (listed,) = mimique("patients", "list", "--json").json
    assert (listed["flags"], listed["last_practice_at_home"]) == (["home_message"], True)


@pytest.mark.long
def test_extreme_values_from_home_break_no_report_and_move_nothing_of_the_clinics(clinic, tmp_path):
    prescribe(clinic, "P1", SMILE, days_ago=20)
    play(clinic, range(20, 14, -1), right_mm=7.0)
    clinic.save_assessment(assessment("P1", 0.6, 15))
    loop = Loop(clinic, tmp_path)
    loop.take_home()
    for mm in (0.0, -300.0, 300.0):
        attempt = result(SMILE, 0, mm, mm, patient="P1", played_s=0.0, pupil_distance_mm=10.0)
        loop.home.save(replace(attempt, reach=Reach(Sides(mm, 0.0), Sides(-mm, 0.0)), frames=0, tracked_frames=0))
        taken = assessment("P1", 30 * mm, synkinesis_mm=300 * mm, lid_gap_mm=0.01)
        rest = replace(taken.measured.rest, pupil_distance_mm=max(mm, 0.01))
        loop.home.save_assessment(replace(taken, measured=replace(taken.measured, rest=rest)))
    before = chart_of(Dossier.of(clinic, PATIENT), Measure.PLAYED, Exercise.SMILE).lines
    added = loop.bring_back().added
    assert (added.attempts, added.assessments) == (3, 3)
    assert chart_of(Dossier.of(clinic, PATIENT), Measure.PLAYED, Exercise.SMILE).lines[:2] == before
    assert (case_of(clinic).trend, case_of(clinic).trend_at_home) == ("steady", False)
    write_report(clinic, PATIENT, tmp_path / "report.pdf")
    assert "Self-assessments at home" in "".join(pdf_text(tmp_path / "report.pdf"))


@pytest.mark.long
def test_the_report_marks_the_home_and_leaves_out_the_message(clinic, tmp_path):
    write_report(clinic, practised_in_both(clinic), tmp_path / "report.pdf")
    summary, *evidence = pdf_text(tmp_path / "report.pdf")
    for words in ("; 1 at home", "Decline: Smile, right (at home)", "Attempts at home: 16", "not known after"):
        assert words in " ".join(summary.split())
    assert "At home, with another camera" in evidence[0]
    assert "cheek feels tight" not in "".join([summary, *evidence])


@pytest.mark.long
@pytest.mark.parametrize(("language", "mark"), [("en", "At home"), ("fr", "À domicile")])
def test_the_console_marks_the_home_on_each_page_and_leads_to_a_message(clinic, language, mark):
    practised_in_both(clinic)
    clinic.save_setting("language", language)
    Staff(clinic).add("Anne Delacroix", PIN)
    with opened(Desk, clinic) as console:
        console.enter_digits(PIN)
        for names in ((), ("patient P1",), ("attempts",), ("care",), ("assessments", "at home=true"), ("progress",)):
            console.press(*names)
            assert any(label.text.startswith(mark) for label in check_layout(console))
        console.press("measure=played")
        check_layout(console)
        console.press("overview", "home home_message")
        assert console.app.screen.name == "home"


@pytest.mark.long
def test_a_home_camera_that_reads_low_raises_no_false_declines_and_hides_no_true_ones():
    assert sum("decline" in flags for flags in flags_of(WELL["steady_newly_home_low"], 30, seed=3)) <= 2
    flag, story = UNWELL["decline_3_mm_home_low"]
    assert sum(flag not in flags for flags in flags_of(story, 20, seed=3)) <= 6
