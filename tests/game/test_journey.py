"""The days that count, the week's goal, the garden's journey and the news of growth. Every patient is simulated."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest

from assets.text import use_language
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from engine.sources.source import Cue
from game.clinic.care._growth import growths
from game.clinic.care._journey import ARRIVALS, GIFTS, SPOTS, Journey
from game.clinic.care._week import Week
from game.clinic.care.progress import practice_days, visit_noise_mm
from game.clinic.patients import AffectedSide, Patient
from game.clinic.results import Status
from game.levels import level_named
from game.play.attempt import Attempt
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.scenery._journey import growing, painting, plan
from game.scenery._journey.ornaments import ORNAMENTS
from game.screens.kiosk.garden import GreetingScreen, SummaryScreen
from game.screens.navigation.practice import Practice
from tests.game.clinic import StandIn, assessment, item, prescribe, result
from tests.game.driver import running

MONDAY = date(2026, 3, 2)
RIGHT = AffectedSide.RIGHT


def played(level, seconds, effort_at, status=Status.STOPPED):
    kind = level_named(level)
    player = model_player()
    reach = player.reach(kind.exercise)
    attempt = Attempt(kind(kind.configure(), reach), player.source)
    for frame in range(30 * seconds):
        effort = effort_at(frame / 30)
        player.source.cue = Cue(kind.exercise, Sides(*(effort * mm for mm in reach.range_mm.both)))
        attempt.feed(player.measure(player.source.read(False)))
    attempt.finish(status)
    return attempt.result()


@pytest.mark.parametrize(
    ("level", "seconds", "effort_at", "counts"),
    [
        pytest.param("side-bubbles", 11, lambda s: 0.9 * (3 < s < 3.5), False, id="a twitch"),
        pytest.param("eye-bubbles", 14, lambda _s: 0, False, id="blinks", marks=pytest.mark.long),
        pytest.param("follow-coach", 30, lambda _s: 0, False, id="watching the coach", marks=pytest.mark.long),
        pytest.param("smile-bubbles", 12, lambda s: 0.9 * (s % 3.5 > 2.5), True, id="tries that are too short"),
    ],
)
def test_a_game_with_no_score_makes_a_day_only_if_it_was_really_tried(level, seconds, effort_at, counts):
    outcome = played(level, seconds, effort_at)
    assert (outcome.score, bool(practice_days([outcome]))) == (0, counts)


def test_a_face_that_moved_and_never_let_go_has_practised_and_one_that_sat_still_has_not():
    held = result(item(), score=0, misses=0, status=Status.TIMED_OUT)
    assert (held.tried, replace(held, peak_mm=Sides(0.6, 0.6)).tried) == (True, False)


def test_the_first_week_asks_only_for_its_share_and_every_goal_starts_within_reach():
    for days_per_week in range(1, 8):
        weeks = [Week.of([], days_per_week, MONDAY + timedelta(day)) for day in range(7)]
        assert (weeks[0].goal, weeks[-1].goal) == (days_per_week, 1)
        assert all(week.within_reach for week in weeks)


def test_a_week_begins_afresh_and_a_goal_that_is_out_of_reach_is_not_mentioned():
    practised = [MONDAY + timedelta(day) for day in (0, 2, 4)]
    assert Week.of(practised, 3, MONDAY + timedelta(6)).met
    assert Week.of(practised, 3, MONDAY + timedelta(7)).sentence == "This week's goal is 3 days."
    assert "goal" not in Week.of(practised, 3, MONDAY + timedelta(13)).sentence


def test_something_new_comes_at_least_every_third_day_for_ninety_days():
    days = sorted(thing.day for thing in (*ARRIVALS, *GIFTS) if thing.day <= 90)
    assert days[-1] == 90
    assert {later - earlier for earlier, later in pairwise([0, *days])} <= {1, 2, 3}


def test_everything_that_can_be_chosen_can_be_built_and_a_years_flowers_have_room():
    assert {option for gift in GIFTS for option in gift.options} == set(ORNAMENTS)
    assert set(SPOTS) == set(plan.SPOTS)
    assert len(np.unique(growing.flower_places(), axis=0)) == growing.DAILY_FLOWERS


@pytest.mark.parametrize(
    "stored", [None, 7, {"chosen": []}, {"spots": {"first": "moon", "second": "lawn", "third": "lawn"}}]
)
def test_a_damaged_journey_still_gives_every_gift_a_spot_of_its_own(stored):
    placed = Journey.stored_in({"journey": stored}).placed(200)
    spots = [gift.spot for gift in placed if gift.spot]
    assert (len(placed), len(set(spots) & set(SPOTS))) == (len(GIFTS) - 1, len(spots))


def test_what_a_later_version_stored_is_kept_beside_a_damaged_part():
    stored = {"version": 2, "announced": "?", "chosen": {"first": "gnome", "tree": "maple"}, "seasons": True}
    journey = Journey.stored_in({"journey": stored})
    assert [gift.option for gift in journey.placed(10)] == ["bird-bath", "maple"]
    assert journey.model_dump(mode="json").items() >= (stored | {"announced": 0}).items()


def with_finding(graded, exercise=Exercise.SMILE, **changes):
    finding = replace(graded.measured.findings[exercise], **changes)
    return replace(graded, measured=replace(graded.measured, findings={exercise: finding}))


def smile(days_ago, healthy_mm, affected_mm, **changes):
    return with_finding(assessment("P1", 0.3, days_ago), excursion_mm=Sides(healthy_mm, affected_mm), **changes)


def eye(days_ago, closed_mm, open_mm):
    graded = assessment("P1", 0.3, days_ago)
    return with_finding(graded, Exercise.EYE, excursion_mm=Sides(9, closed_mm), full_mm=Sides(9, open_mm))


def test_growth_is_told_once_and_then_counted_from_where_it_was_told():
    history = [smile(40, 10, 2), smile(20, 10, 5.5)]
    (growth,) = growths(history, RIGHT, {})
    told = {growth.key: growth.after.day}
    assert (growth.before.value, growth.after.value) == (2, 5.5)
    assert growths([*history, smile(10, 10, 6)], RIGHT, told) == []
    assert growths([*history, smile(10, 10, 10)], RIGHT, told)[0].before.value == 5.5
    assert growths([eye(40, 2, 9), eye(20, 7, 9)], RIGHT, {})


def test_nothing_but_the_affected_sides_own_recovery_is_growth():
    first = smile(40, 10, 2)
    grown = smile(1, 10, 6)
    histories = {
        "a decline": [smile(40, 10, 7), smile(1, 10, 2)],
        "a fall from better": [first, smile(20, 10, 10), grown],
        "a weaker healthy side": [first, smile(1, 3, 2)],
        "more effort": [smile(40, 5, 3), smile(1, 12, 7.2)],
        "synkinesis": [first, smile(1, 10, 6, synkinesis_mm=Sides(0.4, 3.0))],
        "another measure": [replace(first, measure_version=1), grown],
        "photos": [replace(first, source="photos"), grown],
        "a simulated face": [first, replace(grown, simulated=True)],
        "a hidden side": [smile(40, 10, None), grown],
        "a lid that rests wider": [eye(40, 2, 8), eye(1, 6, 12)],
    }
    assert [name for name, history in histories.items() if growths(history, RIGHT, {})] == []


def test_noise_is_seldom_growth_and_a_lasting_gain_usually_is():
    random = np.random.default_rng(3)
    blank = [assessment("P1", 0.3, 14 * ago) for ago in (4, 3, 2, 1)]

    def ever_told(gain_mm):
        history = []
        for index, graded in enumerate(blank):
            moved = (random.normal(mm, visit_noise_mm(mm, 0.3)) for mm in (10, 3 + gain_mm * bool(index)))
            history.append(with_finding(graded, excursion_mm=Sides(*moved)))
        return any(growths(history[:count], RIGHT, {}) for count in (2, 3, 4))

    assert sum(ever_told(0) for _ in range(200)) <= 2
    assert sum(ever_told(4) for _ in range(50)) >= 42


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    monkeypatch.setattr(painting, "SIZE_PX", 128)
    monkeypatch.setattr(painting, "_pictures", {})


@contextmanager
def gardener(records, days):
    """A patient who has practised on so many days, of which today is the last."""
    records.add_patient(Patient("P1", "First", affected_side=RIGHT))
    prescribe(records, "P1", game := item(), item("kiss-bubbles"), days_per_week=1, break_min=0)
    for days_ago in range(days):
        records.save(result(game, days_ago, score=1, patient="P1"))
    with running(records, patient="P1") as driver:
        driver.app.visit.use(StandIn())
        yield driver


def visit_again(driver, records, practised=True):
    """Signs the patient in afresh, and shows the summary. Returns a list that is filled when they are signed out."""
    app = driver.app
    app.visit.flush().result()
    app.receive(Visit(records, "P1", scribe=app.visit.writer))
    left = []
    practice = Practice(app, lambda: left.append(True), "en")
    practice.steps_done += ["Relaxation"] * practised
    practice.start()
    app.voice.said.clear()
    app.show(SummaryScreen(practice))
    return left


def heard(driver):
    return " ".join(utterance.text for utterance in driver.app.voice.said)


def until(driver, condition):
    driver.wait_for(lambda: driver.settle(0.75) or condition())


@pytest.mark.long
def test_forty_days_from_before_bring_one_announcement_and_one_choice_with_no_touch(records):
    with gardener(records, 40) as driver:
        left = visit_again(driver, records)
        until(driver, lambda: left)
        words = heard(driver)
        assert (words.count("New in your garden"), words.count("Which would you like")) == (1, 1)
        for news in ("day 40", "a silver birch", "reached this week's goal", "I have picked for you: rose arch"):
            assert news in words
        left = visit_again(driver, records)
        until(driver, lambda: left)
        assert not any(word in heard(driver) for word in ("garden", "goal"))


@pytest.mark.long
def test_a_gift_is_chosen_and_placed_by_two_taps_and_can_be_moved_at_a_later_visit(records):
    with gardener(records, 2) as driver:
        visit_again(driver, records)
        driver.press("continue", "lantern", "gate")
        visit_again(driver, records)
        assert Journey.stored_in(driver.app.visit.settings).placed(2)[0].spot == "gate"
        driver.app.show(GreetingScreen(driver.app.screen.practice))
        driver.press("garden", "first", "lantern", "corner-marker")
        visit_again(driver, records)
        (lantern,) = Journey.stored_in(driver.app.visit.settings).placed(2)
        assert (lantern.option, lantern.spot) == ("lantern", "corner")


@pytest.mark.long
def test_the_summary_of_nothing_is_honest_and_the_greeting_is_brief_and_brings_good_news_once(records):
    with gardener(records, 0) as driver:
        records.save_assessment(assessment("P1", 0.2, 30))
        records.save_assessment(assessment("P1", 0.7, 1))
        visit_again(driver, records, practised=False)
        until(driver, lambda: not driver.app.voice.busy)
        assert "no practice this time" in heard(driver)
        assert ("Your garden" in driver.texts, "Your practice has been saved." in driver.texts) == (True, False)
        for language, follows in (("en", "GoodNewsScreen"), ("fr", "CheckInScreen")):
            use_language(language)
            visit_again(driver, records, practised=False)
            driver.app.voice.said.clear()
            driver.app.show(GreetingScreen(driver.app.screen.practice))
            until(driver, lambda: not driver.app.voice.busy)
            assert sum(said.end_s - said.start_s for said in driver.app.voice.said) < 15
            until(driver, lambda: driver.screen != "GreetingScreen")
            assert driver.screen == follows
            assert not any("mm" in text.split() for text in driver.texts)
            driver.wait_for(lambda: not driver.app.voice.busy)
