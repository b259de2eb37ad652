"""The therapy mirror's picture, judged on real faces."""

from contextlib import closing
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from biomech.face_meter import FaceMeter, Reading, Trouble
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.movement import Covered, Exercise
from biomech.sides import Side
from engine._mirror.framing import Framing
from engine._mirror.glass import FADE_S, HOLD_S, Glass
from engine._mirror.reflection import reflected
from engine.tracking.tracker import LandmarkTracker
from tests.faces import clip, pictures, public
from tests.waiting import eventually

SIZE_PX = (280, 366)
AHEAD = Reading(0.0, pose=Pose())


def tracked(rest, *others):
    """Each picture's frame, and how far each side smiles in it."""
    tracker = LandmarkTracker()
    meter = FaceMeter(tracker.rest_on([tracker.frame(0, rest).sighting]))
    frames = [tracker.frame(0, picture) for picture in others]
    return [(frame, meter.read(0, frame.landmarks).raw.excursion_mm(Exercise.SMILE)) for frame in frames]


@cache
def left_smile():
    """The frames of a face at rest, and smiling with its left side alone."""
    film = pictures(clip("one_sided_smiles_glasses"), 17)
    return [frame for frame, _smile in tracked(film[1], film[1], film[16])]


@cache
def resting():
    rest = pictures(public("single_face.mp4"), 1)[0]
    return tracked(rest, rest)[0][0]


def mirrored(frame, healthy, blend=1.0):
    """The plain mirror image, the therapy mirror's, and the landmarks in the first."""
    plain, placing = Framing(SIZE_PX).cut(0, frame.picture, frame.landmarks)
    points = frame.landmarks[:, :2] @ placing[:, :2].T + placing[:, 2]
    return plain, reflected(plain, placing, frame, healthy, blend), points


def dotted(frame, numbers, radius_px=3):
    picture = frame.picture.copy()
    for point in frame.landmarks[numbers, :2]:
        cv2.circle(picture, np.round(16 * point).astype(int), 16 * radius_px, (0, 255, 0), -1, cv2.LINE_AA, 4)
    return replace(frame, picture=picture)


def dots(picture):
    """The middles of the green dots, however faint, from left to right."""
    green = picture[..., 1].astype(int) - picture[..., [0, 2]].max(axis=2) > 35
    return np.array(sorted(cv2.connectedComponentsWithStats(green.astype(np.uint8))[3][1:].tolist()))


def rolled(frame, degrees):
    turn = cv2.getRotationMatrix2D(frame.landmarks[1, :2].tolist(), degrees, 1)
    landmarks = np.column_stack([frame.landmarks[:, :2] @ turn[:, :2].T + turn[:, 2], frame.landmarks[:, 2]])
    picture = cv2.warpAffine(frame.picture, turn, frame.size_px)
    return replace(frame, picture=picture, landmarks=landmarks, sighting=None)


@pytest.mark.parametrize("healthy", Side)
def test_the_tracker_sees_the_healthy_sides_smile_on_both_sides_of_the_mirror(healthy):
    rest, smile = left_smile()
    true_mm = tracked(rest.picture, smile.picture)[0][1]
    shown_mm = tracked(*(cv2.flip(mirrored(frame, healthy)[1], 1) for frame in (rest, smile)))[0][1]
    assert true_mm.left - true_mm.right > 8
    assert abs(shown_mm.left - shown_mm.right) < 2
    assert shown_mm.both == pytest.approx((true_mm[healthy],) * 2, abs=3)


@pytest.mark.parametrize("healthy", Side)
def test_the_patients_left_is_on_the_left_and_only_the_healthy_cheek_is_copied(healthy):
    plain, shown, _points = mirrored(dotted(resting(), [425]), healthy)  # on the left cheek
    assert dots(plain)[0, 0] < SIZE_PX[0] / 2
    assert len(dots(shown)) == (2 if healthy is Side.LEFT else 0)


@pytest.mark.parametrize("roll_deg", [0, 20])
def test_half_a_blend_moves_one_mouth_corner_half_of_the_way(roll_deg):
    frame = dotted(rolled(left_smile()[1], roll_deg), list(lm.MOUTH_CORNER.both))
    plain, whole, points = mirrored(frame, Side.LEFT)
    half = mirrored(frame, Side.LEFT, 0.5)[1]
    assert np.linalg.norm(dots(whole)[1] - dots(plain)[1]) > 8
    assert dots(half) == pytest.approx((dots(plain) + dots(whole)) / 2, abs=1)
    assert dots(whole)[0] == pytest.approx(dots(plain)[0], abs=1)
    mouth, eyes = (complex(*np.subtract(*pair)) for pair in (dots(whole), points[list(lm.OUTER_CANTHUS.both)]))
    assert abs(np.angle(mouth / eyes, deg=True)) < 2


