import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from biomech.errors import InputError
from biomech.measures.movement import Exercise, Movement
from biomech.sides import Side, Sides, each_side
from engine.sources.simulated import DemoPatient
from game.clinic.results import Status
from game.levels import LEVELS, level_named
from game.levels.rules.reach import Reach
from game.play.attempt import Attempt
from game.presets import Preset
from tests.faces import readings, smile

REST = smile(0.0, 0.0)
EVEN = Reach(Sides(10.0, 10.0))
every_level = pytest.mark.parametrize("kind", LEVELS, ids=lambda kind: kind.name)


def played(name, *script, reach=EVEN, **changes):
    kind = level_named(name)
    attempt = Attempt(kind(kind.configure(changes=changes), reach), DemoPatient())
    for reading in readings((0.2, REST), *script):
        attempt.feed(reading)
    return attempt


def doing(exercise, mm):
    """The movement that reads as `mm` in the exercise."""
    if exercise is Exercise.PUCKER:
        return Movement(outward_mm=Sides(-mm.left, -mm.right))
    part = {"smile": "outward_mm", "brow": "brow_mm", "eye": "closure_mm", "snarl": "snarl_mm"}[exercise]
    return Movement(**{part: mm})


@pytest.mark.parametrize(
    ("script", "score"),
    [
        ([(1.6, smile(7, 7))], 1),
        ([(1.4, smile(7, 7))], 0),
        ([(9, smile(7, 7))], 1),
        ([(2, smile(5, 5))], 0),
        ([(2, smile(11, 11))], 0),
        ([(2, smile(7, 11))], 0),
        ([(2, smile(10, 2))], 0),
        ([(2, smile(7, 7)), (2.1, REST), (2, smile(7, 7))], 2),
        ([(2, smile(7, 7)), (1.0, REST), (2, smile(7, 7))], 1),
        ([(2, smile(7, 7)), (3, smile(4, 4)), (2, smile(7, 7))], 1),
        ([(1, smile(7, 7)), (0.2, None), (1, smile(7, 7))], 0),
    ],
    ids=[
        "held",
        "brief",
        "endless",
        "small",
        "forceful",
        "one-forceful",
        "one-sided",
        "rested",
        "unrested",
        "unreleased",
        "unseen",
    ],
)
def test_a_smile_counts_when_it_is_gentle_even_held_and_released(script, score):
    assert played("smile-bubbles", *script).level.score == score


@pytest.mark.parametrize(
    ("first_mm", "between_mm", "score"), [(10, 2.4, 2), (10, 3.0, 1), (14, 3.0, 2), (14, 3.7, 1), (30, 4.2, 1)]
)
def test_skin_that_was_stretched_beyond_the_range_may_settle_further_from_rest(first_mm, between_mm, score):
    script = [(2, smile(first_mm, first_mm)), (3, smile(between_mm, between_mm)), (2, smile(7, 7))]
    assert played("smile-bubbles", *script, ceiling="off").level.score == score


def test_the_thesis_rule_is_reachable():
    attempt = played("smile-bubbles", (0.1, smile(14, 0)), hold_s=0, ceiling="off", combine="average")
    assert attempt.level.score == 1


def test_each_side_has_its_own_threshold_and_target():
    rules = {"threshold_right": 0.3, "target_left": 1, "target_right": 2}
    script = [(2, smile(4, 4)), (2.1, REST), (2, smile(7, 4))]
    assert played("side-bubbles", script[0], **rules).result().side_scores == Sides(0, 1)
    attempt = played("side-bubbles", *script, **rules)
    assert (attempt.status, attempt.result().side_scores) == (Status.WON, Sides(1, 2))


@pytest.mark.parametrize(("jaw_mm", "score"), [(0, 1), (5, 1), (14, 0)])
def test_an_open_jaw_is_not_a_kiss(jaw_mm, score):
    narrowed = Movement(outward_mm=Sides(-7.0, -7.0), lips_mm=jaw_mm, chin_mm=jaw_mm)
    assert played("kiss-bubbles", (2, narrowed)).level.score == score


