"""Days of which a home has sent no news are unknown, and a home programme has flags of its own."""

from dataclasses import replace
from datetime import timedelta

import pytest

from biomech.measures.movement import Exercise
from game.clinic.calendar import now, stored_time, today
from game.clinic.care._caseload.cases import Caseload
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._home.news import contacts, home_news
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import Measure, chart_of
from game.clinic.exchange._home.issuing import revoke
from game.clinic.patients import Phase
from game.clinic.people.register import edit_patient
from game.clinic.storage import schema
from tests.game.caseload import PATIENT, SMILE, case_of, play
from tests.game.clinic import prescribe
from tests.game.home import clock_ahead
from tests.game.test_flags import note_warnings
from tests.game.two_places import link, news


def weeks_charted(records):
    points = chart_of(Dossier.of(records, PATIENT), Measure.ADHERENCE, Exercise.SMILE).lines[0].points
    return {(today() - point.day).days: point.value for point in points}


@pytest.fixture
def at_home(clinic):
    """Three days a week were prescribed, and went home, a month ago."""
    prescribe(clinic, "P1", SMILE, days_ago=30)
    link(clinic, 30, days=60)
    return clinic


def test_practice_is_judged_only_up_to_the_last_news(at_home):
    assert (case_of(at_home).adherence, case_of(at_home).flags, weeks_charted(at_home)) == (None, ["home_no_news"], {})
    play(at_home, (22, 20, 18, 15, 13, 11), at_home=True)
    news(at_home, 10)
    case = case_of(at_home)
    assert (case.adherence, case.judged_day, case.flags) == ((3, 3), today() - timedelta(10), [])
    assert weeks_charted(at_home) == {24: 0, 17: 3, 10: 3}
    news(at_home, 2)
    assert Caseload.of(at_home).cases[PATIENT.id].flags == case_of(at_home).flags == ["missed_practice"]


def test_enough_practice_in_the_clinic_needs_no_news_to_count(at_home):
    play(at_home, (5, 3, 1))
    case = case_of(at_home)
    assert (case.adherence, case.judged_day, case.last_practice_at_home) == ((3, 3), today(), False)


def test_silence_that_is_noted_returns_after_a_fortnight(at_home):
    note_warnings(at_home)
    for days, flags in ((12, []), (15, ["home_no_news"])):
        with clock_ahead(timedelta(days)):
            assert case_of(at_home).flags == flags


def test_a_link_that_is_revoked_or_long_over_excuses_nothing(at_home):
    with clock_ahead(timedelta(51)):
        assert case_of(at_home).flags == ["missed_practice", "home_lapse"]
        assert max(weeks_charted(at_home)) == 14
    revoke(at_home, PATIENT)
    assert case_of(at_home).flags == ["missed_practice"]


def test_a_programme_is_flagged_before_it_ends_and_again_once_it_has(clinic):
    link(clinic, 0, days=12)
    for days, flags in ((4, []), (8, ["home_lapse"]), (10, []), (14, ["home_lapse"])):
        with clock_ahead(timedelta(days)):
            assert [flag for flag in case_of(clinic).flags if flag != "home_no_news"] == flags
            note_warnings(clinic)


def test_a_programme_is_outdated_by_a_real_change_or_by_withheld_games(clinic):
    prescribe(clinic, "P1", SMILE)
    link(clinic, 1)
    prescribe(clinic, "P1", SMILE)
    edited = edit_patient(clinic, PATIENT, replace(PATIENT, notes="Doing well"))
    assert case_of(clinic).flags == []
    prescribe(clinic, "P1", SMILE, days_per_week=5)
    assert case_of(clinic).flags == ["home_outdated"]
    note_warnings(clinic)
    assert case_of(clinic).flags == []
    edit_patient(clinic, edited, replace(edited, phase=Phase.FLACCID))
    assert case_of(clinic).flags == ["home_outdated"]


@pytest.mark.parametrize(
    ("change", "flags"),
    [
        ({"notes": "Seen"}, []),
        ({"phase": Phase.RECOVERING}, ["home_outdated"]),
        ({"affected_side": "both"}, ["home_outdated"]),
    ],
)
def test_a_flaccid_faces_programme_is_outdated_by_leave_to_exercise_or_another_side(clinic, change, flags):
    flaccid = edit_patient(clinic, PATIENT, replace(PATIENT, phase=Phase.FLACCID))
    prescribe(clinic, "P1", SMILE)
    link(clinic, 1)
    edit_patient(clinic, flaccid, replace(flaccid, **change))
    assert case_of(clinic).flags == flags


def test_a_message_and_a_wrong_clock_are_flagged_until_noted_with_no_record_read(any_records):
    any_records.add_patient(PATIENT)
    link(any_records, 3)
    news(any_records, 2)
    news(any_records, 1, "Hello", clock_error_s=7200.0)
    any_records.deliver(Concern(ConcernKind.PAIN, at_home=True).rows(PATIENT.id))
    case = Caseload.of(any_records).cases[PATIENT.id]
    assert (case.unchecked, case.flag_names) == (True, ["Pain (at home)", "Unread message", "Wrong clock at home"])
    assert contacts(any_records) == {PATIENT.id: home_news(any_records, PATIENT.id).contact}
    any_records.deliver(Concern(ConcernKind.PAIN).rows(PATIENT.id))
    with any_records.transaction() as database:
        for table in (schema.home_messages, schema.home_deliveries):
            database.execute(table.update().values(noted_at=stored_time(now())))
    assert Caseload.of(any_records).cases[PATIENT.id].flag_names == ["Pain"]
