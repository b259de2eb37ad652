"""Lay out the table of assessments, which has one row for each."""

from collections.abc import Mapping

from assets.text import N_
from biomech.assessment.grading import ITEMS, Part
from biomech.sides import Side
from game.clinic.assessments import HOUSE_BRACKMANN, GradedAssessment
from game.clinic.calendar import day_of
from game.clinic.patients import Patient
from game.clinic.reports._tables.columns import AT_HOME, MEASURE_VERSION, SIMULATED, WHOSE, Columns

_UNSEEN = N_("Empty if the movement was skipped, or a cover hid it.")
_NO_RATIO = N_("Empty unless one side is affected, both were seen, and the healthy one moved.")
_UNTIMED = N_("Empty from photos, and if the movement was skipped, hidden or too small to time.")
_COVERED = N_("Empty if that eye was covered.")
_NO_PUPIL = N_("Empty if that eye was closed or covered.")
_UNGRADED = N_("Empty if it was neither suggested nor confirmed.")
_PARTIAL = N_("Empty if one of its items has no grade.")
_NOTHING_GRADED = N_("Empty if nothing was graded.")

# Clinics' scripts may count the columns, so a new one goes at the end.
ASSESSMENT_COLUMNS = (
    Columns("id", N_("A random name for the assessment, the same in every export.")),
    WHOSE,
    Columns("taken_at", N_("When it was stored, as a date and time in UTC.")),
    Columns(
        "days_since_onset",
        N_("The days from the onset of the palsy to the assessment."),
        N_("Empty if the record has no onset."),
    ),
    Columns(
        "affected_side",
        N_("The side that was graded: left, right or both."),
        N_("Empty if none was stated, and then no grade is suggested."),
    ),
    Columns("source", N_("Where the face came from: camera, kinect, video, photos, recording, demo or keyboard.")),
    SIMULATED,
    MEASURE_VERSION,
    Columns(
        "sunnybrook",
        N_("The Sunnybrook composite, where 100 is normal: the voluntary part, less the rest and the synkinesis."),
        _PARTIAL,
    ),
    Columns(
        "sunnybrook_confirmed",
        N_("True if a therapist confirmed all 13 items. If False, the score is an unvalidated estimate."),
        _NOTHING_GRADED,
    ),
    Columns("sunnybrook_rest", N_("The sum of the three grades at rest, times 5: from 0 to 20."), _PARTIAL),
    Columns("sunnybrook_voluntary", N_("The sum of the five voluntary grades, times 4: from 20 to 100."), _PARTIAL),
    Columns("sunnybrook_synkinesis", N_("The sum of the five grades of synkinesis: from 0 to 15."), _PARTIAL),
    Columns(
        "sunnybrook_lowest sunnybrook_highest",
        N_("The least and the most that the composite can be, whatever the missing grades are."),
        _NOTHING_GRADED,
    ),
    Columns(
        "house_brackmann",
        N_("The House-Brackmann grade, from 1 (normal) to 6 (no movement)."),
        N_("Empty if missing grades leave it open."),
    ),
    Columns(
        "house_brackmann_confirmed",
        N_("True if a therapist gave that grade. If False, it is estimated from the Sunnybrook composite."),
        _NOTHING_GRADED,
    ),
    Columns(
        "house_brackmann_best house_brackmann_worst",
        N_("The best and the worst that grade can be, whatever the missing grades are."),
        _NOTHING_GRADED,
    ),
    Columns(
        "grade_rest_REGION",
        N_("The grade at rest: 0 is normal, and 1 is not; the cheek may have 2. A confirmed grade beats a suggestion."),
        _UNGRADED,
    ),
    Columns("grade_voluntary_MOVEMENT", N_("Likewise for a movement, from 1 (none) to 5 (complete)."), _UNGRADED),
    Columns("grade_synkinesis_MOVEMENT", N_("Likewise for its synkinesis, from 0 (none) to 3 (severe)."), _UNGRADED),
    Columns(
        "suggested_rest_REGION suggested_voluntary_MOVEMENT suggested_synkinesis_MOVEMENT",
        N_("The grade that Mimique suggested at the time, an unvalidated estimate."),
        N_("Empty if it suggested none."),
    ),
    Columns(
        "confirmed_rest_REGION confirmed_voluntary_MOVEMENT confirmed_synkinesis_MOVEMENT",
        N_("The grade that a therapist confirmed or gave."),
        N_("Empty if nobody has."),
    ),
    Columns(
        "MOVEMENT_SIDE_mm",
        N_(
            "The movement from rest, in mm: the brow's rise, the lids' closing, the mouth corner's travel out and up, "
            "the upper lip's rise, or the corner's travel inward. Negative is the other way."
        ),
        _UNSEEN,
    ),
    Columns(
        "MOVEMENT_noise_SIDE_mm",
        N_("How much that reading wavers on a still face: a standard deviation, in mm."),
        _UNSEEN,
    ),
    Columns(
        "MOVEMENT_ratio",
        N_("The affected side's movement over the healthy side's: 1 is even. An eye counts by the share that closed."),
        _NO_RATIO,
    ),
    Columns("MOVEMENT_ratio_noise", N_("The standard deviation of that ratio."), _NO_RATIO),
    Columns(
        "MOVEMENT_synkinesis_SIDE_mm",
        N_(
            "The unwanted movement, in mm. It is the mouth corner's travel during brow and eye, and the eye's "
            "narrowing during the others."
        ),
        _UNSEEN,
    ),
    Columns("MOVEMENT_peak_speed_SIDE_mm_s", N_("The movement's highest speed, in mm a second."), _UNTIMED),
    Columns(
        "MOVEMENT_smoothness_SIDE",
        N_("How smoothly it went, with no unit (spectral arc length): about -1.5 is smooth, and lower is jerkier."),
        _UNTIMED,
    ),
    Columns(
        "MOVEMENT_onset_lag_left_minus_right_s",
        N_("How many seconds after the right side the left one started. It is negative if the left was first."),
        _UNTIMED,
    ),
    Columns("lagophthalmos_SIDE_mm", N_("The gap that stays between the lids on gentle closure, in mm."), _UNSEEN),
    Columns("rest_brow_height_SIDE_mm", N_("At rest, from the pupil up to the top of the brow, in mm."), _NO_PUPIL),
    Columns("rest_mrd1_SIDE_mm", N_("At rest, from the pupil up to the upper lid, in mm."), _NO_PUPIL),
    Columns("rest_mrd2_SIDE_mm", N_("At rest, from the pupil down to the lower lid, in mm."), _NO_PUPIL),
    Columns("rest_lid_gap_SIDE_mm", N_("At rest, the gap between the lids, in mm."), _COVERED),
    Columns("rest_eye_area_SIDE_mm2", N_("At rest, the area between the lids, in square mm."), _COVERED),
    Columns(
        "rest_corner_to_lip_midline_SIDE_mm",
        N_("At rest, from the mouth corner to where the face's midline leaves the lower lip, in mm."),
    ),
    Columns(
        "rest_smile_angle_SIDE_deg", N_("The angle of that line, in degrees: 90 is level, and more is a higher corner.")
    ),
    Columns("rest_dental_show_SIDE_mm", N_("At rest, the gap between the lips half way to that corner, in mm.")),
    Columns(
        "rest_corner_height_left_minus_right_mm",
        N_("At rest, how much higher the left mouth corner is than the right, in mm."),
    ),
    Columns(
        "rest_upper_lip_height_left_minus_right_mm rest_lower_lip_height_left_minus_right_mm",
        N_("The same for each lip, half way to the corners, in mm."),
    ),
    Columns(
        "pupil_distance_mm", N_("The distance between the pupils, in mm, which set the scale of the other millimetres.")
    ),
    AT_HOME,
)


