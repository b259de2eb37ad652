import io
import zipfile
from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest

from biomech.measures.movement import Exercise, Movement
from biomech.sides import Sides
from engine.sources import recording as recordings
from engine.sources.recording import Recorder
from engine.sources.source import Cue
from game.lab.lessons import ACTIONS, MUSCLE_LESSONS
from game.lab.signals import signals
from game.levels import level_named
from game.play import headless
from game.play.attempt import Attempt
from game.play.rehearsal import model_player
from game.play.visit import Visit
from game.scenery.face_lab_view import Look
from game.screens.lab.screen import LabScreen
from tests.game.driver import running


@pytest.fixture
def game(records):
    with running(records) as game:
        game.app.visit.player = model_player()
        game.route.open_lab()
        game.app.screen._skull.result()
        yield game


def click(game, name):
    game.app.controls.named(name).action()
    game.host.step(0.1)


def stage(game):
    game.host.step(1)
    return game.picture()[60:620, 560:1180].astype(int)


def test_every_view_looks_different_and_can_be_turned_and_zoomed(game):
    game.app.screen.cue = lambda: Cue(Exercise.SMILE)
    game.wait(2)
    shots = []
    for name in (*(f"look={look.name.lower()}" for look in Look), "turn left", "nearer"):
        click(game, name)
        shots.append(stage(game))
    changed = [(np.abs(after - before).max(axis=2) > 30).sum() for before, after in pairwise(shots)]
    assert min(changed) > 1000


def test_dragging_orbits_the_head_and_moves_a_slider_whose_setting_is_kept(game, records):
    click(game, "set-up")
    controls = game.app.controls
    for name, across in (("orbit", 100), ("opacity", 500)):
        box = controls.named(name).box
        controls.press((box.x, box.y))
        controls.hover((box.x + across, box.y))
        controls.release(None)
    game.key("arrow_left")
    click(game, "shown=false")
    assert game.app.screen.orbit.yaw_deg == 40
    game.app.visit.flush().result()
    with closing(Visit(records)) as later:
        assert (later.lab.opacity, later.lab.hidden_muscles) == (0.95, {"frontalis_inner"})


def test_about_the_face_opens_on_skin_is_read_aloud_and_shows_bone_and_numbers_only_on_request(game):
    def bones():
        return game.app.screen._head and game.app.screen._head._skull

    def lengths():
        return [text for text in game.texts if " mm" in text]

    game.app.visit.set_lab(opacity=0.0)
    game.app.show(LabScreen(game.route, learning=True))
    game.app.screen._skull.result()
    game.wait_for(lambda: not game.app.voice.busy)
    assert (bones(), lengths()) == (None, [])
    assert game.app.voice.said[-1].text.startswith("The smiling muscle")
    for name in ("lesson+1", "depth=see_through"):
        click(game, name)
    game.wait_for(lambda: not game.app.voice.busy)
    assert (bool(bones()), lengths()) == (True, [])
    assert game.app.voice.said[-1].text == "Pulls the corner of the mouth sideways."
    game.app.visit.keep_settings(numbers=True)
    game.app.show(LabScreen(game.route, learning=True))
    game.wait(0.2)
    assert (bones(), len(lengths())) == (None, 1)


def test_every_signal_has_a_value_and_every_muscle_and_action_a_lesson():
    player = model_player()
    player.source.cue = Cue(Exercise.SMILE)
    for _ in range(8):
        player.poll(0.25)
    values = {signal.title(): signal.of(player.reading, player.rest.shape_mm) for signal in signals()}
    assert len(values) == len(signals())
    assert all(np.isfinite(each).all() for each in values.values())
    assert values["AU 12: Smile"][0] > 2 * values["AU 12: Smile"][1] > 0
    assert values["Zygomaticus major"][0] < values["Zygomaticus major"][1]
    assert all(lesson.movement != Movement() for lesson in (*ACTIONS, *MUSCLE_LESSONS))


def test_a_recording_is_stored_replayed_stepped_and_exported(game, mimique, tmp_path):
    for name in ("record", "start"):
        click(game, name)
    game.wait(2.5)
    for name in ("stop", "replay=true"):
        click(game, name)
    game.wait_for(lambda: game.app.controls.named("time"))
    replay, slider = game.app.screen.tab.replay, game.app.controls.named("time")
    slider.drag(slider.box.right, 0, (0, 0))
    click(game, "frame-1")
    assert (replay.index, replay.playing) == (len(replay.recording) - 2, False)
    assert replay.reading.movement.smile_mm.both == pytest.approx((10, 4), abs=0.6)
    click(game, "snapshot")
    game.app.visit.flush().result()
    listed = mimique("recordings", "--out", tmp_path, "--json").json
    assert [(each["frames"], each["simulated"]) for each in listed] == [(len(replay.recording), True), (1, True)]


def recorded_play(**rules):
    kind, player = level_named("side-bubbles"), model_player()
    attempt = Attempt(
        kind(kind.configure(changes={"target_score": 2, **rules}), player.reach(kind.exercise)), player.source
    )
    recorder = Recorder(player.rest, simulated=True)
    headless.play(player, attempt, until=lambda: recorder.add(player.frame, None))
    recorder.add(player.frame, None)
    return attempt.result(), recorder.finish()


@pytest.mark.parametrize("control", ["skin", "muscle"])
def test_a_recording_is_a_source_that_scores_as_it_did_live_with_its_strains(mimique, tmp_path, control):
    live, recording = recorded_play(control=control)
    (tmp_path / "a.mimique").write_bytes(recording.encoded())
    options = ("--range-mm", "10,4", "--set", "target_score=2", "--set", f"control={control}", "--headless", "--json")
    replayed = mimique("play", "side-bubbles", "--source", tmp_path / "a.mimique", *options).json
    assert (live.side_scores, replayed["won"], replayed["simulated"]) == (Sides(2, 2), True, True)
    assert [each["time_s"] for each in replayed["repetitions"]] == pytest.approx(
        [each.time_s for each in live.repetitions], abs=0.04
    )
    strain = mimique("results", "--json").json[0]["repetitions"][0]["strains"]["zygomaticus_major"]
    assert strain["left"] < 2 * strain["right"] < -0.05


def test_a_damaged_newer_or_swollen_recording_is_refused(mimique, tmp_path, monkeypatch):
    recording = recorded_play(target_score=1)[1]
    with zipfile.ZipFile(swollen := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("steps.npy", bytes(2_000_000))
    with monkeypatch.context() as patch:
        patch.setattr(recordings, "FORMAT_VERSION", 99)
        newer = recording.encoded()
    monkeypatch.setattr("biomech.formats.versioned_npz.MOST_BYTES", 1e6)
    for content, message in (
        (recording.encoded()[:999], "not a whole"),
        (newer, "newer"),
        (swollen.getvalue(), "unpacks to more"),
    ):
        (tmp_path / "a.mimique").write_bytes(content)
        outcome = mimique("track", tmp_path / "a.mimique", "--out", tmp_path / "a.csv")
        assert (outcome.code, message in outcome.err) == (2, True)


def test_mirror_therapy_shows_one_side_on_both_and_scores_each_for_itself(game):
    kind = level_named("side-bubbles")
    game.route.begin(kind, kind.configure(changes={"mirror": "left"}))
    game.app.screen.cue = lambda: Cue(Exercise.SMILE, Sides(7.0, 0.0))
    game.wait(4)
    assert game.app.screen.view.avatar._movement.smile_mm.both == pytest.approx((7, 7), abs=0.5)
    assert game.route.attempt.result().side_scores == Sides(1, 0)
