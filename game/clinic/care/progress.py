"""Follow a patient's measures from day to day, each with the change that noise alone could make."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum
from itertools import groupby
from statistics import fmean, median

import numpy as np

from assets.text import N_, _
from biomech.arrays import Array
from biomech.assessment._norms import MEASURE_VERSION, norms
from biomech.measures.movement import Exercise
from biomech.muscles.network import PRIME_MOVERS
from biomech.sides import Side
from biomech.surrogate.muscles import GROUP_NAMES, LEADING
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of, today
from game.clinic.care._guided_steps import StepResult
from game.clinic.care.dossier import Dossier
from game.clinic.patients import SIDE_NAMES, AffectedSide
from game.clinic.results import Repetition, Result

VISIT_NOISE_MM = norms().restless_mm  # the least noise of a visit, however many frames are averaged
# By noise alone, two visits differ by more than this many standard deviations one time in twenty.
REAL_CHANGE = 1.96 * math.sqrt(2)
MOST_WEEKS = 26


class Measure(Enum):
    """Names what a progress chart can show. Each value is the chart's title."""

    ASSESSED = N_("Assessed movement")
    PLAYED = N_("Movement in games")
    SYMMETRY = N_("Symmetry")
    SYNKINESIS = N_("Synkinesis")
    STRAIN = N_("Muscle strain")
    ACTIVATION = N_("Muscle activation")
    SCORE = N_("Repetitions")
    ADHERENCE = N_("Days of practice")


@dataclass(frozen=True)
class Point:
    """Holds a measure's value on one day."""

    day: date
    value: float
    noise: float = 0.0  # the standard deviation of the value
    measure_version: int = MEASURE_VERSION  # points of two versions cannot be compared

    @property
    def band(self) -> tuple[float, float]:
        """Return the lowest and the highest later value that could be noise and no real change."""
        return self.value - REAL_CHANGE * self.noise, self.value + REAL_CHANGE * self.noise


@dataclass(frozen=True)
class Line:
    """Holds one named series of a chart's points."""

    name: str
    points: Sequence[Point]
    second: bool = False  # drawn in the second style, as the right side always is

    @property
    def stretches(self) -> list[list[Point]]:
        """Split the points wherever the measure's version changes. Each stretch has a band of its own."""
        return [list(points) for _version, points in groupby(self.points, lambda point: point.measure_version)]


@dataclass(frozen=True)
class Chart:
    """Holds what a progress chart shows, ready to be drawn on the screen or on paper."""

    title: str
    unit: str
    lines: Sequence[Line]
    note: str = ""
    bars: bool = False  # whether the first line is drawn as bars

    @property
    def empty(self) -> bool:
        return not any(line.points for line in self.lines)


def chart_of(dossier: Dossier, measure: Measure, exercise: Exercise) -> Chart:
    """Build the chart of one measure for one exercise. The chart of adherence covers all exercises."""
    title = _(measure.value)
    affected = dossier.patient.affected_side
    if measure is Measure.ADHERENCE:
        return Chart(title, _("a week"), _adherence(dossier), _("The seven days up to each date."), bars=True)
    if measure is Measure.SCORE:
        scores = _daily(Point(day_of(result.started_at), result.score) for result in _attempts(dossier, exercise))
        totals = [Point(day, sum(score.value for score in day_scores)) for day, day_scores in scores.items()]
        line = Line(_("Scored"), totals)
        return Chart(title, _("a day"), [line], bars=True)
    note = _("Shaded: how far the first value can vary with no real change.")
    if measure is Measure.SYMMETRY:
        assessed = _symmetry(assessed_mm, dossier, exercise)
        played = _symmetry(played_mm, dossier, exercise)
        unit = _("%, affected over healthy") if affected and len(affected.sides) == 1 else _("%, weaker over stronger")
        return Chart(title, unit, [Line(_("Assessed"), assessed), Line(_("In games"), played, True)], note)
    points_of, unit = {
        Measure.ASSESSED: (assessed_mm, "mm"),
        Measure.PLAYED: (played_mm, "mm"),
        Measure.SYNKINESIS: (synkinesis_mm, "mm"),
        Measure.STRAIN: (_shortening, _("% shorter, estimated")),
        Measure.ACTIVATION: (_activation, _("%, estimated")),
    }[measure]
    if measure is Measure.PLAYED:
        note = _("{note} Games ask for less than the full movement.").format(note=note)
    names = {side: _(SIDE_NAMES[AffectedSide(side)]) for side in Side}
    lines = [Line(names[side], points_of(dossier, exercise, side), side is Side.RIGHT) for side in Side]
    return Chart(title, unit, lines, note)