def assessment_cells(patient: Patient | None, assessment: GradedAssessment) -> dict[str, object]:
    """Return an assessment's cells, by the names of their columns. What is unknown is None, or left out."""
    listed = assessment.as_json()
    cells = listed | {f"rest_{name}": value for name, value in listed["rest"].items()}
    cells["pupil_distance_mm"] = listed["rest"]["pupil_distance_mm"]
    for movement, measures in listed["movements"].items():
        cells |= {f"{movement}_{name}": value for name, value in _without_untimed_speeds(measures or {}).items()}
    if patient:
        cells |= {"code": patient.code, "name": patient.name}
        cells["days_since_onset"] = patient.onset and (day_of(assessment.taken_at) - patient.onset).days
    return cells | _grade_cells(assessment)


def _without_untimed_speeds(measures: Mapping[str, float | None]) -> dict[str, float | None]:
    """Leave out the speeds of a movement that was too small to time, which are stored as 0 on both sides."""
    speeds = [f"peak_speed_{side}_mm_s" for side in Side]
    timed = any(map(measures.get, speeds))
    return {name: value for name, value in measures.items() if timed or name not in speeds}


def _grade_cells(assessment: GradedAssessment) -> dict[str, object]:
    """Return each item's grades, the parts of the Sunnybrook score, and the bounds of both scores."""
    grades = assessment.grades
    if not grades:
        return {}
    kinds = {"grade": grades, "suggested": assessment.suggested, "confirmed": assessment.confirmed}
    cells: dict[str, object] = {
        f"{kind}_{item.name}": given.get(item.name) for kind, given in kinds.items() for item in ITEMS
    }
    for part in Part:
        names = [item.name for item in ITEMS if item.part is part]
        if all(name in grades for name in names):
            cells[f"sunnybrook_{part}"] = abs(part.weight) * sum(grades[name] for name in names)
    cells["sunnybrook_lowest"], cells["sunnybrook_highest"] = assessment.sunnybrook
    cells["house_brackmann_best"], cells["house_brackmann_worst"] = assessment.house_brackmann
    cells["sunnybrook_confirmed"] = assessment.settled
    cells["house_brackmann_confirmed"] = HOUSE_BRACKMANN in assessment.confirmed
    return cells
