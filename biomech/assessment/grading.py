"""Suggest a Sunnybrook score and a House-Brackmann grade. No threshold here has been validated on patients."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from biomech.assessment._norms import norms
from biomech.assessment.findings import STANDARD_MOVEMENTS, Assessment, Finding
from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides

VOLUNTARY_RATIOS = (0.1, 0.35, 0.65, 0.85)  # where grades 2 to 5 begin; what is within the healthy range is 5 too
_BORDERLINE = (0.58, 0.75)  # between these ratios the corners alone cannot tell a crooked smile from a weak one
_EXPOSED_MM = 2.5  # an eye that stays this far open is graded 3 at best
SYNKINESIS_MM = (1.0, 2.0, 3.5)  # more than the healthy side, where grades 1 to 3 begin
NOTICED_EYE_MM, NOTICED_MOUTH_MM = 2.0, 3.0  # the asymmetry that observers notice
# With no healthy side, a movement is compared with the low end of the usual range, and an eye with full closure.
USUAL_MM = {Exercise.BROW: 5.0, Exercise.SMILE: 9.0, Exercise.SNARL: 4.0, Exercise.PUCKER: 5.0, Exercise.EYE: 1.0}
USUAL_NARROWING_MM = 2.5  # of an eye in a full smile
# The least Sunnybrook score of grades V to I: between the quartiles that Kanerva et al. (2011) found for each.
HOUSE_BRACKMANN_FROM = (13, 26, 43, 67, 100)
NUMERALS = ("I", "II", "III", "IV", "V", "VI")


class Part(StrEnum):
    """`Part` names one of the three parts of the Sunnybrook scale."""

    REST = "rest"
    VOLUNTARY = "voluntary"
    SYNKINESIS = "synkinesis"

    @property
    def weight(self) -> int:
        """Return what one grade in this part adds to the score."""
        return {Part.REST: -5, Part.VOLUNTARY: 4, Part.SYNKINESIS: -1}[self]


@dataclass(frozen=True)
class Item:
    """`Item` describes one item of the Sunnybrook scale, and the grades that it can take."""

    part: Part
    subject: str  # a region at rest, or a movement
    grades: range

    @property
    def name(self) -> str:
        return f"{self.part}_{self.subject}"


ITEMS = (
    Item(Part.REST, "eye", range(2)),
    Item(Part.REST, "cheek", range(3)),
    Item(Part.REST, "mouth", range(2)),
    *(Item(Part.VOLUNTARY, movement, range(1, 6)) for movement in STANDARD_MOVEMENTS),
    *(Item(Part.SYNKINESIS, movement, range(4)) for movement in STANDARD_MOVEMENTS),
)
Grades = Mapping[str, int]  # by the item's name; an item that is unknown is left out


def suggest(assessment: Assessment, affected: tuple[Side, ...]) -> dict[str, int]:
    """Suggest a grade for each Sunnybrook item that can be judged, by the item's name.

    `affected` is the side or sides that the therapist says are affected. With none, nothing is suggested.
    """
    if not affected:
        return {}
    grades = _at_rest(assessment) if len(affected) == 1 else {}
    for exercise, finding in assessment.findings.items():
        if (grade := _voluntary(finding, exercise, affected)) is None:
            continue
        best = _best_closure(assessment, affected) if exercise is Exercise.EYE else 5
        grades[f"{Part.VOLUNTARY}_{exercise}"] = min(grade, best)
        if (excess_mm := _excess_mm(finding, exercise, affected)) is not None:
            grades[f"{Part.SYNKINESIS}_{exercise}"] = bisect_right(SYNKINESIS_MM, excess_mm)
    return grades


def sunnybrook(grades: Grades) -> tuple[int, int]:
    """Return the least and the most that the Sunnybrook score can be, given that some items may be unknown.

    The score is 4 x voluntary - 5 x rest - synkinesis.
    """
    points = []
    for item in ITEMS:
        possible = [grades[item.name]] if item.name in grades else item.grades
        points.append([item.part.weight * grade for grade in possible])
    return sum(map(min, points)), sum(map(max, points))


def house_brackmann(score: int) -> int:
    """Convert a Sunnybrook score to a House-Brackmann grade, from 1 (normal) to 6 (no movement)."""
    return len(NUMERALS) - bisect_right(HOUSE_BRACKMANN_FROM, score)


def _at_rest(assessment: Assessment) -> dict[str, int]:
    """Grade the resting symmetry of the eye, the cheek and the mouth. The eye is left out if either is covered."""
    crooked_mm = abs(assessment.rest.corner_height_left_minus_right_mm)
    left_mm, right_mm = (side.lid_gap_mm for side in assessment.rest.sides.both)
    eye = {} if left_mm is None or right_mm is None else {"rest_eye": int(abs(left_mm - right_mm) >= NOTICED_EYE_MM)}
    return eye | {
        # The cheek's fold cannot be told from a shadow, so it is graded by the corner, which flattens or deepens it.
        "rest_cheek": int(crooked_mm >= NOTICED_MOUTH_MM) + int(crooked_mm >= 2.5 * NOTICED_MOUTH_MM),
        "rest_mouth": int(crooked_mm >= NOTICED_MOUTH_MM),
    }


def _voluntary(finding: Finding, exercise: Exercise, affected: tuple[Side, ...]) -> int | None:
    """Grade a voluntary movement from 1 to 5.

    Returns None if an affected side was covered, or there is nothing to compare it with.
    """
    excursions_mm = {side: mm for side in Side if (mm := finding.excursion_mm[side]) is not None}
    if not set(affected) <= excursions_mm.keys():
        return None
    if len(affected) > 1 or len(excursions_mm) == 1:
        parts = (finding.moved(side) * excursions_mm[side] / finding.full_mm[side] for side in affected)
        return 1 + bisect_right(VOLUNTARY_RATIOS, min(parts) / USUAL_MM[exercise])
    if (ratio := finding.ratio(affected[0])) is None:
        return None
    share = ratio[0] * finding.moved(affected[0])
    if exercise is Exercise.SMILE:
        return _smile_grade(finding, share, excursions_mm, affected[0])
    return _grade_of_share(share)


def _grade_of_share(share: float) -> int:
    """Grade a side by its share of the healthy side's movement. What healthy people reach is full movement."""
    return 5 if share >= norms().even_ratio else 1 + bisect_right(VOLUNTARY_RATIOS, share)


