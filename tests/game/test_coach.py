from contextlib import closing

import numpy as np
import pytest

from biomech.animation.routines import RATE_HZ, Routine
from biomech.measures.movement import Exercise, Movement
from biomech.sides import Side, Sides
from engine._scene_graph import Node
from game.levels.follow_coach import FollowCoach
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import BUILT_IN
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.scenery.companion import Companion
from tests.game.driver import running

WEAK = Reach(Sides(10.0, 3.0))


def coach(**changes):
    return FollowCoach(FollowCoach.configure(changes=changes), WEAK)


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_coach_keeps_within_each_sides_own_range(name):
    level = coach(routine=name)
    shown_mm = level.routine.excursions_mm(level.exercise)
    for side, peak_mm in zip(Side, shown_mm.max(axis=0), strict=True):
        assert level.bands[side].low < peak_mm / WEAK.range_mm[side] < level.bands[side].high
    assert np.abs(shown_mm[[0, -1]]).max() < 0.1
    assert Routine.decoded(level.routine.encoded()).moves_mm == pytest.approx(level.routine.moves_mm, abs=1e-5)


@pytest.mark.parametrize(
    ("gains", "late_s", "prompt"),
    [
        ((1, 1), 0.4, None),
        ((1, 1), 1.6, "A little sooner next time"),
        ((1, 0), 0.4, "Rest, and watch once more"),
        ((1.6, 1.6), 0.4, "A little softer next time"),
    ],
)
def test_following_is_scored_in_shape_and_timing(gains, late_s, prompt):
    level = coach()
    shown_mm = np.pad(level.routine.excursions_mm(Exercise.SMILE), ((round(late_s * RATE_HZ), 60), (0, 0))) * gains
    while not level.lanes[0].hold.armed:
        level.step(Movement(), 1 / 60)
    while level.lanes[0].hold.armed:
        level.step(Movement(Sides(*shown_mm[int(level.frame)])), 1 / 60)
    assert (level.score, level.lanes[0].misses) == ((0, 1) if prompt else (1, 0))
    assert prompt in (None, level.prompt())


@pytest.fixture
def game(records):
    with running(records) as game:
        game.app.visit.player = model_player()
        game.route.open_lab()
        yield game


def test_a_designed_pose_moves_the_head_and_becomes_a_game(game, records):
    game.press("bench", "design", "side=right")
    for _notch in range(6):
        game.app.controls.named("zygomaticus").nudge(1)
    smile_mm = game.app.screen.tab.shown()[0].movement.smile_mm
    assert smile_mm.right > 3 > 0.5 > smile_mm.left
    game.fill("title", "Right corner")
    game.press("save")
    game.app.visit.flush().result()
    with closing(Visit(records)) as later:
        assert later.routines["smile/right-corner"].routine().sides == (Side.RIGHT,)
    parameters = FollowCoach.configure(changes={"routine": "smile/right-corner", "target_score": 1})
    game.route.begin(FollowCoach, parameters)
    game.wait_for(lambda: "Beautifully done" in game.texts)
    game.app.visit.player.ranges_mm[Exercise.SMILE] = Sides(10.0, 0.1)
    game.route.begin(FollowCoach, parameters)
    assert "does not move yet" in " ".join(game.texts)


def test_an_exercise_is_recorded_once_and_can_be_withdrawn(game):
    game.press("bench", "coach", "start")
    game.wait(4.9)
    game.press("stop")
    game.fill("title", "Mine")
    game.press("save", "withdraw")
    entry = game.app.visit.routines["smile/mine"]
    assert (entry.withdrawn, entry.routine().exercise) == (True, Exercise.SMILE)


def test_the_companion_tires_with_bullets_work_and_recovers():
    def after(companion, seconds, mass_kg, working):
        for _step in range(30 * seconds):
            companion.advance(mass_kg, working, 1 / 30)
        return companion.body.nhr

    bear = Companion(Node("garden"))
    light, heavy = after(Companion(Node("garden")), 15, 1, True), after(bear, 15, 4, True)
    assert light < after(bear, 20, 4, False) < heavy
