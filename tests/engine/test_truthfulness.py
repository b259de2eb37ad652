"""The bench's figures, on a few of its frames. `mimique accuracy` runs all of it."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from biomech.geometry.rigid import Pose
from biomech.measures.movement import Exercise, Movement
from biomech.surrogate.muscles import GROUP_NAMES
from engine.host import Host
from engine.render.booth import SIZE_PX
from engine.sources.simulated import DemoPatient
from engine.tracking.tracker import LandmarkTracker
from game.play.player import Player
from game.research.accuracy.tracker import clips, rendered_heads, trials
from game.research.accuracy.tracker.clips import Library, Take
from game.research.accuracy.tracker.readers import Readers
from tests.faces import public, reference


@pytest.fixture(scope="module")
def readers():
    return Readers()


def library(take):
    fetched = public("single_face.mp4").parent
    return Library([fetched if (fetched / take.file).exists() else reference(f"video/{take.file}").parent])


def figures(trial, readers, take, **options):
    found = {}
    for figure in trial(readers, library(take), take, **options):
        found.setdefault(figure.trial, []).append(figure.values)
    return {name: np.transpose(values) for name, values in found.items()}


@pytest.mark.parametrize("take", [clips.MOVEMENTS[index] for index in (2, 5, 6, 8)], ids=lambda take: take.exercise)
def test_a_still_half_reads_still_and_the_live_half_in_full(readers, monkeypatch, take):
    monkeypatch.setattr(trials, "WEAKNESS", (0.25,))
    # One frame of a pucker scatters by 8%, so its mean needs all of the bench's frames.
    frames = take.frames if take.exercise == "pucker" else take.frames[1::3]
    found = figures(trials.frozen, readers, replace(take, frames=frames))
    ours, stock = found[f"ghost_{take.exercise}"]
    assert ours.max() <= (0.05 if take.exercise in ("smile", "pucker") else 0.1) < stock.max()
    assert found[f"live_{take.exercise}"][0] == pytest.approx(1, abs=0.1)
    assert found.get("weak_25%", [0.25])[0] == pytest.approx(0.25, abs=0.05)


def test_a_millimetre_is_seen_a_crooked_face_is_read_and_a_hand_is_noticed(readers):
    found = figures(trials.retouched, readers, clips.FACES[4])
    assert found["one_mm"][0] == pytest.approx(1, abs=0.25)
    assert found["one_mm_margin_mm"][0].min() > 0.5
    assert found["crooked_ghost"][0].max() <= 0.05
    assert found["droop_mm"][0] == pytest.approx(trials.DROOP_MM, abs=1)
    assert found["covered_missing"][0] == 1


def test_a_real_hand_gives_missing_values_until_it_has_gone(readers):
    take = replace(clips.COVERED[0], frames=(20, *range(74, 223, 16), 240, 300))
    missing = np.isnan(readers.read(*library(take).pictures(take), disturb=False).mm(Exercise.SMILE)[0, :, 0])
    assert missing.tolist() == [False, *[True] * 10, False, False]


def test_smiling_leaves_no_drift(readers):
    take = replace(clips.MOVEMENTS[2], rest=range(1), frames=range(10, 40, 3))
    assert figures(trials.drift, readers, take, minutes=0.04)["drift_mm"][0].max() < 0.5


def test_turning_the_head_is_no_movement_and_turning_too_far_is_missing(readers):
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host:
        studio = rendered_heads.Studio(host, rendered_heads.RENDERED_HEADS[1])
        poses = [Pose()] * 3 + [Pose(15), Pose(-15), Pose(0, 15), Pose(0, -15), Pose(8, 8, 10), Pose(35)]
        pictures = [studio.posing(Movement(), pose) for pose in poses]
    readings = readers.read(pictures[:3], pictures[3:])
    assert readings.movements[0][-1] is None
    for exercise in trials.MEASURED:
        assert np.sqrt(np.mean(readings.mm(exercise)[0, :-1] ** 2)) < 0.5


@pytest.mark.parametrize(
    ("take", "group", "sides"),
    [
        (Take("rehab_smile_teeth.mp4", range(3), (25, 40, 55)), "zygomaticus", [0, 1]),
        (Take(clips.ONE_SIDED, range(3), (14, 20, 165)), "zygomaticus", [0]),
        (Take(clips.ONE_SIDED, range(3), (48, 52, 205)), "zygomaticus", [1]),
        (Take("rehab_pucker.mp4", range(3), (50, 65, 80)), "orbicularis_oris", [0, 1]),
        (Take("rehab_brow_raise.mp4", range(3), (52, 55, 58)), "frontalis", [0, 1]),
    ],
    ids=["smile", "left", "right", "pucker", "brow"],
)
def test_the_right_muscle_leads_in_a_real_face(take, group, sides):
    (resting, moving), tracker, player = library(take).pictures(take), LandmarkTracker(), Player(DemoPatient())
    player.rest_at(tracker.rest_on([tracker.frame(0, each).sighting for each in resting]))
    found = np.mean([player.take(tracker.frame(*each))[1].muscles.activations for each in enumerate(moving)], axis=0)
    assert [GROUP_NAMES[index] for index in found.argmax(axis=0)[sides]] == [group] * len(sides)
    assert found.max(axis=0).argmax() in sides
