from functools import cache

import numpy as np
import pytest
import trimesh

from biomech.errors import InputError
from biomech.formats.meshes import read_mesh, write_mesh
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.ray_casting import outermost_hits
from biomech.geometry.rigid import Pose
from biomech.geometry.surface import sphere_directions
from biomech.head.atlas import resting_template
from biomech.head.template import template_head
from biomech.skull import validation
from biomech.skull.cage import Cage
from biomech.skull.prediction import predict_skull
from biomech.skull.rays import CENTRE_MM, COUNT, bone_rays, skin_rays
from biomech.skull.registration import Placement, SampledHead
from biomech.skull.regression import Configuration, Subject, fit, load_model, shipped_model
from biomech.skull.scans import BONE_LABELS, Scan, find_scans, subject_of
from biomech.skull.solids import MeshSolid
from tests.faces import depth_under_skin, reference

HEAD = MeshSolid(resting_template() * (1.1, 1.02, 1.05), template_head().triangles)
BALL = trimesh.creation.icosphere(4, 1)


@cache
def skull():
    return predict_skull(HEAD)


def saved(path, points, triangles):
    write_mesh(path, {"mesh": trimesh.Trimesh(points, triangles, process=False)})
    return path


def test_rays_and_nearest_points_find_a_sphere():
    directions = sphere_directions(200)
    assert outermost_hits(80 * BALL.vertices, BALL.faces, np.zeros(3), directions)[0] == pytest.approx(80, abs=0.15)
    assert nearest_on(80 * BALL.vertices, BALL.faces, 90 * directions)[0] == pytest.approx(10, abs=0.15)


def test_a_cage_reproduces_its_mesh_and_any_affine_map_of_it():
    points = np.random.default_rng(0).normal(size=(60, 3)) * (30, 50, 40)
    cage, stretch = Cage.around(points, 40, 1.5), np.array([[1.2, 0.1, 0], [0, 0.9, 0], [0.2, 0, 1]])
    assert cage.coordinates @ cage.points == pytest.approx(points)
    moved = points + cage.moves(cage.coordinates[::2], (points @ stretch - points)[::2], 0.1)
    assert moved == pytest.approx(points @ stretch, abs=0.05)


def test_the_skull_lies_under_the_skin_at_human_depths():
    assert depth_under_skin(skull().points_mm, HEAD.points_mm).min() > 0
    assert 3 < HEAD.points_mm[:, 1].max() - skull().points_mm[:, 1].max() < 9


@pytest.mark.parametrize("neck", [True, False])
def test_the_skull_goes_where_the_head_is_with_or_without_a_neck(neck):
    turn, shift = Pose(6, -12, 4).rotation, np.array([400.0, -1500.0, 90.0])
    kept = neck | (HEAD.points_mm[HEAD.triangles] @ (0, 1, 0.5) > -115).all(axis=1)
    moved = predict_skull(MeshSolid(HEAD.points_mm @ turn.T + shift, HEAD.triangles[kept]))
    assert np.linalg.norm((moved.points_mm - shift) @ turn - skull().points_mm, axis=1).mean() < 1.5


@pytest.mark.parametrize(
    ("points", "triangles", "message"),
    [
        (HEAD.points_mm / 1000, HEAD.triangles, "seems to be metres"),
        (HEAD.points_mm / 10, HEAD.triangles, "seems to be centimetres"),
        (BALL.vertices * (76, 110, 96), BALL.faces, "not the surface of a head"),
        (150 * trimesh.creation.box().vertices, trimesh.creation.box().faces, "not the surface of a head"),
        (HEAD.points_mm * (-1, 1, -1), HEAD.triangles, "not the surface of a head"),
    ],
    ids=["metres", "centimetres", "egg", "box", "backwards"],
)
def test_a_wrong_unit_or_no_head_is_refused_and_the_earlier_file_kept(mimique, tmp_path, points, triangles, message):
    (out := tmp_path / "skull.ply").write_text("earlier")
    outcome = mimique("skull", "predict", saved(tmp_path / "in.ply", points, triangles), "--out", out)
    assert (outcome.code, message in outcome.err, out.read_text()) == (2, True, "earlier")


@pytest.mark.parametrize(("given", "wanted"), [("tête.glb", "a.stl"), ("b.STL", "b.glb"), ("c.obj", "c.gltf")])
def test_each_format_is_read_and_written_in_its_own_unit(mimique, tmp_path, given, wanted):
    head = saved(tmp_path / given, HEAD.points_mm, HEAD.triangles)
    assert mimique("skull", "predict", head, "--out", tmp_path / wanted).code == 0
    assert np.ptp(read_mesh(tmp_path / wanted)[0], axis=0) == pytest.approx(np.ptp(skull().points_mm, axis=0), abs=1)
    assert (trimesh.load(tmp_path / wanted).extents.max() < 1) == ("gl" in wanted)


