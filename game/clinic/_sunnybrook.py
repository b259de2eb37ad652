"""Follow a patient's Sunnybrook score, and its three parts, from visit to visit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from biomech.assessment.grading import ITEMS, Grades, Part
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of


@dataclass(frozen=True)
class Grading:
    """Holds one day's scores. Each is the least and the most that it can be, which differ if an item has no grade."""

    day: date
    composite: tuple[int, int]
    parts: Mapping[Part, tuple[int, int]]  # the composite is the voluntary part less the other two
    confirmed: bool  # a therapist has confirmed every item
    measure_version: int
    at_home: bool = False

    @property
    def partial(self) -> bool:
        return self.composite[0] != self.composite[1]


def gradings_of(assessments: Iterable[GradedAssessment]) -> list[Grading]:
    """Return a grading for each day and place that has one, the earliest first.

    Of a day's assessments the latest counts, but an estimate hides no confirmed one, and a partial one no whole one.
    """
    graded = [assessment for assessment in assessments if assessment.grades]
    graded.sort(key=lambda assessment: (assessment.settled, not assessment.partial, assessment.taken_at))
    by_day = {(day_of(assessment.taken_at), assessment.at_home): assessment for assessment in graded}
    return [
        Grading(
            day,
            assessment.sunnybrook,
            {part: _score_of(part, assessment.grades) for part in Part},
            assessment.settled,
            assessment.measure_version,
            at_home,
        )
        for (day, at_home), assessment in sorted(by_day.items())
    ]


def _score_of(part: Part, grades: Grades) -> tuple[int, int]:
    """Return the least and the most that a part's score can be, weighted as on the scale's form."""
    possible = [[grades[item.name]] if item.name in grades else item.grades for item in ITEMS if item.part is part]
    return abs(part.weight) * sum(map(min, possible)), abs(part.weight) * sum(map(max, possible))
