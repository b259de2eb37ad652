"""The kite, the boat, the net and the game for two: what wins them, and what must not."""

import math
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest

from biomech.face_meter import Trouble
from biomech.measures.movement import Covered, Exercise, Movement
from biomech.sides import Side, Sides
from engine.sources.simulated import DemoPatient
from engine.sources.video import VideoSource
from game.analysis._listener import Listener
from game.analysis._videos import announced_rest
from game.clinic.results import Status
from game.levels import level_named
from game.levels.rules._partner import GONE_AFTER_S
from game.levels.rules.reach import Reach
from game.play import headless
from game.play.attempt import Attempt
from game.play.player import Player
from game.play.rehearsal import model_player
from game.presets import Preset
from tests.faces import clip, readings, smile
from tests.game.test_levels import EVEN, REST, doing, played

NAMES = ("kite", "lantern-boat", "lily-net", "carry-together")
each_of_them = pytest.mark.parametrize("name", NAMES)
KISS = Movement(outward_mm=Sides(-7.0, -7.0))
SNARL = Movement(snarl_mm=Sides(7.0, 7.0))


def begun(name, reach=EVEN, **changes):
    kind = level_named(name)
    return kind(kind.configure(changes=changes), reach)


def hold(level, movement, seconds):
    for _ in range(round(seconds * 60)):
        level.step(movement, 1 / 60)


def swell(peak_mm, seconds):
    """A smile that grows from 4 mm and fades to it again, as a script."""
    steps = round(seconds * 10)
    sizes = (4 + (peak_mm - 4) * math.sin(math.pi * step / steps) ** 2 for step in range(steps))
    return [(1, smile(4, 4)), *((0.1, smile(mm, mm)) for mm in sizes), (2, smile(4, 4))]


def with_eyes(left_mm, right_mm, movement=None, covered=()):
    return replace(movement or smile(7, 7), closure_mm=Sides(left_mm, right_mm), covered=Covered(covered))


@cache
def filmed(name, rest, count):
    player = Player(VideoSource(clip(name)))
    player.rest_at(announced_rest(player.source, rest, Listener()))
    return [reading for _, reading in islice(player, count)], player.rest.noise_mm


def replayed(name, frames, reach, **changes):
    """Real readings at 30 a second, after a moment of rest."""
    attempt = Attempt(begun(name, reach, **changes), DemoPatient())
    for index, reading in enumerate([*readings((0.2, REST)), *frames]):
        attempt.feed(replace(reading, time_s=index / 30))
    return attempt.level


@each_of_them
@pytest.mark.parametrize("preset", Preset)
@pytest.mark.long
def test_the_demo_patient_wins_on_every_preset(name, preset):
    kind, player = level_named(name), model_player()
    attempt = Attempt(kind(kind.configure(preset, {"target_score": 1}), player.reach(kind.exercise)), player.source)
    headless.play(player, attempt)
    assert (attempt.status, attempt.result().misses) == (Status.WON, 0)
    whole = kind.configure(preset)
    assert (attempt.result().played_s + whole.rest_s + 1) * whole.target_score < whole.time_s


@each_of_them
@pytest.mark.parametrize("mm", [Sides(18.0, 18.0), Sides(7.0, 18.0), Sides(7.0, 0.0)], ids=["forced", "half", "alone"])
def test_force_wins_nothing_and_nor_does_the_healthy_side_alone(name, mm):
    assert played(name, (5, doing(level_named(name).exercise, mm)), hold_s=0).level.score == 0


@each_of_them
def test_another_movement_wins_nothing(name):
    others = set(Exercise) - {level_named(name).exercise}
    script = [step for other in sorted(others) for step in ((2.5, doing(other, Sides(7.0, 7.0))), (0.2, REST))]
    assert played(name, *script, hold_s=0).level.score == 0


@pytest.mark.parametrize("mm", [3.1, 6.1, 6.5, 9.9])
def test_no_steady_smile_flies_the_kite_along_even_the_widest_path(mm):
    level = begun("kite", path_width=0.45, climb_s=1, hold_s=0)
    hold(level, REST, 0.1)
    hold(level, smile(mm, mm), 6)
    assert level.score == 0