@pytest.mark.parametrize("content", [b"", b"ply\nformat ascii 1.0\nelement vertex 9\n"])
def test_a_damaged_mesh_or_model_is_refused(tmp_path, content):
    (tmp_path / "a.ply").write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        read_mesh(tmp_path / "a.ply")
    with pytest.raises(InputError, match="no skull model"):
        load_model(tmp_path / "a.ply")


def simulated_subjects(count):
    """People whose heads are larger by just as much as their flesh is thicker. For the tests of the method only."""
    random, subjects = np.random.default_rng(0), []
    for index in range(count):
        flesh = random.normal(0, 2)
        head = SampledHead(
            Placement(np.eye(3), np.ones(3), CENTRE_MM),
            skin_rays().radii_mm + flesh + random.normal(0, 0.3, COUNT),
            skin_rays().on_head,
        )
        measured = bone_rays().on_bone & (random.random(COUNT) > 0.1)
        subjects.append(Subject(str(index), head, np.where(measured, bone_rays().thickness_mm + 5 + flesh, np.nan)))
    return subjects


def test_every_configuration_learns_what_the_mean_thickness_cannot_know():
    *training, unseen = simulated_subjects(13)
    (predicted,) = validation.predictions(training, [unseen])
    errors = {name: np.nanmean(np.abs(thickness - unseen.thickness_mm)) for name, thickness in predicted.items()}
    assert max(errors[each] for each in Configuration) < 0.25 * errors[validation.BASELINE]


def test_no_subject_is_on_both_sides_of_a_fold():
    subjects = simulated_subjects(7)
    folds = [({each.name for each in kept}, [each.name for each in out]) for kept, out in validation.folds(subjects, 3)]
    assert sorted(name for _kept, out in folds for name in out) == list("0123456")
    assert all(kept.isdisjoint(out) for kept, out in folds)


def test_a_model_comes_back_from_its_file(tmp_path):
    subjects = simulated_subjects(5)
    (tmp_path / "a.npz").write_bytes((model := fit(subjects, Configuration.POINTS_VOLUME, 2)).encoded())
    assert load_model(tmp_path / "a.npz").thickness_mm(subjects[0].head) == pytest.approx(
        model.thickness_mm(subjects[0].head), abs=0.01
    )


@pytest.mark.parametrize("pattern", ["{n}_{role}.ply", "{role}-{n}.STL", "{n}/{role}.obj", "{role}s/{n}.ply"])
def test_pairs_are_found_however_they_are_filed(tmp_path, pattern):
    for name in (pattern.format(n=n, role=role) for n in ("01", "02") for role in ("head", "skull")):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    paths = [(scan.head, scan.skull) for scan in find_scans(tmp_path)]
    assert paths == [
        tuple(tmp_path / pattern.format(n=n, role=role) for role in ("head", "skull")) for n in ("01", "02")
    ]


def test_a_clinic_trains_on_its_own_pairs_and_a_failed_training_keeps_its_model(mimique, tmp_path, data_folder):
    for index, size in enumerate((0.95, 1.0, 1.05)):
        saved(tmp_path / f"{index}_head.ply", size * HEAD.points_mm, HEAD.triangles)
        saved(tmp_path / f"{index}_skull.ply", size * skull().points_mm, skull().triangles)
    report = mimique("skull", "train", tmp_path, "--json").json
    assert (report["subjects"], report["error_mm"]["tuned"]["all"] < 1.5) == (3, True)
    model = (data_folder / "skull.npz").read_bytes()
    saved(tmp_path / "0_head.ply", HEAD.points_mm / 1000, HEAD.triangles)
    outcome = mimique("skull", "train", tmp_path)
    assert (outcome.code, "metres" in outcome.err, (data_folder / "skull.npz").read_bytes()) == (2, True, model)


def test_a_real_scan_that_stops_at_the_nose_is_masked_there_and_matches_the_shipped_model_elsewhere():
    path = reference("heads/training_seg_09.nii.gz")
    subject = subject_of("09", *Scan("09", path).solids(BONE_LABELS))
    assert np.isnan(subject.thickness_mm[bone_rays().regions == "jaw"]).mean() > 0.9
    assert np.nanmean(np.abs(shipped_model().thickness_mm(subject.head) - subject.thickness_mm)) < 2