def test_a_half_open_jaw_is_not_a_small_kiss():
    narrowed = Movement(outward_mm=Sides(-1.5, -1.5), lips_mm=8, chin_mm=8)
    assert played("kiss-bubbles", (2, narrowed), reach=Reach(Sides(2.0, 2.0))).level.score == 0


@pytest.mark.parametrize(("movement", "score"), [(smile(6, 6), 1), (smile(9, 4), 0), (smile(3, 3), 0)])
def test_the_balls_balance_on_an_even_smile_above_the_threshold(movement, score):
    assert played("balance-balls", (4, movement)).level.score == score


def test_without_a_release_the_balance_scores_on_and_on():
    assert played("balance-balls", (6.5, smile(6, 6)), release="off", rest_s=0).level.score == 3


@pytest.mark.parametrize(
    ("name", "movement", "score"),
    [
        ("balance-weight", smile(6, 0), 1),
        ("balance-weight", smile(0, 6), 0),
        ("balance-weight", smile(9.5, 0), 0),
        ("balance-lift", smile(0, 5.5), 1),
        ("balance-lift", smile(5.5, 0), 0),
        ("balance-lift", smile(5.5, 5.5), 0),
    ],
)
def test_a_ball_on_the_left_is_balanced_by_the_right_smile_only(name, movement, score):
    assert played(name, (5, movement), ball_side="left").level.score == score


@pytest.mark.parametrize("name", ["balance-weight", "balance-lift"])
def test_the_three_modes(name):
    def rounds(mode):
        kind = level_named(name)
        level = kind(kind.configure(changes={"mode": mode}), Reach(Sides(10.0, 4.0)), seed=1)
        return [level.round_number(number) for number in range(12)]

    assert len(set(rounds("preset"))) == 1
    assert rounds("preset")[0].smiling_side is Side.RIGHT
    assert np.diff([each.ball_kg for each in rounds("linear")[:5]]) == pytest.approx(0.2)
    assert {each.smiling_side for each in rounds("random")} == set(Side)
    assert rounds("random") == rounds("random")


@every_level
@given(
    preset=st.sampled_from(Preset),
    mode=st.sampled_from(["preset", "linear", "random"]),
    ranges=st.tuples(st.floats(1.3, 14), st.floats(0, 14)).flatmap(st.permutations),
    noise_mm=st.floats(0, 0.25),
    seed=st.integers(0, 1000),
)
def test_whoever_stays_within_their_range_can_win(kind, preset, mode, ranges, noise_mm, seed):
    changes = {"target_score": 3, "hold_s": 0.5, "rest_s": 0}
    if "climb_s" in kind.parameter_model.model_fields:
        changes["climb_s"] = 1
    if "mode" in kind.parameter_model.model_fields:
        changes |= {"mode": mode, "ball_step_kg": 1}
    level = kind(kind.configure(preset, changes), Reach(Sides(*ranges), Sides(noise_mm, noise_mm)), seed)
    for _ in range(2400):
        targets = level.targets()
        mm = each_side(lambda side, t=targets: min(t[side].aim, 1) * level.reach.range_mm[side] if t[side] else 0.0)
        level.step(doing(level.exercise, mm), 1 / 60)
        if level.won:
            break
    assert level.won


@every_level
@pytest.mark.parametrize("range_mm", [1.3, 10.0])
def test_a_resting_face_and_its_noise_win_nothing_however_easy_the_level(kind, range_mm):
    easiest = {"threshold": 0.02, "release": 0.01, "hold_s": 0, "rest_s": 0, "ceiling": "off"}
    if "friction" in kind.parameter_model.model_fields:
        easiest["balance_range_deg"] = 10
    level = kind(kind.configure(changes=easiest), Reach(Sides(range_mm, range_mm), Sides(0.2, 0.2)))
    for noise in np.random.default_rng(0).normal(0, 0.2, (2000, 2)):
        level.step(doing(level.exercise, Sides(*noise)), 1 / 30)
    assert level.score == 0