@pytest.mark.parametrize("healthy", Side)
def test_a_face_lit_from_one_side_keeps_its_light_and_has_no_seam(healthy):
    frame = resting()
    nose_px, width_px = frame.landmarks[1, 0], np.ptp(frame.landmarks[:, 0])
    light = np.clip(0.65 + 0.6 * (np.arange(frame.size_px[0]) - nose_px) / width_px, 0.3, 1)
    lit = replace(frame, picture=(frame.picture * light[:, None]).astype(np.uint8))
    plain, shown, points = mirrored(lit, healthy)
    plain, shown = (cv2.GaussianBlur(picture.mean(axis=2), (0, 0), 2) for picture in (plain, shown))
    for column, row in points[[425, 205]].astype(int):  # the cheeks
        assert shown[row, column] == pytest.approx(plain[row, column], rel=0.12)
    for column, row in points[[151, 9, 199, 234, 454, 172, 397]].astype(int):  # the midline, and the outline
        strip = np.s_[row - 3 : row + 4, column - 8 : column + 9]
        assert np.abs(np.diff(shown[strip])).max() < np.abs(np.diff(plain[strip])).max() + 1.5


def test_hair_clothes_and_room_stay_as_they_are():
    plain, shown, points = mirrored(resting(), Side.LEFT)
    face = cv2.fillConvexPoly(np.zeros(plain.shape[:2], np.uint8), cv2.convexHull(points.astype(np.int32)), 1)
    beyond = cv2.dilate(face, np.ones((25, 25))) == 0
    assert np.abs(shown.astype(int) - plain)[beyond].max() <= 1


@pytest.mark.parametrize(("healthy", "blend", "patches"), [(Side.RIGHT, 1, 0), (Side.RIGHT, 0.5, 1), (Side.LEFT, 1, 1)])
def test_an_eye_patch_is_hidden_or_kept_but_never_doubled(healthy, blend, patches):
    frame = replace(dotted(resting(), [lm.IRIS_CENTRE.left], 12), covered=Covered(eyes=frozenset([Side.LEFT])))
    assert len(dots(mirrored(frame, healthy, blend)[1])) == patches


def test_both_eyes_look_the_same_way():
    frame = resting()
    pupils = list(lm.IRIS_CENTRE.both)
    shifts_px = []
    for gaze_px in (-2, 2):
        landmarks = frame.landmarks.copy()
        landmarks[pupils, 0] += gaze_px
        shifts_px.append(
            dots(mirrored(dotted(replace(frame, landmarks=landmarks, sighting=None), pupils), Side.LEFT)[1])
        )
    healthy_px, reflected_px = np.subtract(*shifts_px)[:, 0]
    assert reflected_px == pytest.approx(healthy_px, rel=0.4)


def test_the_view_stands_still_while_the_head_sways_and_follows_it_to_the_edge():
    frame = resting()
    framing = Framing(SIZE_PX)
    first = framing.cut(0, frame.picture, frame.landmarks)[1]
    assert framing.cut(1, frame.picture, frame.landmarks + (4, -4, 0))[1] == pytest.approx(first)
    at_edge = replace(frame, landmarks=frame.landmarks - (frame.landmarks[:, 0].min(), 0, 0), sighting=None)
    view, placing = framing.cut(3, frame.picture, at_edge.landmarks)
    assert placing[0, 2] == pytest.approx(SIZE_PX[0] - 1)  # the view ends where the picture does
    assert reflected(view, placing, at_edge, Side.LEFT, 1).shape == view.shape


@pytest.mark.parametrize(
    "lost", [*(Reading(0.0, trouble=trouble, pose=Pose()) for trouble in Trouble), Reading(0.0, pose=Pose(35))]
)
def test_a_lost_face_is_held_and_then_fades_and_what_the_camera_sees_is_never_shown(lost):
    frame = resting()
    intruder = replace(frame, picture=np.full_like(frame.picture, (0, 255, 0)))
    with closing(Glass(Side.LEFT, 1, (70, 90), (1, 1, 1), waits=True)) as glass:
        for _frame in range(2):
            glass.feed(frame, AHEAD)
            reflection = glass.update(FADE_S)
        shown = []
        for _frame in range(round(10 * (HOLD_S + FADE_S)) + 2):
            glass.feed(intruder, lost)
            shown.append(glass.update(0.1))
    assert all(picture is None for picture in shown[: round(10 * HOLD_S) - 1])
    fading = [picture for picture in shown if picture is not None]
    assert len(fading) > 2
    assert all((picture >= reflection).all() for picture in fading)
    assert (fading[-1] == 255).all()


def test_a_glass_that_does_not_wait_shows_the_reflection_once_it_is_made():
    with closing(Glass(Side.LEFT, 1, SIZE_PX, (1, 1, 1), waits=False)) as glass:
        glass.feed(resting(), AHEAD)
        shown = [glass.update(FADE_S)]
        assert shown == [None]
        eventually(lambda: shown.append(glass.update(FADE_S)) or shown[-1] is not None)
    assert np.array_equal(shown[-1], mirrored(resting(), Side.LEFT)[1])
