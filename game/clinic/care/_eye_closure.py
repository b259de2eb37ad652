"""Decide when a patient is told that an eye was measured not to close."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from biomech.assessment.findings import _OPEN_MM
from biomech.measures.movement import movement_between
from biomech.measures.rest import Rest
from biomech.sides import Side, Sides
from game.clinic.assessments import GradedAssessment
from game.clinic.care._concerns import Concern, ConcernKind

TOLD_EVERY = timedelta(days=7)
ASSESSMENT_HOLDS = timedelta(days=42)  # an older one says too little of the eye as it is now
TRIED = 0.5  # unless one lid came down by this share of its gap, the player did not try to close their eyes


def left_open(assessments: Sequence[GradedAssessment], side: Side) -> list[GradedAssessment]:
    """List the assessments by which an eye still stays open: the clinic's last of its closure, and a later home one.

    So a self-assessment can raise the alarm, but cannot end one that the clinic raised.
    """
    seen = [taken for taken in assessments if taken.measured.lagophthalmos_mm[side] is not None]
    in_clinic = [taken for taken in seen if not taken.at_home]
    latest = [*in_clinic[-1:], *(taken for taken in seen[-1:] if taken.at_home)]
    return [taken for taken in latest if side in taken.measured.unclosed_eyes]


def open_in_assessment(assessments: Sequence[GradedAssessment], moment: datetime) -> bool:
    """Say whether an eye stayed open the last time that it was assessed, if that was recent."""
    return any(moment - taken.taken_at < ASSESSMENT_HOLDS for side in Side for taken in left_open(assessments, side))


def open_in_calibration(rest: Rest, closure_mm: Sides[float]) -> bool:
    """Say whether an eye stayed open while the player held their eyes closed, by the assessment's own limit."""
    rest_gap_mm = movement_between(rest.shape_mm, rest.shape_mm).rest_eye_mm
    tried = any(closure_mm[side] >= TRIED * rest_gap_mm[side] for side in Side)
    return tried and any(rest_gap_mm[side] - closure_mm[side] >= _OPEN_MM for side in Side)


def told_lately(concerns: Iterable[Concern], moment: datetime) -> bool:
    """Say whether the patient has had the advice about their eye so lately that to repeat it would be to nag.

    What a home reports does not count, or it could keep the clinic's own finding from being flagged.
    """
    about_eye = (ConcernKind.OPEN_EYE, ConcernKind.SORE_EYE)
    told = (concern for concern in concerns if concern.kind in about_eye and not concern.at_home)
    return any(abs(moment - concern.at) < TOLD_EVERY for concern in told)
