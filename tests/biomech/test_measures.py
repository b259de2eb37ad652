from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from biomech.face_meter import FaceMeter, Trouble
from biomech.geometry.rigid import Pose, fit_similarity
from biomech.measures import seating
from biomech.measures.filtering import OneEuroFilter
from biomech.measures.movement import Exercise, Movement
from biomech.measures.rest import Rest
from biomech.measures.seating import Fault
from biomech.sides import Sides
from tests.faces import landmarks

angles = st.floats(-19, 19)
poses = st.builds(Pose, angles, angles, angles)


def measure(points):
    return FaceMeter(Rest.of([landmarks()])).read(0, points)


@given(poses, st.floats(0.5, 6))
def test_a_known_movement_is_recovered_at_any_pose_and_distance(pose, px_per_mm):
    made = Movement(Sides(6.0, -2.0), Sides(8.0, 0.0), Sides(4.0, 1.0), Sides(0.0, 5.0), lips_mm=7, chin_mm=3)
    reading = measure(landmarks(made, pose, px_per_mm))
    assert reading.movement.smile_mm.both == pytest.approx((10, -2), abs=0.05)
    assert reading.movement.pucker_mm.both == pytest.approx((-6, 2), abs=0.05)
    assert reading.movement.brow_mm.both == pytest.approx((4, 1), abs=0.05)
    assert reading.movement.eye_mm.both == pytest.approx((9, 4), abs=0.05)
    assert astuple(reading.pose) == pytest.approx(astuple(pose), abs=0.01)


def test_the_patients_left_is_on_the_right_of_the_picture():
    moved = landmarks(Movement(outward_mm=Sides(5.0, 0.0))) - landmarks()
    assert landmarks()[np.abs(moved[:, 0]).argmax(), 0] > 480


def test_a_rigid_fit_never_reflects():
    points = np.random.default_rng(0).normal(size=(20, 3))
    assert np.linalg.det(fit_similarity(points, points * (-1, 1, 1)).rotation) == pytest.approx(1)


def test_a_wrong_shape_is_named():
    with pytest.raises(ValueError, match=r"landmarks must have shape \(478, 3\), got \(68, 2\)"):
        measure(np.zeros((68, 2)))


@pytest.mark.parametrize(("points", "trouble"), [(None, Trouble.NO_FACE), (landmarks(pose=Pose(40)), Trouble.TURNED)])
def test_what_cannot_be_measured_is_missing_and_not_zero(points, trouble):
    reading = measure(points)
    assert (reading.movement, reading.trouble) == (None, trouble)


def test_rest_knows_its_noise_and_a_blink_does_not_spoil_it():
    random = np.random.default_rng(0)
    frames = [landmarks() + random.normal(0, 0.4, (478, 3)) for _ in range(90)]
    rest = Rest.of([*frames, *[landmarks(Movement(closure_mm=Sides(9.0, 9.0)))] * 5])
    assert rest.noise_mm[Exercise.PUCKER].left == pytest.approx(0.2, rel=0.3)
    assert rest.noise_mm[Exercise.EYE].left < 0.4


def filtered(values, cutoff_hz, fps=30):
    smooth = OneEuroFilter(cutoff_hz)
    return np.array([smooth(index / fps, np.array([value, 0, 0]))[0] for index, value in enumerate(values)])


def test_a_lower_cutoff_leaves_less_noise():
    noise = np.random.default_rng(0).normal(0, 0.2, 600)
    assert filtered(noise, 0.5).std() < filtered(noise, 1.5).std() < 0.5 * noise.std()


@pytest.mark.parametrize("fps", [15, 30, 144])
def test_the_filter_lags_a_smile_by_under_40_ms(fps):
    ramp = 30 * np.arange(fps // 2) / fps
    assert (ramp[-1] - filtered(ramp, 1.5, fps)[-1]) / 30 < 0.04


@pytest.mark.parametrize(
    ("points", "fault"),
    [
        (landmarks(), None),
        (landmarks(px_per_mm=0.6), Fault.FAR),
        (landmarks(px_per_mm=3.5, centre=(480, 250)), Fault.NEAR),
        (landmarks(centre=(120, 300)), Fault.OFF_CENTRE),
        (landmarks(pose=Pose(yaw_deg=20)), Fault.TURNED_LEFT),
        (landmarks(pose=Pose(pitch_deg=25)), Fault.CHIN_UP),
        (landmarks(pose=Pose(roll_deg=25)), Fault.TILTED),
    ],
)
def test_seating_says_what_to_change(points, fault):
    assert (seating.distance_fault(points, (960, 720)) or seating.pose_fault(points)) is fault


@pytest.mark.parametrize(
    ("right", "left", "fault"),
    [(70, 70, None), (190, 160, None), (25, 25, Fault.DARK), (255, 255, Fault.GLARE), (60, 200, Fault.SIDE_LIT)],
)
def test_light_is_judged_without_regard_to_skin_tone(right, left, fault):
    picture = np.full((720, 960, 3), right, np.uint8)
    picture[:, 480:] = left
    assert seating.light_fault(landmarks(), picture) is fault
