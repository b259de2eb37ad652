"""`import mimique`: it gives what the commands give, takes arrays too, and refuses bad input in one way."""

import csv
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
import trimesh

import mimique as library
from engine._process import _swap_ffmpeg_options
from tests.examples import PAGE, run_examples
from tests.faces import pictures, public, write_video


@pytest.fixture(scope="module")
def frames():
    """A rest, and the start of a smile."""
    return pictures(public("single_face.mp4"), 36)[9:]


@pytest.fixture(scope="module")
def video(frames, tmp_path_factory):
    return write_video(tmp_path_factory.mktemp("library") / "smile.mp4", frames)


@pytest.fixture(scope="module")
def columns(video):
    return library.track(video, rest=(0, 3))


def test_the_examples_run_and_find_a_smile(video, tmp_path, monkeypatch, data_folder):
    shutil.copy(video, tmp_path / "smile.mp4")
    monkeypatch.chdir(tmp_path)
    options = _swap_ffmpeg_options(None)  # as in a researcher's own program
    try:
        found = run_examples()
    finally:
        _swap_ffmpeg_options(options)
    assert found["row"]["smile_right_mm"] > 5
    assert found["assessment"]["movements"]["smile"]["ratio"] > 0.7
    assert np.abs(found["performance"].places - found["markers"] * (1.1, 1, 1)).mean() < 0.5
    assert np.abs(found["skin_mm"][::8] - found["markers"][found["driven"].peak_frame]).mean() < 0.5
    assert found["body"]["heart_rate_bpm"].max() > found["body"]["heart_rate_bpm"][0] + 5
    assert not data_folder.exists()


def test_every_function_has_an_example_and_a_docstring():
    functions = [name for name in library.__all__ if name.islower()]
    assert len(functions) == 10
    assert [name for name in functions if f"mimique.{name}(" not in PAGE.read_text(encoding="utf-8")] == []
    assert all(getattr(library, name).__doc__ for name in library.__all__)


def test_track_gives_the_columns_of_the_csv_file(mimique, video, columns, tmp_path):
    assert mimique("track", video, "--rest", "0:3", "--out", tmp_path / "t.csv").code == 0
    with (tmp_path / "t.csv").open(encoding="utf-8") as file:
        assert next(csv.reader(file)) == list(columns)
    table = pd.DataFrame(columns).drop(columns=["missing_because", "covered"])
    written = pd.read_csv(tmp_path / "t.csv")[table.columns]
    np.testing.assert_allclose(table.to_numpy(float), written.to_numpy(float), atol=0.00051)


def test_frames_in_an_array_read_as_their_file_does(video, columns):
    from_array = library.track(np.array(pictures(video)), (0, 3), fps=30)
    for name in ("time_s", "smile_left_mm", "smile_speed_right_mm_s"):
        np.testing.assert_allclose(from_array[name], columns[name], atol=1e-6)


def test_measure_and_assess_give_the_commands_json(mimique, video, frames):
    photo = public("single_face.jpg")
    assert pickle.loads(pickle.dumps(library.measure(photo))) == mimique("measure", photo, "--json").json
    printed = mimique("assess", video, "--affected-side", "left", "--rest", "0:3", "--json").json
    returned = library.assess(video, affected_side="Left", rest=range(3))
    assert returned | {"id": 0, "taken_at": 0} == printed | {"id": 0, "taken_at": 0}
    for photos in ({"smile": frames[-1], "rest": frames[0]}, [frames[-1], frames[0]]):
        assessed = library.assess(photos, affected_side="left")
        assert assessed["source"] == "photos"
        assert assessed["movements"]["smile"]["left_mm"] == pytest.approx(
            printed["movements"]["smile"]["left_mm"], abs=2
        )


def test_the_tracker_reads_as_track_does_even_from_one_reused_array(frames, columns):
    tracker, buffer, rows, moves_mm = library.Tracker(frames[:3]), frames[0].copy(), [], []
    for frame in frames:
        buffer[:] = frame
        rows.append(tracker.read(buffer))
        moves_mm.append(tracker.moves_mm)
    assert [row["smile_left_mm"] for row in rows] == pytest.approx(columns["smile_left_mm"], abs=1.0)
    assert rows[0].keys() < columns.keys()
    for name, activation in library.activations(moves_mm[-1]).items():
        assert activation == pytest.approx([rows[-1][name]], abs=0.05)
    lost = tracker.read(np.zeros_like(buffer))
    assert (lost["tracked"], lost["missing_because"], tracker.moves_mm) == (False, "no_face", None)
    assert np.isnan(lost["smile_left_mm"])


