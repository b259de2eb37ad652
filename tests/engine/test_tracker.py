import cv2
import numpy as np
import pytest

from biomech.measures import landmarks as lm
from engine.picture_files import load_picture
from engine.tracking.tracker import LOOK_AROUND_FRAMES, LandmarkTracker
from tests.faces import pictures, public, reference


@pytest.fixture(scope="module")
def face():
    return pictures(public("single_face.mp4"))[0][20:340, 180:460]


def scene(face, *placed):
    """Copies of the face, each (left edge, scale), on a grey picture."""
    picture = np.full((720, 1280, 3), 120, np.uint8)
    for left, scale in placed:
        copy = cv2.resize(face, None, fx=scale, fy=scale)
        picture[40 : 40 + copy.shape[0], left : left + copy.shape[1]] = copy
    return picture


def test_landmarks_move_with_the_picture(face):
    turn = cv2.getRotationMatrix2D((640, 300), 25, 1.2)
    plain = LandmarkTracker().track(scene(face, (400, 1.6)))
    turned = LandmarkTracker().track(cv2.warpAffine(scene(face, (400, 1.6)), turn, (1280, 720)))
    assert plain.shape == (478, 3)
    assert plain[lm.MOUTH_CORNER.left, 0] > plain[lm.MOUTH_CORNER.right, 0]
    assert np.linalg.norm(plain[:, :2] @ turn[:, :2].T + turn[:, 2] - turned[:, :2], axis=1).mean() < 3


def test_a_lost_face_is_missing_and_is_found_again_elsewhere(face):
    tracker = LandmarkTracker()
    assert tracker.track(scene(face, (0, 1.5)))[:, 0].mean() < 400
    assert tracker.track(scene(face)) is None
    assert tracker.track(scene(face, (800, 1.5)))[:, 0].mean() > 800


def test_a_distant_face_is_found(face):
    assert LandmarkTracker().track(scene(face, (900, 0.6))) is not None


@pytest.mark.parametrize(("placed", "on_left"), [(((0, 1.9), (700, 1.3)), True), (((0, 1.3), (700, 1.9)), False)])
def test_the_nearest_of_several_faces_is_chosen(face, placed, on_left):
    assert (LandmarkTracker().track(scene(face, *placed))[:, 0].mean() < 640) == on_left


@pytest.mark.parametrize(("newcomer", "takes_over"), [(1.45, False), (2.0, True)])
def test_only_a_clearly_nearer_face_takes_over(face, newcomer, takes_over):
    tracker = LandmarkTracker()
    tracker.track(scene(face, (0, 1.35)))
    for _ in range(LOOK_AROUND_FRAMES):
        points = tracker.track(scene(face, (0, 1.35), (700, newcomer)))
    assert (points[:, 0].mean() > 640) == takes_over


def test_it_stays_on_one_face_of_a_group():
    tracker, group = LandmarkTracker(), load_picture(public("multi_face.jpg"))
    centres = [tracker.track(group)[:, :2].mean(axis=0) for _ in range(LOOK_AROUND_FRAMES + 2)]
    assert np.ptp(centres, axis=0).max() < 3


def test_a_cartoons_lettering_is_no_face_while_a_dim_turned_face_is_found():
    tracker = LandmarkTracker()
    assert [tracker.track(picture) for picture in pictures(public("no_face.mp4"))[80:92]] == [None] * 12
    for path in reference("portraits/imm").glob("*_turned_?.jpg"):
        tracker.reset()
        assert tracker.track(load_picture(path) // 5) is not None, path.name