@pytest.mark.parametrize(
    ("peak_mm", "seconds", "score"),
    [(9, 8, 1), (6.5, 8, 0), (9, 2, 0), (14, 8, 0)],
    ids=["slow", "small", "hasty", "forced"],
)
def test_the_kite_wants_a_smile_that_grows_and_fades_slowly(peak_mm, seconds, score):
    assert played("kite", *swell(peak_mm, seconds)).level.score == score


def test_the_path_waits_for_a_slow_flier_and_tells_the_staircase():
    result = played("kite", *swell(9, 18)).result()
    assert (result.score, result.misses) == (1, 1)


def test_a_lost_face_ends_a_flight_and_stops_the_kite():
    script = swell(9, 8)
    flown = played("kite", *script[:40]).level
    lost = played("kite", *script[:40], (3, None)).level
    assert flown.lanes[0].hold.progress > 0.3
    assert (lost.lanes[0].hold.progress, lost.kite.elevation_deg) == (0, flown.kite.elevation_deg)


@pytest.mark.parametrize(
    ("movement", "rules", "score"),
    [
        (with_eyes(0, 0), {}, 1),
        (with_eyes(3, 3.5), {}, 1),
        (with_eyes(0, 2.5), {}, 0),
        (with_eyes(0, 2.5), {"narrowing_mm": 3.5}, 1),
        (with_eyes(9, 9), {}, 0),
        (with_eyes(3, 3), {"synkinesis_of": "either"}, 0),
        (with_eyes(3, 0, covered=(Side.RIGHT,)), {}, 1),
        (with_eyes(9, 0, covered=(Side.RIGHT,)), {}, 0),
        (KISS, {"movement": "kiss"}, 1),
        (with_eyes(2.5, 0, KISS), {"movement": "kiss"}, 0),
        (replace(KISS, lips_mm=20, chin_mm=20), {"movement": "kiss"}, 0),
        (smile(7, 7), {"movement": "kiss"}, 0),
    ],
)
def test_the_boat_comes_home_only_with_open_eyes(movement, rules, score):
    assert played("lantern-boat", (4.5, movement), **rules).level.score == score


def test_a_narrowing_eye_stalls_the_boat_even_on_a_smile_of_under_a_millimetre():
    reach = Reach(Sides(1.3, 1.3))
    level = played("lantern-boat", (4, with_eyes(0, 3, smile(0.9, 0.9))), reach=reach).level
    assert (level.sail, level.prompt()) == (0, "Keep your eyes softly open")
    assert level.boat.sailed_m == pytest.approx(0, abs=0.01)
    assert played("lantern-boat", (4, smile(0.9, 0.9)), reach=reach).level.score == 1


def test_neither_a_blink_nor_more_force_changes_the_crossing():
    def arrival_s(*script):
        return played("lantern-boat", *script).result().repetitions[0].time_s

    blinking = [(0.9, smile(5, 5)), (0.3, with_eyes(9, 3, smile(5, 5)))] * 4
    assert arrival_s((5, smile(5, 5))) == arrival_s(*blinking) == arrival_s((5, smile(9.9, 9.9)))


def test_with_both_eyes_covered_the_boat_waits():
    attempt = played("lantern-boat", (4, with_eyes(0, 0, covered=tuple(Side))))
    assert (attempt.trouble, attempt.level.score) == (Trouble.EYE_COVERED, 0)


def test_a_smile_that_lifts_the_lip_is_no_snarl():
    toothy = Movement(Sides(9.0, 9.0), Sides(9.0, 9.0), snarl_mm=Sides(7.0, 7.0))
    level = played("lily-net", (4, toothy)).level
    assert (level.score, level.prompt()) == (0, "Just your nose, without a smile")
    assert played("lily-net", (4, toothy), smile_limit="off").level.score == 1
    assert played("lily-net", (4, replace(SNARL, upward_mm=Sides(4.0, 4.0)))).level.score == 1


def test_the_net_must_drain_and_settle_before_the_hold_counts():
    assert [played("lily-net", (seconds, SNARL)).level.score for seconds in (1.7, 3)] == [0, 1]


