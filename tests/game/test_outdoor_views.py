"""What the seaside and the lake show of their levels, and the partner's control."""

import cv2
import numpy as np
import pytest

from biomech.sides import Sides
from engine.ui.box import Box
from game.scenery.staging import view_of
from game.screens.parts._partner import PartnerControl
from game.screens.screen import Screen
from tests.game.driver import running
from tests.game.test_driven_levels import NAMES, begun, hold, with_eyes
from tests.game.test_levels import REST, doing, smile

BLUR_PX = 3  # 6 in a window of twice the size


@pytest.fixture
def game(records):
    with running(records, (640, 360)) as game:
        yield game


def blurred(game, level):
    """The level's scene alone, as red, green and blue planes."""
    view = view_of(game.app.stage, level)
    view.avatar.node.hide()
    view.update(1.0)
    return cv2.GaussianBlur(game.app.stage.photograph((640, 360), 0.89), (0, 0), BLUR_PX).astype(int).transpose(2, 0, 1)


@pytest.mark.long
def test_the_gold_target_and_the_red_of_too_much_force_survive_a_blur(game):
    for name in NAMES:
        level = begun(name)
        hold(level, REST, 0.1)
        counts = []
        for mm in (3.5, 18.0):
            hold(level, doing(level.exercise, Sides(mm, mm)), 1)
            red, green, blue = blurred(game, level)
            gold = (red > 170) & (green > 130) & (blue < 100) & (red > green)
            counts.append((gold.sum(), ((red > 130) & (red > 2.2 * green)).sum()))
        (gold_px, calm_px), (_gold_px, forced_px) = counts
        assert (gold_px > 500, calm_px, forced_px > 400) == (True, 0, True), (name, counts)


@pytest.mark.long
def test_a_narrowing_eye_takes_the_light_out_of_the_boat(game):
    def bright_px(movement):
        level = begun("lantern-boat")
        hold(level, REST, 0.1)
        hold(level, movement, 1)
        return np.sum(blurred(game, level).min(axis=0)[180:] > 190)

    assert bright_px(with_eyes(0, 3)) < 0.1 * bright_px(with_eyes(0, 0))


@pytest.mark.parametrize("means", ["touch", "key"])
def test_a_partner_takes_over_at_the_first_touch_and_lifts_only_while_it_lasts(game, monkeypatch, means):
    level = begun("carry-together")
    game.app.canvas.clear()
    game.app.controls.clear()
    control = PartnerControl.of(Screen(game.app), level)
    control.lay_out(Box(156, 156, 968, 408))
    assert "The computer plays for now" in game.texts
    held = {"p"} if means == "key" else set()
    monkeypatch.setattr(game.host, "is_down", held.__contains__)
    box = game.app.controls.named("partner").box
    game.app.controls.press((box.x, box.y) if means == "touch" else None)
    control.update(0.1)
    hold(level, REST, 1.5)
    assert "Your partner is playing" in game.texts
    assert level.cradle.tilt_deg < -15
    held.clear()
    game.app.controls.release((0, 0))  # the finger has slid off the button
    control.update(0.1)
    hold(level, smile(7, 7), 1.5)
    assert level.cradle.tilt_deg > 15