def assessed_mm(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    """Return how far a side moved in assessments, as one median a day."""
    points = []
    for assessment in dossier.assessments:
        finding = assessment.measured.findings.get(exercise)
        if finding and (value_mm := finding.excursion_mm[side]) is not None:
            points.append(_mm(dossier, assessment, value_mm, finding.noise_mm[side]))
    return _medians(points)


def played_mm(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    """Return how far a side moved in the repetitions of games, as one median a day."""
    return _medians(
        _mm(dossier, result, repetition.peak_mm[side], result.reach.noise_mm[side])
        for result, repetition in _repetitions(dossier, exercise, side)
    )


def synkinesis_mm(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    """Return a side's synkinesis in games, as one median a day.

    Assessments are left out: they ask for a fuller movement, so their synkinesis cannot be compared with a game's.
    """
    return _medians(
        _mm(dossier, result, repetition.synkinesis_mm[side], 0.0)
        for result, repetition in _repetitions(dossier, exercise, side)
        if repetition.synkinesis_mm
    )


def latest_activations(dossier: Dossier, exercise: Exercise) -> Array | None:
    """Return the median activation of each group of muscles on the last day that has any.

    The shape is (groups, 2), left then right. Return None if either side has no activations.
    """
    columns = []
    for side in Side:
        known = [
            (day_of(result.started_at), repetition.activations)
            for result, repetition in _repetitions(dossier, exercise, side)
            if repetition.activations and len(repetition.activations) == len(GROUP_NAMES)
        ]
        if not known:
            return None
        last_day = known[-1][0]
        latest = [activations for day, activations in known if day == last_day]
        columns.append([median(activations[name][side] for activations in latest) for name in GROUP_NAMES])
    return np.transpose(columns)


def practice_days(results: Iterable[Result]) -> list[date]:
    """List, in order, the days on which the patient really tried a game. Replays do not count."""
    return sorted({day_of(result.started_at) for result in results if result.tried and not result.replayed})


def _days_of_practice(results: Iterable[Result], steps: Iterable[StepResult]) -> list[date]:
    """List, in order, the days on which the patient really tried a game or followed a guided step to its end."""
    return sorted({*practice_days(results), *(day_of(step.ended_at) for step in steps if step.done)})


def visit_noise_mm(value_mm: float, resting_noise_mm: float) -> float:
    """Return the standard deviation of one visit's measure.

    It combines what a resting face reads with how much repeated takes differ.
    """
    return math.hypot(max(resting_noise_mm, VISIT_NOISE_MM), norms().take_noise * value_mm)


def typical(points: Sequence[Point]) -> Point:
    """Sum up the points as one, with their median value, their mean noise and the day of the last."""
    return Point(
        points[-1].day,
        median(point.value for point in points),
        fmean(point.noise for point in points),
        points[-1].measure_version,
    )


def _shortening(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    """Return how much the exercise's main muscle shortened each day, in per cent."""

    def _share_in(repetition: Repetition) -> float | None:
        strain = (repetition.strains or {}).get(PRIME_MOVERS[exercise])
        return -strain[side] if strain else None

    return _of_muscle(dossier, exercise, side, _share_in)


def _activation(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    """Return the activation of the exercise's leading group of muscles each day, in per cent."""

    def _share_in(repetition: Repetition) -> float | None:
        activation = (repetition.activations or {}).get(LEADING[exercise])
        return activation[side] if activation else None

    return _of_muscle(dossier, exercise, side, _share_in)


def _of_muscle(
    dossier: Dossier, exercise: Exercise, side: Side, share_in: Callable[[Repetition], float | None]
) -> list[Point]:
    """Return the daily medians, in per cent, of the share that `share_in` reads from each repetition.

    The noise is that of the movement, converted at the patient's own percentage for each millimetre.
    """
    rows = [
        (_mm(dossier, result, repetition.peak_mm[side], 0.0), 100 * share)
        for result, repetition in _repetitions(dossier, exercise, side)
        if (share := share_in(repetition)) is not None
    ]
    total_share = sum(abs(share) for _moved, share in rows)
    total_mm = sum(abs(moved.value) for moved, _share in rows)
    per_mm = total_share / max(total_mm, VISIT_NOISE_MM)
    return _medians(replace(moved, value=share, noise=per_mm * moved.noise) for moved, share in rows)


def _symmetry(
    mm: Callable[[Dossier, Exercise, Side], list[Point]], dossier: Dossier, exercise: Exercise
) -> list[Point]:
    """Return the affected side's movement each day, as a percentage of the other side's.

    If both sides are affected, or the affected side is unknown, the day's weaker side is taken.
    """
    sides = {side: {point.day: point for point in mm(dossier, exercise, side)} for side in Side}
    affected = dossier.patient.affected_side
    points = []
    for day in sorted(sides[Side.LEFT].keys() & sides[Side.RIGHT].keys()):
        side = min(affected.sides if affected else Side, key=lambda side: sides[side][day].value)
        own, other = sides[side][day], sides[side.other][day]
        if other.band[0] > 0:  # a ratio to a side that hardly moved is noise
            ratio = own.value / other.value
            noise = 100 * math.hypot(own.noise, ratio * other.noise) / other.value
            points.append(replace(own, value=100 * ratio, noise=noise))
    return points


def _adherence(dossier: Dossier) -> list[Line]:
    """Return two lines: the days practised and the days prescribed, in each week up to today.

    Weeks are whole, since a part of one would look like missed practice.
    """
    days = _days_of_practice(dossier.results, dossier.steps)
    versions = [(day_of(at), prescription) for at, prescription in dossier.prescriptions]
    prescribed_on = [day for day, prescription in versions if not prescription.empty]
    first = min([*days[:1], *prescribed_on], default=None)
    week_count = 0
    if first:
        whole_weeks = ((today() - first).days + 1) // 7
        week_count = min(max(whole_weeks, 1), MOST_WEEKS)
    done: list[Point] = []
    asked: list[Point] = []
    for weeks_ago in reversed(range(week_count)):
        end = today() - timedelta(weeks=weeks_ago)
        done.append(Point(end, sum(0 <= (end - day).days < 7 for day in days)))
        written = [prescription for day, prescription in versions if day <= end]
        if written and not written[-1].empty:
            asked.append(Point(end, written[-1].dose.days_per_week))
    return [Line(_("Practised"), done), Line(_("Prescribed"), asked, True)]


def _attempts(dossier: Dossier, exercise: Exercise) -> list[Result]:
    return [result for result in dossier.results if result.exercise is exercise]


def _repetitions(dossier: Dossier, exercise: Exercise, side: Side) -> list[tuple[Result, Repetition]]:
    """List the exercise's repetitions in which the side was asked to move, each with its attempt."""
    return [
        (result, repetition)
        for result in _attempts(dossier, exercise)
        for repetition in result.repetitions
        if repetition.side in (side, None)
    ]


def _mm(dossier: Dossier, source: Result | GradedAssessment, value_mm: float, noise_mm: float) -> Point:
    """Make a point at the patient's present scale, so that entering a pupil distance makes no step in a chart."""
    if isinstance(source, Result):
        at = source.started_at
        scale_mm = source.pupil_distance_mm
    else:
        at = source.taken_at
        scale_mm = source.measured.rest.pupil_distance_mm
    if source.measure_version == MEASURE_VERSION and scale_mm and dossier.pupil_distance_mm:
        value_mm *= dossier.pupil_distance_mm / scale_mm
    return Point(day_of(at), value_mm, visit_noise_mm(value_mm, noise_mm), source.measure_version)


def _daily(points: Iterable[Point]) -> dict[date, list[Point]]:
    """Group the points by day, the earliest day first."""
    days = defaultdict(list)
    for point in points:
        days[point.day].append(point)
    return dict(sorted(days.items()))


def _medians(points: Iterable[Point]) -> list[Point]:
    """Reduce the points to one median a day. A day with two versions of the measure keeps the later version."""
    medians = []
    for day_points in _daily(points).values():
        by_version = sorted(day_points, key=lambda point: point.measure_version)
        medians.append(typical(_comparable(by_version)))
    return medians


def _comparable(points: Sequence[Point]) -> list[Point]:
    """Return the points that have the same version of the measure as the last one."""
    return [point for point in points if point.measure_version == points[-1].measure_version]