def test_the_muscle_can_play_the_snarl():
    player = model_player()
    attempt = Attempt(begun("lily-net", player.reach(Exercise.SNARL), control="muscle", target_score=1), player.source)
    headless.play(player, attempt)
    assert attempt.status is Status.WON


@pytest.mark.parametrize(
    ("pressing", "movement", "score"), [(True, smile(7, 7), 1), (True, REST, 0), (False, smile(7, 7), 0)]
)
def test_neither_of_the_two_can_score_alone(pressing, movement, score):
    level = begun("carry-together")
    hold(level, REST, 0.1)
    level.partner.pressing = True
    hold(level, REST, 0.1)
    level.partner.pressing = pressing
    hold(level, movement, 5)
    assert (level.score, level.partner.simulated) == (score, False)
    assert (abs(level.cradle.ball_m[0]) > 0.2) == (not score)  # it has rolled to the end that stayed down


def test_a_partner_has_to_let_go_between_repetitions():
    level = begun("carry-together")
    hold(level, REST, 0.1)
    level.partner.pressing = True
    hold(level, smile(7, 7), 4)
    hold(level, REST, 3)
    assert level.prompt() == "Partner, let your end down"
    hold(level, smile(7, 7), 4)
    assert level.score == 1


def test_the_simulated_partner_comes_back_after_a_stray_touch():
    level = begun("carry-together")
    hold(level, REST, 0.1)
    level.partner.pressing = True
    hold(level, REST, 0.1)
    level.partner.pressing = False
    hold(level, smile(7, 7), GONE_AFTER_S - 1)
    assert (level.score, level.prompt()) == (0, "Partner, lift your end")
    hold(level, smile(7, 7), 6)
    assert (level.score, level.partner.simulated) == (1, True)


@each_of_them
@pytest.mark.long
def test_an_attempt_keeps_its_points_when_it_is_changed_and_resumed(name):
    player = model_player()
    reach = player.reach(level_named(name).exercise)
    quick = {"hold_s": 0.2, "rest_s": 0, **({"climb_s": 1} if name == "kite" else {})}
    attempt = Attempt(begun(name, reach, **quick), player.source)
    headless.play(player, attempt, until=lambda: attempt.level.score == 1)
    attempt.change(attempt.level.configure(changes={**quick, "target_score": 2}))
    attempt.finish(Status.SAVED)
    resumed = Attempt.resume(attempt.result(), reach, player.source)
    assert resumed.level.score == 1
    headless.play(player, resumed)
    assert (resumed.status, resumed.result().score) == (Status.WON, 2)


@pytest.mark.long
@pytest.mark.parametrize(
    ("video", "held", "movement", "range_mm"),
    [("rehab_smile_teeth", slice(20, 64), "smile", 16.0), ("rehab_pucker", slice(42, 64), "kiss", 8.0)],
)
def test_a_real_healthy_smile_or_kiss_sails_the_boat_on_the_hard_limit(video, held, movement, range_mm):
    frames = filmed(video, range(12), 64)[0][held] * 6
    reach = Reach(Sides(range_mm, range_mm))
    assert replayed("lantern-boat", frames, reach, movement=movement, narrowing_mm=1.5).score == 1


@pytest.mark.long
def test_a_real_smile_lifts_the_lip_but_not_the_net():
    frames = filmed("rehab_smile_teeth", range(12), 64)[0][20:64] * 3
    reach = Reach(Sides(10.0, 10.0))
    assert [replayed("lily-net", frames, reach, smile_limit=limit).score for limit in (1.3, "off")] == [0, 1]


@pytest.mark.long
def test_a_real_snarl_lifts_the_net():
    frames = filmed("grimace_dark_skin_goatee", range(12, 21), 8)[0][3:8] * 20
    assert replayed("lily-net", frames, Reach(Sides(5.5, 7.0))).score == 1


@pytest.mark.long
@each_of_them
def test_a_real_resting_face_wins_nothing_even_with_a_tiny_range(name):
    frames, noise_mm = filmed("rehab_neutral", range(20), 75)
    reach = Reach(Sides(2.0, 2.0), noise_mm[level_named(name).exercise])
    assert replayed(name, frames * 4, reach, hold_s=0).score == 0