def _smile_grade(smile: Finding, share: float, corners_mm: Mapping[Side, float], affected: Side) -> int:
    """Grade a smile by its corners, and by the rest of the lips where the corners leave a doubt.

    Lips that part unevenly count against a side. Lips that part evenly may be the jaw's doing, which a palsy spares,
    so they count for a side only as far as the rise of its upper lip confirms them.
    """

    def share_with(added_mm: Sides[float]) -> float:
        return (corners_mm[affected] + added_mm[affected]) / (corners_mm[affected.other] + added_mm[affected.other])

    if _BORDERLINE[0] <= share < _BORDERLINE[1]:
        borne_out = max(share, share_with(smile.lip_rise_mm))
        share = max(min(share_with(smile.parting_mm), borne_out), VOLUNTARY_RATIOS[1])
    grade = _grade_of_share(share)
    shortfall_mm = corners_mm[affected.other] - corners_mm[affected]
    return 5 if grade == 4 and shortfall_mm <= norms().even_shortfall_mm else grade


def _best_closure(assessment: Assessment, affected: tuple[Side, ...]) -> int:
    """Return the best grade that eye closure can get.

    An eye that stays open gets less, however far its lid has come.
    """
    gaps_mm = [assessment.lagophthalmos_mm[side] or 0.0 for side in affected if side in assessment.unclosed_eyes]
    if not gaps_mm:
        return 5
    return 4 if max(gaps_mm) < _EXPOSED_MM else 3


def _excess_mm(finding: Finding, exercise: Exercise, affected: tuple[Side, ...]) -> float | None:
    """Return how much more the affected side moves unintentionally than the other side, or than is usual.

    Returns None if an affected side was covered.
    """
    unasked_mm = {side: mm for side in Side if (mm := finding.synkinesis_mm[side]) is not None}
    if not set(affected) <= unasked_mm.keys():
        return None
    if len(affected) > 1 or len(unasked_mm) == 1:
        usual_mm = USUAL_NARROWING_MM if exercise in (Exercise.SMILE, Exercise.SNARL) else 0.0
        return max(unasked_mm[side] for side in affected) - usual_mm
    return unasked_mm[affected[0]] - unasked_mm[affected[0].other]
