from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from biomech.animation.exertion import shipped_model
from biomech.animation.mechanical_work import GRAVITY, RATE_HZ, Character, mechanical_power
from biomech.animation.metabolism import PUBLISHED, Body, fit_heart_tree, heart_range_bpm
from biomech.formats.bvh import Clip


def after(*bouts, fps=30, **character):
    body = Body(Character(**character), PUBLISHED)
    for seconds, power_w in bouts:
        for _step in range(round(seconds * fps)):
            body.step(power_w, 1 / fps)
    return body


@pytest.mark.parametrize("fps", [24, 120])
def test_a_slow_lift_costs_weight_times_height_at_any_frame_rate(fps):
    rest = np.array([(0, 0, 0), (0, 1.75, 0), (0.3, 1, 0), (0.4, 1, 0)])
    rise = (1 - np.cos(np.linspace(0, np.pi, 8 * fps)))[:, None, None] / 2 * (0, 1, 0)
    clip = Clip(("hips", "", "hand", ""), np.array([-1, 0, 0, 2]), rest + rise, rest, 1 / fps)
    work_j = mechanical_power(clip, Character(weight_kg=70, load_kg=20)).sum() / RATE_HZ
    assert work_j == pytest.approx(90 * GRAVITY, rel=0.02)
    assert not mechanical_power(replace(clip, places=rest + 0 * rise), Character()).round(6).any()


@given(st.lists(st.tuples(st.floats(0, 1e4), st.floats(0, 1e6))), st.floats(5, 100), st.floats(0, 10))
def test_the_heart_rate_and_the_face_stay_in_their_ranges(bouts, age, training_level):
    body = Body(Character(age, training_level=training_level), PUBLISHED)
    rest, most = heart_range_bpm(body.character)
    for seconds, power_w in bouts:
        body.step(power_w, seconds)
        assert rest <= body.heart_rate_bpm <= most
        assert np.abs(shipped_model().weights(body, power_w, (2, 2, 2, 2))).max() <= 1


def test_the_heart_rate_does_not_depend_on_the_frame_rate():
    rates = [after((60, 700), (60, 0), fps=fps).heart_rate_bpm for fps in (1, 30, 240)]
    assert rates == pytest.approx([rates[0]] * 3, abs=0.01)
    assert rates[0] > 100


def test_training_makes_recovery_faster():
    bodies = [Body(Character(training_level=level), PUBLISHED, nhr=0.8) for level in (0, 5, 10)]
    for body in bodies:
        body.step(0, 60)
    assert 0.8 > bodies[0].nhr > bodies[1].nhr > bodies[2].nhr


def test_the_face_strains_under_load_and_pants_afterwards():
    fresh, lifting, spent = (
        shipped_model().weights(after(*bouts, fps=1), bouts[-1][1])
        for bouts in ([(5, 0)], [(10, 900)], [(240, 900), (15, 0)])
    )
    assert np.abs(fresh).max() < 0.15
    assert lifting[[0, 2]].min() > 0.5 > -0.5 > lifting[3]
    assert spent[1] > 0.5 > lifting[1]


def test_the_regression_tree_finds_a_known_heart():
    power_w, body, nhr = np.repeat([0, 500, 100, 900, 0, 350, 200, 0], 60).astype(float), after(), []
    for power in power_w:
        body.step(power, 1)
        nhr.append(body.nhr)
    found = fit_heart_tree(np.arange(len(power_w), dtype=float), power_w, np.array(nhr))
    assert found == pytest.approx(PUBLISHED @ (1, 3), rel=0.1)
