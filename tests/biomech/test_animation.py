import numpy as np
import pytest
from scipy.spatial import Delaunay

from biomech.animation.driving import Driver
from biomech.animation.head import driving_landmarks, spreading
from biomech.animation.local_tangents import Method
from biomech.animation.regions import Selection, find_regions
from biomech.animation.retargeting import evenly_spread, retarget
from biomech.animation.synkinesis_map import eye_mouth_coupling
from biomech.formats.marker_files import read_markers
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.rigid import Pose
from biomech.head.atlas import atlas
from biomech.head.simulation import simulated_shape
from biomech.markers import Markers
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.movement import Movement
from biomech.sides import Sides
from game.research.accuracy import animation_methods
from tests.faces import reference


@pytest.mark.parametrize("method", Method)
def test_a_flat_sheet_follows_its_driving_points(method):
    points = np.pad(np.indices((12, 12)).reshape(2, -1).T, ((0, 0), (0, 1))).astype(float)
    triangles, driving = Delaunay(points[:, :2]).simplices, points[::7] * (1, 1, 0)
    driver = Driver(points, triangles, nearest_on(points, triangles, driving)[1], method)
    tilt = np.array([[0, 0, 0.2], [0.1, 0, 0], [0, 0, 0]])
    assert driver.moves(driving @ tilt)[::7] == pytest.approx(driving @ tilt, abs=0.01)
    assert driver.moves(driving @ tilt) == pytest.approx(points @ tilt, abs=0.4)
    assert not driver.moves(0 * driving).any()


@pytest.mark.parametrize(("upper", "lower"), [(lm.UPPER_LIP_INNER, 14), (386, 374)], ids=["lips", "lids"])
def test_lips_and_lids_part_cleanly(upper, lower):
    moves = atlas().pins.on(spreading() @ np.outer(driving_landmarks() == lower, (0, -5, 0)))
    assert moves[[upper, lower], 1] == pytest.approx([0, -5], abs=0.3)


def test_an_affine_twin_is_retargeted_from_six_labels_through_repeated_frames():
    time = np.repeat(np.linspace(0, 1, 40), [15] + [1] * 19 + [12] + [1] * 19)[:, None, None]
    source = np.concatenate([np.sin(4 * time) * (3, 1, 0) + np.cos(5 * time) * (0, 2, 1), 0 * time + (1, 2, 3)], axis=1)
    target, frames = source @ np.array([[1.4, 0.2, 0], [0, 0.7, 0], [0.1, 0, 1]]) + 20, evenly_spread(len(time), 6)
    errors = {each: np.abs(retarget(source, frames, target[frames], each) - target).max() for each in Method}
    assert errors[Method.TANGENT] < 0.05 < min(errors[Method.RBF], errors[Method.LAPLACIAN])


@pytest.mark.parametrize("selection", Selection)
def test_three_hidden_movers_are_found_and_animate_the_rest(selection):
    random = np.random.default_rng(0)
    weights = np.hstack([np.eye(3), random.dirichlet([1, 1, 1], 12).T])
    moves = weights.T @ random.normal(size=(200, 3, 3))
    regions = find_regions(moves[:100], 3, selection)
    assert regions.animated(moves[100:, regions.markers]) == pytest.approx(moves[100:])
    assert regions.residual < 1e-9 < 1 < regions.smallest_singular_value
    assert selection is Selection.FORWARD or set(regions.markers) == {0, 1, 2}


def test_head_motion_is_removed_only_where_there_is_some():
    waves = np.sin(np.linspace(0, 9, 40)) ** 2
    still = np.array([simulated_shape(Movement(Sides(8 * each, 3 * each)))[driving_landmarks()] for each in waves])
    turned = np.array([each @ Pose(index, index / 3).rotation.T + index for index, each in enumerate(still)])
    names = tuple(map(str, driving_landmarks()))
    steady, moved = Markers(names, turned).steadied()
    assert moved
    assert steady.places == pytest.approx(still, abs=0.2)
    assert not Markers(names, still).steadied()[1]


@pytest.mark.parametrize("name", ["face16_blenderface", "face41_cheeks", "face41_eyebrows", "face41_jaw"])
def test_ten_markers_of_a_real_capture_predict_the_others_on_an_unseen_part(name):
    markers = read_markers(reference(f"markers/{name}.csv")).usable().steadied()[0]
    qr, forward = (
        animation_methods.selection_figures(markers.places[markers.whole] - markers.rest(), each) for each in Selection
    )
    least = 0.35 if "eyebrows" in name else 0.5  # there, little else moves than the markers that are chosen
    assert min(qr["unseen_explained"], forward["unseen_explained"]) > least
    assert forward["residual"] <= qr["residual"]


@pytest.mark.parametrize("coupled_mm", [Sides(0.0, 0.0), Sides(0.0, 3.0), Sides(2.0, 0.0)], ids=str)
def test_eye_mouth_coupling_shows_on_its_own_side_and_blinks_do_not(coupled_mm):
    times_s, random = np.arange(240) / 30, np.random.default_rng(0)
    smiles, blinks = np.clip(2 * np.sin(1.6 * times_s), 0, 1), times_s % 1.3 < 0.2
    faces = [
        Movement(Sides(7 * each, 4 * each), closure_mm=Sides(*np.maximum(each * np.array(coupled_mm.both), 9 * blink)))
        for each, blink in zip(smiles, blinks, strict=True)
    ]
    moves = (np.array([simulated_shape(each) for each in faces]) - simulated_shape(Movement()))[:, : lm.SKIN_COUNT]
    coupling = eye_mouth_coupling(times_s, moves + random.normal(0, 0.2, moves.shape))
    assert coupling.narrowing_mm.both == pytest.approx(coupled_mm.both, abs=0.3)
    leftward = canonical_face().points_mm[driving_landmarks(), 0] > 0
    assert [coupling.moves_mm[side].max() > 1 for side in (leftward, ~leftward)] == [mm > 0 for mm in coupled_mm.both]
    assert eye_mouth_coupling(times_s, 0.1 * moves) is None
