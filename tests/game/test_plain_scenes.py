"""The bubble, balance and coach levels, as somebody who sees badly would see them."""

import gc
from contextlib import closing

import cv2
import numpy as np
import pytest
from panda3d.core import WeakNodePath

from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.measures.movement import Exercise, Movement
from biomech.sides import Sides, each_side
from engine.host import Host
from engine.quality import Quality
from engine.render.stage import Stage
from game.levels import LEVELS, level_named
from game.levels.rules.reach import Reach
from game.play.likeness import NEUTRAL
from game.scenery._balance.parts import TIP_M
from game.scenery._people import sitter
from game.scenery.balance_view import _BAR_RIM_M
from game.scenery.bubble_view import BAND_M
from game.scenery.staging import view_of

BUBBLES = ("smile-bubbles", "side-bubbles", "kiss-bubbles", "brow-bubbles", "eye-bubbles")
NAMES = (*BUBBLES, "balance-balls", "balance-weight", "balance-lift", "follow-coach")
RANGE_MM = 8.0
STEP_S = 1 / 30
LEAST_CONTRAST = 2.5  # after the blur; WCAG asks 3 of a graphic that is seen sharp


def moving(exercise, effort):
    mm = each_side(lambda side: RANGE_MM * effort[side])
    match exercise:
        case Exercise.SMILE:
            return Movement(outward_mm=mm)
        case Exercise.PUCKER:
            return Movement(outward_mm=each_side(lambda side: -mm[side]))
        case Exercise.BROW:
            return Movement(brow_mm=mm)
    # Lids can do no more than shut, so any further effort pulls the brows down.
    lids_mm = each_side(lambda side: min(mm[side], RANGE_MM))
    return Movement(closure_mm=lids_mm, brow_mm=each_side(lambda side: lids_mm[side] - mm[side]))


class Scene:
    def __init__(self, stage, name, avatar=""):
        kind = level_named(name)
        self.level = kind(kind.configure(changes={"hold_s": 8}), Reach(Sides(RANGE_MM, RANGE_MM)))
        self.view = view_of(stage, self.level, NEUTRAL.as_avatar(avatar))
        stage.frame(0, self.view.width / 0.8)
        self.play(0, 0.1)

    def play(self, effort, seconds=1.0):
        """Moves the sides that are asked to move. With no `effort`, they aim at their targets."""
        for _step in range(round(seconds / STEP_S)):
            targets = self.level.targets()
            if effort is None:
                efforts = each_side(lambda side, targets=targets: band.aim if (band := targets[side]) else 0.0)
            else:
                asked = self.level.trained_side(self.level.lanes[0]) if len(self.level.lanes) == 1 else None
                efforts = each_side(lambda side, asked=asked: effort * (asked in (side, None)))
            movement = moving(self.level.exercise, efforts)
            self.level.step(movement, STEP_S)
        self.view.settle(Reading(0, movement))


@pytest.fixture(scope="module", params=[Quality.LOW, pytest.param(Quality.HIGH, marks=pytest.mark.long)])
def theatre(request):
    with closing(Host(offscreen=True, quality=request.param)) as host:
        yield host, Stage(host)


def blurred(picture):
    """What lies between the play screen's cards, after a blur of 6 pixels."""
    return cv2.GaussianBlur(picture[120:630, 135:-135], (0, 0), 6)


def luminance(pixels):
    return np.where(pixels > 10, ((pixels / 255 + 0.055) / 1.055) ** 2.4, pixels / 255 / 12.92) @ (
        0.2126,
        0.7152,
        0.0722,
    )


def contrast(picture, other):
    """The ratio of luminances, as WCAG defines it, that a fifth of the changed pixels keep after the blur."""
    changed = cv2.absdiff(picture, other)[120:630, 135:-135].max(axis=2) > 12
    assert changed.sum() > 1500
    ratios = (luminance(blurred(picture)[changed]) + 0.05) / (luminance(blurred(other)[changed]) + 0.05)
    return np.percentile(np.maximum(ratios, 1 / ratios), 80)


def contrasts(host, view, name):
    """How each thing of this name stands out from what is there without it."""
    picture, found = host.screenshot(), []
    for node in view.root.find_all_matches(f"**/{name}"):
        node.hide()
        found.append(contrast(picture, host.screenshot()))
        node.show()
    return found


def redness(host):
    """How many pixels are rust red after the blur."""
    hue, saturation, value = cv2.split(cv2.cvtColor(blurred(host.screenshot()), cv2.COLOR_RGB2HSV))
    return int(((hue < 9) & (saturation > 170) & (value > 110)).sum())


def outlines(scene):
    """The corners of the boxes around everything that the player moves and that shows."""
    moved = scene.view.root.find_all_matches("**/moved")
    shown = [next(child for child in node.children if not child.is_hidden()) for node in moved]
    return np.array([[list(corner) for corner in node.get_tight_bounds(scene.view.root)] for node in shown])


@pytest.mark.long
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("dimmed", [False, True], ids=["light", "high contrast"])
def test_the_target_and_what_moves_are_plain_after_a_blur(theatre, name, dimmed):
    host, stage = theatre
    stage.dimmed = dimmed
    scene = Scene(stage, name)
    assert min(contrasts(host, scene.view, "target")) > LEAST_CONTRAST
    assert min(contrasts(host, scene.view, "moved")) > LEAST_CONTRAST