def test_a_mirrored_picture_is_read_with_the_persons_own_sides(frames):
    plain, mirrored = library.measure(frames[-1]), library.measure(frames[-1][:, ::-1], mirrored=True)
    assert plain == mirrored != library.measure(frames[-1][:, ::-1])


def test_a_driven_mesh_follows_its_markers_and_is_unknown_in_a_gap():
    ball = trimesh.creation.icosphere(2, 50)
    markers = ball.vertices[::10] + np.array([0, 2, np.nan])[:, None, None]
    driven = library.drive(ball, markers)
    assert np.asarray(driven).shape == (3, *ball.vertices.shape)
    assert driven[driven.peak_frame][::10] == pytest.approx(markers[1], abs=0.05)
    assert np.isnan(driven[2]).all()


def test_a_listener_hears_what_would_be_logged(caplog):
    class Notebook(library.Listener):
        def warn(self, message):
            heard.append(message)

    heard, markers = [], np.random.default_rng(0).normal(size=(20, 5, 3))
    markers[1:, 4] = np.nan
    assert library.regions(markers, 2) == library.regions(markers, 2, listener=Notebook())
    assert heard == caplog.messages == ["These markers are mostly missing, and are left out: marker4."]


GREY = np.full((64, 64, 3), 128, np.uint8)
MARKERS = np.random.default_rng(0).normal(size=(6, 5, 3))
TRIANGLE = np.eye(3), [[0, 1, 2]]
NONSENSE = [None, 3, "", "missing.mp4", ".", "a\0b", b"bytes", [], {}, [[1], [2, 3]], np.empty((0, 5, 3))]


@pytest.mark.parametrize(
    "call",
    [
        *(getattr(library, name) for name in library.__all__ if name.islower() and name not in ("drive", "retarget")),
        library.Tracker,
        lambda value: library.drive(value, MARKERS),
        lambda value: library.drive(TRIANGLE, value),
        lambda value: library.retarget(value, MARKERS[:2], [0, 7]),
        lambda value: library.retarget(MARKERS, value),
    ],
)
def test_whatever_is_no_input_raises_the_one_error(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for value in NONSENSE:
        with pytest.raises(library.InputError):
            call(value)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: library.track([GREY], rest=(3, 0)), "rest must be two frame numbers"),
        (lambda: library.track([GREY], rest=(0.0, 1.5)), "rest must be two frame numbers"),
        (lambda: library.track([GREY, GREY[:32]]), "all of one size"),
        (lambda: library.measure(GREY / 255), "must be an RGB picture"),
        (lambda: library.track([GREY], fps=0), "fps"),
        (lambda: library.track([GREY], cutoff_hz="fast"), "cutoff_hz"),
        (lambda: library.track([GREY] * 3), "No face was found in video"),
        (lambda: library.measure(GREY[:16, :16]), "No face was found in photo"),
        (lambda: library.measure(GREY, pupil_distance_mm=6.3), "pupil_distance_mm must be a number from 35"),
        (lambda: library.measure("a.jpg", annotated="a.jpg"), "would replace"),
        (lambda: library.assess(GREY, affected_side="lft"), "Did you mean left"),
        (lambda: library.assess({"grin": GREY}), "Unknown movement"),
        (lambda: library.assess(GREY, confirm=[3]), "confirm"),
        (lambda: library.predict_skull((np.eye(3), [[0, 1, 3]])), "must be a mesh"),
        (lambda: library.predict_skull(trimesh.creation.icosphere(3, 80)), "not the surface of a head"),
        (lambda: library.regions(MARKERS, 6), "5 usable markers"),
        (lambda: library.regions(MARKERS, 2, method="svd"), "qr, forward"),
        (lambda: library.retarget(MARKERS, MARKERS[:2], [0, 9]), "no frame 9"),
        (lambda: library.exertion([100, np.nan]), "not finite"),
        (lambda: library.exertion([100], age=None), "age"),
        (lambda: library.exertion([100], expressiveness=(1, 1)), "expressiveness"),
    ],
)
def test_a_bad_argument_is_named(call, named):
    with pytest.raises(library.InputError, match=named):
        call()
