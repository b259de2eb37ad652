import numpy as np
import pytest

from biomech.geometry.coherent_point_drift import affine_drift
from biomech.head.atlas import atlas, resting_template
from biomech.head.fitting import fit_head
from biomech.head.laplacian_pyramids import blended, filled
from biomech.head.simulation import simulated_shape
from biomech.head.template import template_head
from biomech.measures.movement import Exercise, Movement
from biomech.muscles.anatomy import LINES
from biomech.muscles.network import template_muscles
from biomech.patient_head import asymmetry_mm, mirrored_points
from biomech.sides import Side, Sides

REST = simulated_shape(Movement())
CORNERS = [template_head().mouth_corner(side) for side in Side]


def fitted(movement):
    return fit_head(atlas().read_mm + simulated_shape(movement) - REST).points_mm


def flexed(movement):
    return template_muscles().state(simulated_shape(movement) - REST, template_muscles().jaw_deg(movement))


def test_point_drift_recovers_an_affine_map_of_shuffled_points():
    random = np.random.default_rng(0)
    cloud, stretch = random.normal(0, 40, (300, 3)), np.array([[1.08, 0.03, 0], [0, 0.95, 0], [0, 0.02, 1.04]])
    matrix, shift = affine_drift(cloud, random.permutation(cloud @ stretch.T + (2, -1, 3)), 5, np.zeros(3))
    assert (matrix, shift) == (pytest.approx(stretch, abs=0.002), pytest.approx((2, -1, 3), abs=0.05))


def test_a_drooping_corner_is_kept_and_leaves_no_seam():
    even, crooked = fitted(Movement()), fitted(Movement(upward_mm=Sides(0.0, -5.0)))
    assert np.subtract(*crooked[CORNERS, 1]) == pytest.approx(5, abs=0.8)
    moved, triangles = crooked - even, template_head().triangles
    behind = (resting_template()[triangles, 2] < -20).all(axis=1)
    assert np.ptp(moved[triangles[behind]], axis=1).max() < 1
    assert asymmetry_mm(even).max() < 0.3 < 4 < asymmetry_mm(crooked)[CORNERS].min()
    assert mirrored_points(crooked, Side.RIGHT)[CORNERS, 1] == pytest.approx(crooked[CORNERS[1], 1])
    assert asymmetry_mm(mirrored_points(crooked, Side.LEFT)).max() < 0.01


def test_eyes_that_were_shut_for_the_photograph_are_open_on_the_head():
    lids = atlas().pins[[386, 374]].on(fitted(Movement(closure_mm=Sides(9.0, 9.0))))
    assert np.subtract(*lids[:, 1]) > 6


def test_blending_spreads_a_step_in_colour_and_filling_closes_a_hole():
    dark, light = (np.full((64, 256, 3), level, np.float32) for level in (100, 160))
    left = np.broadcast_to(np.arange(256)[:, None] < 128, (64, 256, 1)).astype(np.float32)
    row = blended([dark, light], [left, 1 - left])[32, :, 0]
    assert (row[0], row[-1], np.abs(np.diff(row)).max() < 2) == (
        pytest.approx(100, abs=1),
        pytest.approx(160, abs=1),
        True,
    )
    assert filled(dark * left, left) == pytest.approx(100, abs=0.5)


def test_a_one_sided_smile_shortens_its_own_zygomaticus_and_a_kiss_lengthens_both():
    smile, kiss = (
        flexed(each).strain("zygomaticus_major")
        for each in (Movement(Sides(7.0, 0.0), Sides(7.0, 0.0)), Movement(Sides(-6.0, -6.0)))
    )
    assert (-0.22 < smile.left < -0.09, smile.right) == (True, 0)
    assert min(kiss.both) > 0.04


def test_the_jaw_opens_with_the_mouth_and_takes_its_muscles_along():
    rest, gaping = template_muscles().rest, flexed(Movement(lips_mm=20, chin_mm=20))
    on_jaw = [line.on_jaw for line in LINES]
    mentalis = [line.name for line in LINES].index("mentalis")
    assert (rest.origins_mm - gaping.origins_mm)[mentalis, :, 1] == pytest.approx(20, rel=0.25)
    assert np.array_equal(gaping.origins_mm[~np.array(on_jaw)], rest.origins_mm[~np.array(on_jaw)])
    assert gaping.ring_sizes[2, 2] > 1.3 * rest.ring_sizes[2, 2]


def test_the_muscles_signal_follows_their_line_and_not_the_corners_travel():
    along, across = (
        flexed(Movement(Sides(out, 0.0), Sides(up, 0.0))).drive_mm(Exercise.SMILE)
        for out, up in ((6.0, 5.4), (0.0, -8.0))
    )
    assert along.both == pytest.approx((8, 0), abs=0.4)
    assert across.left < -4


def test_moving_both_ends_by_6_mm_spreads_a_length_as_geometry_says():
    lengths = template_muscles().perturbed_mm(count=4000)
    assert lengths.std(axis=0) == pytest.approx(np.sqrt(2 * 6**2 / 3), rel=0.1)
