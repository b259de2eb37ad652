from contextlib import closing

import cv2
import numpy as np
import pytest

from biomech.face_meter import Reading
from biomech.measures.movement import Movement
from biomech.sides import Sides
from engine import quality
from engine.audio import Speaker
from engine.host import Host
from engine.picture_files import load_picture
from engine.render import baking, shapes
from engine.render.backdrop import paint_backdrop
from engine.render.baking import Daylight, bake
from engine.render.mesh import joined
from engine.render.stage import Stage
from game import sounds
from game.research.rebuilders.backdrops import SETS
from game.scenery.spa_view import SpaView


@pytest.mark.parametrize("graphics", ["", "basic"])
def test_the_head_mirrors_the_player_with_or_without_opengl(monkeypatch, graphics):
    monkeypatch.setenv("MIMIQUE_GRAPHICS", graphics)
    with closing(Host(offscreen=True)) as host:
        view, shots = SpaView(Stage(host)), []
        for movement in (Movement(), Movement(Sides(7.0, 0.0), Sides(7.0, 0.0))):
            view.avatar.follow(Reading(0, movement), 0)  # no time passes, so the body does not breathe
            shots.append(host.screenshot().astype(int))
    changed = np.abs(shots[1] - shots[0]).max(axis=2) > 25
    assert changed[:, :640].sum() > max(100, 3 * changed[:, 640:].sum())


def test_a_ball_throws_its_shadow_away_from_the_sun():
    ground = shapes.floor(np.linspace(-1, 1, 81), np.linspace(-1, 1, 81))
    light = Daylight((-1, 0, 1), (0.5, 0.5, 0.5), (0.3, 0.3, 0.3), (0.3, 0.3, 0.3))
    lit = bake(joined([ground, shapes.ball(0.2).at(0, 0, 0.5)]), light, 0.02).colours[: len(ground.points), 0]
    assert ground.points[lit < 0.62].mean(axis=0) == pytest.approx((0.5, 0, 0), abs=0.05)


@pytest.mark.parametrize(("place", "scenery"), SETS)
@pytest.mark.long
def test_the_backdrops_are_what_their_code_draws(host, monkeypatch, place, scenery):
    monkeypatch.setattr(baking, "SUN_RAYS", 4)
    monkeypatch.setattr(baking, "SKY_RAYS", 12)
    drawn, stored = (
        cv2.resize(picture, (128, 64), interpolation=cv2.INTER_AREA).astype(int)
        for picture in (paint_backdrop(host, place(), *scenery(), (1024, 512)), load_picture(place().backdrop))
    )
    assert np.percentile(np.abs(drawn - stored), 99.5) < 25, "run `mimique backdrops`"


def test_every_sound_is_soft_and_starts_and_ends_without_a_click(host):
    class Listening(Speaker):
        def learn(self, name, samples):
            super().learn(name, samples)
            heard[name] = samples

    heard = {}
    sounds.teach(Listening(host))
    assert set(heard) == set(sounds.Sound)
    for sound, samples in heard.items():
        assert 0.03 < np.abs(samples).max() < 0.7
        if sound in (sounds.Sound.HUM, sounds.Sound.HARMONY, sounds.Sound.BUZZ):  # a loop runs on into its own start
            assert abs(samples[0] - samples[-1]) <= 1.001 * np.abs(np.diff(samples)).max()
        else:
            assert np.abs(samples[[0, -1]]).max() < 0.001


@pytest.mark.parametrize(
    ("renderer", "cores", "suited"),
    [("Intel(R) UHD Graphics", 2, "high"), ("llvmpipe (LLVM 15)", 8, "medium"), ("llvmpipe (LLVM 15)", 2, "low")],
)
def test_the_quality_follows_the_renderer_and_the_cores(monkeypatch, renderer, cores, suited):
    monkeypatch.setattr(quality.os, "sched_getaffinity", lambda _process: range(cores), raising=False)
    assert quality.suited_to(renderer) == suited
