import numpy as np
import pytest

from biomech.arrays import smoothstep
from biomech.assessment.dynamics import Trace
from biomech.geometry.rigid import Pose
from biomech.head.simulation import simulated_shape
from biomech.measures.action_units import action_units
from biomech.measures.facial_animation_parameters import faps
from biomech.measures.movement import Exercise, Movement
from biomech.measures.static import Figure
from biomech.sides import Sides
from tests.faces import readings, smile

REST = simulated_shape(Movement())
TIMES = np.arange(120) / 30


def episode(left, right):
    (found,) = Trace(
        readings(*((1 / 30, smile(*pair)) for pair in zip(left, right, strict=True))), Exercise.SMILE
    ).episodes()
    return found


@pytest.mark.parametrize("lag_s", [0.0, 0.15, -0.3])
def test_the_onset_lag_is_recovered_and_a_weak_side_is_not_late_for_being_weak(lag_s):
    found = episode(2 * smoothstep(1, 1.6, TIMES - lag_s), 10 * smoothstep(1, 1.6, TIMES))
    assert found.onset_lag_s == pytest.approx(lag_s, abs=0.01)
    assert found.peak_speed_mm_s.both == pytest.approx((5, 25), rel=0.06)


def test_a_side_that_does_not_move_has_no_timing():
    found = episode(0 * TIMES, 10 * smoothstep(1, 1.6, TIMES))
    assert (found.onset_lag_s, found.smoothness.left) == (None, None)


def test_a_movement_in_fits_and_starts_is_less_smooth():
    steps = sum(3 * smoothstep(start, start + 0.2, TIMES) for start in (1, 1.45, 1.9))
    smoothness = episode(steps, 9 * smoothstep(1, 2.1, TIMES)).smoothness
    assert smoothness.left < smoothness.right - 0.5 < -1.5


def test_a_blink_is_neither_a_closure_nor_synkinesis():
    blink = Movement(Sides(8.0, 8.0), closure_mm=Sides(9.0, 9.0))
    read = readings((1, smile(8, 8)), (0.3, blink), (1, smile(8, 8)))
    assert Trace(read, Exercise.EYE).episodes() == []
    assert max(max(*each.synkinesis.eye_mm.both, *each.synkinesis.mouth_mm.both) for each in read) == 0


def test_a_corner_that_moves_as_the_eyes_close_is_synkinesis():
    closed = Movement(Sides(1.0, 4.0), closure_mm=Sides(9.0, 7.0))
    assert readings((1, smile(1, 1)), (2, closed))[-1].synkinesis.mouth_mm == Sides(0, 3)


def test_an_eye_that_narrows_by_itself_is_no_synkinesis():
    assert readings((2, Movement(closure_mm=Sides(3.0, 0.0))))[-1].synkinesis.eye_mm == Sides(0, 0)


def test_faps_count_in_the_faces_own_units_on_the_side_that_moved():
    width_mm = REST[291, 0] - REST[61, 0]
    coded = faps(REST, simulated_shape(Movement(Sides(0.0, width_mm / 8))), Pose(yaw_deg=np.degrees(0.1)))
    assert (coded["fap53_stretch_l_cornerlip_o"], coded["fap54_stretch_r_cornerlip_o"]) == pytest.approx((0, 128))
    assert coded["fap49_head_yaw"] == pytest.approx(10_000)
    assert len({name[:5] for name in coded}) == len(coded) == 49


@pytest.mark.parametrize(
    ("movement", "unit"),
    [
        (Movement(Sides(7.0, 0.0), Sides(7.0, 0.0)), "au12"),
        (Movement(Sides(-6.0, 0.0)), "au18"),
        (Movement(upward_mm=Sides(-4.0, 0.0)), "au15"),
        (Movement(brow_mm=Sides(7.0, 0.0)), "au02"),
        (Movement(closure_mm=Sides(9.0, 0.0)), "au43"),
        (Movement(snarl_mm=Sides(5.0, 0.0)), "au10"),
    ],
)
def test_each_movement_shows_in_its_action_unit_on_its_own_side(movement, unit):
    units = action_units(REST, simulated_shape(movement))
    assert units[unit].left > 2
    assert max(each.right for each in units.values()) < 0.3


@pytest.mark.parametrize("roll_deg", [0, 20])
def test_static_measures_find_a_known_asymmetry_however_the_head_is_tilted(roll_deg):
    crooked = simulated_shape(
        Movement(upward_mm=Sides(0.0, -4.0), brow_mm=Sides(0.0, -3.0), closure_mm=Sides(0.0, -2.0))
    )
    measures = Figure(crooked @ Pose(roll_deg=roll_deg).rotation.T).measures()
    left, right = measures.sides.both
    assert measures.corner_height_left_minus_right_mm == pytest.approx(4)
    assert left.brow_height_mm - right.brow_height_mm == pytest.approx(3, abs=0.1)
    assert (left.lid_gap_mm, right.lid_gap_mm) == pytest.approx((9, 11), abs=0.05)
    assert left.mrd1_mm + left.mrd2_mm == pytest.approx(9, abs=0.05)
    assert 130 < left.eye_area_mm2 < right.eye_area_mm2 < 230
    assert left.smile_angle_deg > right.smile_angle_deg > 90


def test_a_closed_eye_has_no_pupil_to_measure_from():
    left, right = Figure(simulated_shape(Movement(closure_mm=Sides(9.0, 0.0)))).measures().sides.both
    assert (left.mrd1_mm, left.brow_height_mm, right.mrd1_mm > 0) == (None, None, True)