@pytest.mark.parametrize("name", NAMES)
def test_too_strong_is_red_and_out_of_shape_and_trembles_until_the_face_is_lost(theatre, name):
    host, stage = theatre
    stage.dimmed = False
    scene = Scene(stage, name)
    scene.play(None, 3)
    assert scene.level.lanes[0].hold.progress > 0
    right, calm_red = outlines(scene), redness(host)

    scene.play(1.8)
    wrong = outlines(scene)
    assert redness(host) > calm_red + 3000
    assert np.abs(wrong - right).max() > BAND_M
    scene.view.update(0.04)
    assert np.abs(outlines(scene) - wrong).max() > 0.002

    for _frame in range(12):  # the rules stand still while the face is lost
        scene.view.update(0.1)
    assert redness(host) < calm_red + 500


@pytest.mark.parametrize("name", BUBBLES)
def test_a_bubble_sits_on_its_target_through_the_whole_band_and_not_below_it(theatre, name):
    scene = Scene(theatre[1], name)
    band = scene.level.bands.left
    seen = []
    for effort in (band.low - 0.02, band.low + 0.001, min(band.high, 1.0) - 0.001):
        scene.play(effort, 0.1)
        seen.append(outlines(scene))
    short, least, most = seen
    assert least == pytest.approx(most, abs=0.001)
    assert np.abs(short - least).max() > 0.01
    targets = np.array([list(node.get_pos()) for node in scene.view.root.find_all_matches("**/target")])
    assert least.mean(axis=1)[:, ::2] == pytest.approx(targets[:, ::2], abs=0.001)


def test_the_beams_tip_is_on_the_gold_exactly_while_it_counts_as_level(theatre):
    scene = Scene(theatre[1], "balance-weight")
    _low, high = scene.view.root.find("**/target").get_tight_bounds()
    verdicts = set()
    for effort in (0.39, 0.45, 0.75, 0.81):
        scene.play(effort, 2)
        tip = scene.view.root.get_relative_point(scene.view.root.find("**/board"), (TIP_M, 0, 0))
        hinge_z = scene.view.root.find("**/board").get_z()
        assert (abs(tip.z - hinge_z) < high.z - hinge_z - _BAR_RIM_M) == scene.level.level
        verdicts.add(scene.level.level)
    assert verdicts == {True, False}


def test_the_holds_progress_shows_after_a_blur(theatre):
    host, stage = theatre
    for stage.dimmed in (False, True):
        scene = Scene(stage, "smile-bubbles")
        scene.play(0.7, 0.1)
        begun = host.screenshot()
        scene.play(0.7, 4)
        assert contrast(host.screenshot(), begun) > LEAST_CONTRAST


def test_night_falls_as_the_eyes_close_and_lifts_as_they_open(theatre):
    host, stage = theatre
    stage.dimmed = False
    scene = Scene(stage, "eye-bubbles")
    skies = []
    for effort in (0, 1, 0):
        scene.play(effort, 0.1)
        scene.view.update(3)
        skies.append(host.screenshot()[:100].mean())
    assert skies[1] < 0.6 * skies[0]
    assert skies[2] == pytest.approx(skies[0], rel=0.05)


@pytest.mark.long
def test_in_every_level_the_player_faces_the_camera_and_a_turban_clears_the_prompt(theatre):
    host, stage = theatre
    for kind in LEVELS:
        view = view_of(stage, kind(kind.configure(), Reach(Sides(RANGE_MM, RANGE_MM))), NEUTRAL.as_avatar("turban"))
        stage.frame(0, view.width / 0.8)
        camera = view.root.get_top().find("**/+Camera")
        aside, ahead, _up = camera.get_pos(view.avatar.node)
        assert abs(aside) < -0.01 * ahead, kind.name
        seen = host.screenshot()
        view.avatar.node.hide()
        assert (host.screenshot()[:124] == seen[:124]).all(), kind.name


@pytest.mark.long
@pytest.mark.parametrize(("name", "columns"), [("follow-coach", slice(None)), ("balance-balls", slice(330, 950))])
def test_what_is_left_out_of_a_person_would_not_have_shown(theatre, name, columns, monkeypatch):
    """The columns hold the seated people. Beside them, a pixel of the garden can differ between two drawings."""

    def picture():
        view = Scene(theatre[1], name).view
        view.settle(Reading(0, Movement(closure_mm=Sides(-2.0, 4.0)), pose=Pose(30, 20, 0)))
        return theatre[0].screenshot()[:, columns]

    lean = picture()
    monkeypatch.setattr(sitter, "without_sockets", lambda appearance: appearance)
    monkeypatch.setattr(sitter, "cut_below", lambda mesh, _height: mesh)
    assert cv2.absdiff(picture(), lean).max() <= 8


@pytest.mark.long
def test_the_stage_keeps_few_backdrops_and_one_that_it_has_dropped_comes_back_the_same(theatre):
    host, stage = theatre
    pictures = []
    textures = set()
    for kind in (*LEVELS, LEVELS[0]):
        view = view_of(stage, kind(kind.configure(), Reach(Sides(RANGE_MM, RANGE_MM))))
        stage.frame(0, view.width)
        textures.update(view.root.get_top().find("**/+Camera").find_all_textures())
        if kind is LEVELS[0]:
            pictures.append(host.screenshot())
    assert sum(texture.get_x_size() > 1000 for texture in textures) == 3
    assert np.array_equal(*pictures)


def test_a_scene_that_has_left_the_stage_is_freed(theatre):
    host, stage = theatre
    kind = LEVELS[0]
    scenes = []
    for _turn in range(2):
        scenes.append(WeakNodePath(view_of(stage, kind(kind.configure(), Reach(Sides(RANGE_MM, RANGE_MM)))).root))
        host.step(0)
    gc.collect()
    assert [scene.was_deleted() for scene in scenes] == [True, False]