def test_a_side_that_cannot_be_told_from_noise_never_scores():
    attempt = played("side-bubbles", (2, smile(7, 0.6)), reach=Reach(Sides(10.0, 0.4)), target_score=1)
    assert (attempt.status, attempt.result().side_scores) == (Status.WON, Sides(1, 0))


def test_a_lost_face_stops_the_clock():
    assert played("smile-bubbles", (1, REST), (30, None), (1, REST)).remaining_s == pytest.approx(117.8, abs=0.1)


@pytest.mark.parametrize(
    ("narrowing", "rules", "score"),
    [
        (Sides(0.0, 4.0), {}, 1),
        (Sides(0.0, 4.0), {"synkinesis_limit_mm": 3}, 0),
        (Sides(4.0, 4.0), {"synkinesis_limit_mm": 3}, 1),
        (Sides(4.0, 4.0), {"synkinesis_limit_mm": 3, "synkinesis_of": "either"}, 0),
    ],
)
def test_synkinesis_above_its_limit_does_not_count(narrowing, rules, score):
    result = played("smile-bubbles", (2, Movement(Sides(7.0, 7.0), closure_mm=narrowing)), **rules).result()
    assert [each.synkinesis_mm for each in result.repetitions] == [narrowing] * score


def test_a_blink_does_not_spoil_a_repetition():
    wink = Movement(Sides(7.0, 7.0), closure_mm=Sides(9.0, 2.0))
    script = (0.7, smile(7, 7)), (0.3, wink), (0.6, smile(7, 7))
    assert played("smile-bubbles", *script, synkinesis_limit_mm=1).level.score == 1


@pytest.mark.parametrize(("seconds", "brow_mm", "score"), [(2.2, 0.0, 1), (0.4, 0.0, 0), (2.2, -5.0, 0)])
def test_eyes_count_when_closed_softly_and_not_for_a_blink_or_a_squeeze(seconds, brow_mm, score):
    closed = Movement(closure_mm=Sides(9.0, 9.0), brow_mm=Sides(brow_mm, brow_mm))
    assert played("eye-bubbles", (seconds, closed), (2, REST)).level.score == score


def test_time_runs_out():
    assert played("smile-bubbles", (3, REST), time_s=2).status is Status.TIMED_OUT


def test_a_repetition_keeps_the_peak_that_came_after_its_point():
    script = [(0.5, smile(6, 6)), (0.5, smile(9, 7)), (1, REST), (0.5, smile(8, 6.5))]
    repetitions = played("smile-bubbles", *script, hold_s=0, rest_s=0).result().repetitions
    assert [each.peak_mm for each in repetitions] == [Sides(9, 7), Sides(8, 6.5)]


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("smile-bubbles", {"treshold": "1"}, "Did you mean threshold"),
        ("smile-bubbles", {"hold_s": "-1"}, "hold_s cannot be “-1”. Allowed: a number ≥ 0, ≤ 60"),
        ("smile-bubbles", {"time_s": "nan"}, "time_s cannot be"),
        ("smile-bubbles", {"ceiling": "high"}, "or off"),
        ("smile-bubbles", {"release": "0.9"}, "must be below threshold"),
        ("smile-bubbles", {"synkinesis_limit_mm": "2", "hold_s": "0"}, "from a blink"),
        ("side-bubbles", {"threshold_left": "0.95"}, "above threshold_left"),
        ("balance-lift", {"mode": "fast"}, "preset, linear, random"),
        ("balance-weight", {"ball_kg": "12"}, "can be balanced only from 2.40 to 5.00 kg"),
    ],
)
def test_a_bad_parameter_is_named_with_what_is_allowed(name, changes, message):
    with pytest.raises(InputError, match=message):
        level_named(name).configure(changes=changes)
