import csv

import c3d
import numpy as np
import pytest
import trimesh
from scipy.interpolate import make_interp_spline

from biomech.animation.exertion import COLUMNS, generated_captures
from biomech.animation.metabolism import heart_range_bpm
from biomech.formats.marker_files import read_markers, write_markers
from biomech.markers import Markers
from tests.faces import reference

NAMES = ("nose", "left lip", "right_lip", "chin")
REST = np.array([(0, 0, 50), (30, -30, 26), (-30, -30, 26), (0, -45, 22)], float)
PLACES = REST + np.sin(np.arange(30)[:, None, None] / (3, 4, 5) * [[0], [1], [2], [3]])
TRC = "PathFileType\t4\nDataRate\n30\nFrame#\tTime\tA\t\t\tB\n\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n"
BVH = """HIERARCHY
ROOT Hips
{
  OFFSET 0 0 0
  CHANNELS 2 Yposition Zrotation
  End Site { OFFSET 0 170 0 }
}
MOTION
Frames: 3
Frame Time: 0.5
0 0
20 30
0 0
"""


@pytest.fixture
def markers(tmp_path):
    write_markers(path := tmp_path / "markers.csv", Markers(NAMES, PLACES))
    return path


def test_a_header_may_be_padded_with_spaces(tmp_path):
    (path := tmp_path / "m.csv").write_text(" frame , a_x , a_y , a_z \n0,1,2,3\n")
    assert read_markers(path).places.tolist() == [[[1, 2, 3]]]


@pytest.mark.parametrize("units", [",s,mm,mm,mm", "#,[s],(mm),(mm),(mm)", "Units,1/30 s,cm,cm,cm"])
def test_a_row_of_units_under_the_header_is_no_data(tmp_path, units):
    (path := tmp_path / "m.csv").write_text(f"frame,time,a_x,a_y,a_z\n{units}\n0,0,1,2,3\n")
    assert read_markers(path).places.tolist() == [[[1, 2, 3]]]


def test_a_marker_that_leaps_to_the_origin_is_hidden_and_one_that_passes_through_it_is_not(tmp_path):
    places = np.linspace([[100, 50, 20], [-5, -5, -5]], [[104, 50, 20], [5, 5, 5]], 11)
    places[3:6, 0] = 0
    write_markers(path := tmp_path / "m.csv", Markers(("hidden", "passing"), places))
    read = read_markers(path)
    assert np.argwhere(np.isnan(read.places[..., 0])).tolist() == [[3, 0], [4, 0], [5, 0]]
    assert read.zeroed == ("hidden",)


@pytest.mark.parametrize("name", ["gap_zero.trc", "gap_zero.c3d"])
def test_a_hidden_marker_changes_no_region_and_is_named(mimique, name):
    clean, gapped = (
        mimique("regions", reference(f"awkward/{each}"), "--count", 4, "--json") for each in ("markers.csv", name)
    )
    assert gapped.json["markers"] == clean.json["markers"]
    assert "0, 0, 0 is taken as a gap" in gapped.err


@pytest.mark.filterwarnings("ignore:No analog data")
def test_csv_trc_and_c3d_give_the_same_markers_and_gaps(tmp_path):
    places = PLACES.copy()
    places[10:13, 1] = np.nan
    write_markers(tmp_path / "m.csv", Markers(NAMES, places))
    rows = (
        "\t".join(map(str, (index, index / 30, *each.ravel()))).replace("nan", "") for index, each in enumerate(places)
    )
    (tmp_path / "m.trc").write_text(TRC.replace("A\t\t\tB", "\t\t\t".join(NAMES)) + "\n".join(rows))
    writer = c3d.Writer(30.0)
    for each in places:
        writer.add_frames([(np.column_stack([np.nan_to_num(each), -1.0 * np.isnan(each[:, :2])]), np.zeros((0, 0)))])
    writer.set_point_labels(NAMES)
    with (tmp_path / "m.c3d").open("wb") as file:
        writer.write(file)
    for suffix in ("csv", "trc", "c3d"):
        read = read_markers(tmp_path / f"m.{suffix}")
        assert read.names == NAMES
        assert read.places == pytest.approx(places, abs=1e-4, nan_ok=True)
        assert read.usable().places == pytest.approx(PLACES, abs=0.25)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("m.csv", "a_x,a_y,a_z\n1,2,3\n1,two,3", "line 3: “two” is not a number"),
        ("m.csv", "a_x,a_y,a_z\n1,2,3\n\n1,2", "line 4: It has 2 cells"),
        ("m.csv", "a_x,a_y,a_z,b_x,b_y\n1,2,3,4,5", "line 1: The column b_z is missing"),
        ("m.csv", "x,y,z\n1,2,3", "line 1: No header"),
        ("m.trc", TRC + "1\t0\t1\t2\t3\t4", "line 7: It has 6 cells"),
        ("m.c3d", "not a capture", "not a whole C3D"),
        ("m.bvh", BVH.replace("20 30", "20"), "line 12: It has 1 values"),
        ("m.bvh", BVH.replace("Zrotation", "Wobble"), "line 5: “Wobble”"),
        ("m.bvh", BVH.replace("Frames: 3", "Frames: 9"), "line 9: It promises 9 frames"),
        ("m.bvh", BVH[:60], "line 5"),
    ],
)
def test_a_malformed_file_is_named_with_its_line_and_cause(mimique, tmp_path, name, content, message):
    (path := tmp_path / name).write_text(content)
    outcome = mimique("exertion" if path.suffix == ".bvh" else "regions", path, "--out", tmp_path / "out.csv")
    assert (outcome.code, (tmp_path / "out.csv").exists()) == (2, False)
    assert message in outcome.err


