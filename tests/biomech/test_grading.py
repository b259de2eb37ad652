import pytest

from biomech.assessment.findings import STANDARD_MOVEMENTS, Assessment, finding_in, findings_in
from biomech.assessment.grading import house_brackmann, suggest, sunnybrook
from biomech.head.simulation import simulated_shape
from biomech.measures.movement import Covered, Exercise, Movement
from biomech.measures.rest import Rest
from biomech.measures.static import Figure
from biomech.sides import Side, Sides
from tests.faces import landmarks, readings

REST = Rest.of([landmarks()])
STILL = Movement()


def doing(exercise, right=1.0, **also):
    def mm(full):
        return Sides(full, right * full)

    return Movement(
        **{
            Exercise.BROW: {"brow_mm": mm(7.0)},
            Exercise.EYE: {"closure_mm": mm(9.0)},
            Exercise.SMILE: {"outward_mm": mm(8.0), "upward_mm": mm(7.0), "snarl_mm": mm(5.0)},
            Exercise.SNARL: {"snarl_mm": mm(6.0), "upward_mm": mm(2.0)},
            Exercise.PUCKER: {"outward_mm": mm(-6.0)},
        }[exercise],
        **also,
    )


def assessed(movements, at_rest=STILL):
    script = [step for movement in movements for step in ((1, STILL), (1.5, movement))]
    return Assessment(Figure(simulated_shape(at_rest)).measures(), findings_in(readings(*script), REST))


@pytest.mark.parametrize("right", [1.0, 0.0, -0.3])
@pytest.mark.parametrize("exercise", STANDARD_MOVEMENTS)
def test_each_movement_is_recognised_even_on_one_side_and_taken_for_no_other(exercise, right):
    (found, finding), *others = assessed([doing(exercise, right)]).findings.items()
    assert (found, others) == (exercise, [])
    assert finding.ratio(Side.RIGHT)[0] == pytest.approx(right, abs=0.02)


def test_a_frown_is_no_standard_movement():
    assert assessed([Movement(Sides(5.0, 5.0), Sides(-1.5, -1.5))]).findings == {}


@pytest.mark.parametrize(("right", "droop_mm", "score", "grade"), [(1, 0, 100, 1), (0.5, 0, 60, 3), (0, 8, 0, 6)])
def test_the_scale_runs_from_a_normal_face_to_a_flaccid_one(right, droop_mm, score, grade):
    at_rest = Movement(upward_mm=Sides(0.0, -droop_mm), closure_mm=Sides(0.0, -droop_mm / 3))
    grades = suggest(assessed([doing(each, right) for each in STANDARD_MOVEMENTS], at_rest), (Side.RIGHT,))
    assert (sunnybrook(grades), house_brackmann(score)) == ((score, score), grade)


@pytest.mark.parametrize(("narrowing", "grade"), [(Sides(2.5, 2.5), 0), (Sides(2.0, 5.0), 2), (Sides(3.0, 0.0), 0)])
def test_synkinesis_is_what_the_affected_eye_narrows_beyond_the_healthy_one(narrowing, grade):
    assessment = assessed([doing(Exercise.SMILE, closure_mm=narrowing)])
    assert suggest(assessment, (Side.RIGHT,))["synkinesis_smile"] == grade


@pytest.mark.parametrize(
    ("left_mm", "right_mm", "grade"), [(14, 11, 5), (6, 4.1, 5), (14, 9.4, 4), (14, 7, 3), (5.2, 2.6, 3)]
)
def test_a_smile_within_the_healthy_range_is_full_and_half_a_smile_never_is(left_mm, right_mm, grade):
    assert suggest(assessed([Movement(upward_mm=Sides(left_mm, right_mm))]), (Side.RIGHT,))["voluntary_smile"] == grade


@pytest.mark.parametrize(("right_mm", "right_parting_mm", "grade"), [(5, 6, 5), (5.5, 1, 3), (4, 6, 3)])
def test_the_teeth_decide_only_where_the_corners_cannot(right_mm, right_parting_mm, grade):
    smile = Movement(upward_mm=Sides(8.0, right_mm), parting_mm=Sides(6.0, right_parting_mm), snarl_mm=Sides(3.0, 3.0))
    assert suggest(assessed([smile]), (Side.RIGHT,))["voluntary_smile"] == grade


def test_an_open_jaw_does_not_make_a_weak_smile_full():
    smile = Movement(upward_mm=Sides(8.0, 5.0), parting_mm=Sides(10.0, 10.0), snarl_mm=Sides(3.0, 1.0))
    assert suggest(assessed([smile]), (Side.RIGHT,))["voluntary_smile"] == 3


@pytest.mark.parametrize(("gap_mm", "grade", "unclosed"), [(0.5, 5, ()), (2, 4, (Side.RIGHT,)), (3, 3, (Side.RIGHT,))])
def test_an_eye_that_stays_open_is_named_and_is_not_graded_full(gap_mm, grade, unclosed):
    assessment = assessed([Movement(closure_mm=Sides(9.0, 9.0 - gap_mm))])
    assert assessment.lagophthalmos_mm.both == pytest.approx((0, gap_mm), abs=0.05)
    assert (suggest(assessment, (Side.RIGHT,))["voluntary_eye"], assessment.unclosed_eyes) == (grade, unclosed)


def test_an_eye_is_still_graded_when_it_is_the_healthy_one_that_is_covered():
    assessment = assessed([Movement(closure_mm=Sides(0.0, 9.0), covered=Covered((Side.LEFT,)))])
    assert assessment.lagophthalmos_mm.left is None
    assert (
        suggest(assessment, (Side.RIGHT,))["voluntary_eye"],
        "voluntary_eye" in suggest(assessment, (Side.LEFT,)),
    ) == (5, False)


def test_a_skipped_movement_leaves_a_range():
    assert sunnybrook(suggest(assessed(map(doing, STANDARD_MOVEMENTS[1:])), (Side.LEFT,))) == (81, 100)


def test_with_no_side_stated_nothing_is_graded_and_with_both_there_is_no_symmetry_to_judge():
    assessment = assessed([doing(Exercise.SMILE, 0.4)])
    assert suggest(assessment, ()) == {}
    assert suggest(assessment, tuple(Side)) == {"voluntary_smile": 3, "synkinesis_smile": 0}


def test_there_is_no_ratio_to_a_healthy_side_that_did_not_move():
    assert finding_in(readings((2, STILL)), Exercise.SMILE, REST).ratio(Side.LEFT) is None
