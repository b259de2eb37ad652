"""Find the assessed movements of the affected side that have really grown, so that the patient can be told."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean

from biomech.assessment.findings import Finding
from biomech.measures.movement import Exercise
from biomech.sides import Side
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of
from game.clinic.care.progress import Point, visit_noise_mm
from game.clinic.patients import AffectedSide

# Five movements are judged after every assessment, so one of them often leaves the chart's band by chance. So the
# change must also be this many standard deviations.
BEYOND_DOUBT = 3.3
MOST_POOLED = 3  # assessments that agree are averaged, so that a small but lasting gain shows


@dataclass(frozen=True)
class Growth:
    """Holds two findings of one movement, between which one side has really grown."""

    exercise: Exercise
    side: Side
    then: Finding
    now: Finding
    before: Point
    after: Point

    @property
    def key(self) -> str:
        """Return the name under which it is noted that the patient has been told."""
        return _key(self.exercise, self.side)


@dataclass(frozen=True)
class _Take:
    """Holds one day's finding of a movement, and the factor that brings its millimetres to the latest scale."""

    day: date
    finding: Finding
    scale: float

    def point(self, side: Side) -> Point:
        return self._point(self.finding.excursion_mm[side] or 0.0, self.finding.noise_mm[side])

    def synkinesis(self, side: Side) -> Point:
        return self._point(self.finding.synkinesis_mm[side] or 0.0, 0.0)

    def _point(self, value_mm: float, noise_mm: float) -> Point:
        return Point(self.day, self.scale * value_mm, visit_noise_mm(self.scale * value_mm, noise_mm))


def growths(
    assessments: Sequence[GradedAssessment], affected: AffectedSide | None, told: Mapping[str, date]
) -> list[Growth]:
    """List what the latest assessment shows to have grown, the clearest first.

    `told` gives, by a growth's key, the day of the assessment that the patient last heard of. Growth is counted from
    there, or else from the first assessment that can be compared with the latest. Those that were received from a
    home are left out: they have another camera, and the home tells its own news.
    """
    real = [assessment for assessment in assessments if not (assessment.simulated or assessment.at_home)]
    if not real or not (affected := affected or real[-1].affected_side):
        return []
    found = []
    for exercise in real[-1].measured.findings:
        for side in affected.sides:
            since = told.get(_key(exercise, side), date.min)
            takes = [take for take in _takes(real, exercise, side) if take.day >= since]
            healthy = None if side.other in affected.sides else side.other
            if len(takes) > 1 and _has_grown(takes, exercise, side, healthy):
                first, last = takes[0], takes[-1]
                found.append(Growth(exercise, side, first.finding, last.finding, first.point(side), last.point(side)))
    return sorted(found, key=lambda growth: -_deviations([growth.before], [growth.after]))


def _key(exercise: Exercise, side: Side) -> str:
    return f"{exercise}/{side}"


def _takes(assessments: Sequence[GradedAssessment], exercise: Exercise, side: Side) -> Iterator[_Take]:
    """Yield the last take of each day that was measured as the latest was, or nothing if the latest hid the side."""
    latest = assessments[-1]
    if latest.measured.findings[exercise].excursion_mm[side] is None:
        return
    takes = {}
    for assessment in assessments:
        finding = assessment.measured.findings.get(exercise)
        alike = (assessment.measure_version, assessment.source) == (latest.measure_version, latest.source)
        if alike and finding and finding.excursion_mm[side] is not None:
            scale_mm = assessment.measured.rest.pupil_distance_mm
            latest_scale_mm = latest.measured.rest.pupil_distance_mm
            day = day_of(assessment.taken_at)
            takes[day] = _Take(day, finding, latest_scale_mm / scale_mm if scale_mm and latest_scale_mm else 1.0)
    yield from takes.values()


def _has_grown(takes: Sequence[_Take], exercise: Exercise, side: Side, healthy: Side | None) -> bool:
    """Tell whether the last take is really above the first, with no decline on the way and no more synkinesis."""
    first, *between, last = takes
    if any(last.point(side).value < take.point(side).band[0] for take in between):
        return False
    if last.synkinesis(side).value > first.synkinesis(side).band[1]:
        return False
    points = [_own_part(first, take, exercise, side, healthy) for take in takes]
    if points[-1].value <= points[0].band[1]:
        return False
    counts = range(1, min(MOST_POOLED, len(points) - 1) + 1)
    return any(_deviations(points[:-count][:MOST_POOLED], points[-count:]) > BEYOND_DOUBT for count in counts)


def _own_part(first: _Take, later: _Take, exercise: Exercise, side: Side, healthy: Side | None) -> Point:
    """Return a later take's movement, less whatever it gained with no recovery.

    A lid that rests wider open has further to go. A patient who merely tries harder moves the healthy side more too.
    """
    point = later.point(side)
    if exercise is Exercise.EYE:
        wider_mm = later.scale * later.finding.full_mm[side] - first.scale * first.finding.full_mm[side]
        point = replace(point, value=point.value - max(wider_mm, 0.0))
    if healthy and first.finding.moved(healthy):
        harder = later.point(healthy).value / first.point(healthy).value
        point = replace(point, value=point.value / max(harder, 1.0))
    return point


def _deviations(before: Sequence[Point], after: Sequence[Point]) -> float:
    """Return by how many standard deviations the mean of the later points lies above that of the earlier ones."""
    gain = fmean(point.value for point in after) - fmean(point.value for point in before)
    noise = math.hypot(*(point.noise / len(points) for points in (before, after) for point in points))
    return gain / noise