def test_regions_leaves_out_the_marker_that_never_moves(mimique, markers):
    found = mimique("regions", markers, "--count=3", "--json").json
    assert (set(found["markers"]), found["residual"]) == (set(NAMES[1:]), pytest.approx(0, abs=1e-6))
    assert "has 4 usable markers" in mimique("regions", markers, "--count=5").err


def test_drive_moves_a_mesh_with_its_markers(mimique, markers, tmp_path):
    (ball := trimesh.creation.icosphere(3, 50)).export(tmp_path / "ball.ply")
    assert mimique("drive", tmp_path / "ball.ply", markers, "--frame=4", "--out", tmp_path / "out.ply").code == 0
    moves = trimesh.load(tmp_path / "out.ply", process=False).vertices - ball.vertices
    nearest = np.linalg.norm(ball.vertices - REST[:, None], axis=2).argmin(axis=1)
    assert moves[nearest] == pytest.approx(PLACES[4] - REST, abs=0.25)


def test_retarget_fills_in_the_frames_between_its_labels(mimique, markers, tmp_path):
    frames = np.array([0, 3, 7, 11, 16, 21, 25, 29])
    write_markers(tmp_path / "labels.csv", Markers(NAMES, 1.5 * PLACES[frames], frames))
    assert mimique("retarget", markers, tmp_path / "labels.csv", "--out", tmp_path / "out.csv").code == 0
    straight = make_interp_spline(frames, 1.5 * PLACES[frames], k=1)(np.arange(30))
    ours, joined = (
        np.abs(each - 1.5 * PLACES).mean() for each in (read_markers(tmp_path / "out.csv").places, straight)
    )
    assert ours < joined
    assert "would replace" in mimique("retarget", markers, tmp_path / "labels.csv", "--out", markers).err


@pytest.mark.parametrize("name", ["freebvh", "mocapbank"])
def test_a_real_clip_with_a_load_raises_the_pulse_and_rest_lowers_it(mimique, tmp_path, name):
    options = "--load-kg=40", "--repeat=3", "--rest-s=10", "--out", tmp_path / "out.csv"
    assert mimique("exertion", reference(f"body/{name}.bvh"), *options).code == 0
    pulse = [float(row["heart_rate_bpm"]) for row in csv.DictReader((tmp_path / "out.csv").read_text().splitlines())]
    assert 60 < pulse[0] < pulse[-1] < max(pulse) < 190
    assert (tmp_path / "out.png").stat().st_size > 10_000


def test_a_model_is_trained_on_a_users_captures_and_used(mimique, tmp_path):
    (capture,) = generated_captures(1, 4)
    pulse, who = np.interp(capture.nhr, (0, 1), heart_range_bpm(capture.character)), capture.character
    columns = np.broadcast_arrays(capture.times_s, capture.power_w, pulse, who.age, who.training_level)
    table = np.column_stack([*columns, capture.weights])
    np.savetxt(tmp_path / "own.csv", table, delimiter=",", header=",".join(COLUMNS), comments="")
    (tmp_path / "clip.bvh").write_text(BVH)
    assert "mouth_open" in mimique("exertion-train", tmp_path / "own.csv", "--out", tmp_path / "own.npz").out
    assert (
        mimique("exertion", tmp_path / "clip.bvh", "--model", tmp_path / "own.npz", "--out", tmp_path / "o.csv").code
        == 0
    )
