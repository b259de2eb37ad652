"""Follow a patient's measures from day to day, each with the change that noise alone could make."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum
from itertools import groupby
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from assets.text import N_, _
from biomech.arrays import Array
from biomech.assessment._norms import MEASURE_VERSION, norms
from biomech.measures.movement import Exercise
from biomech.muscles.network import PRIME_MOVERS
from biomech.sides import Side, Sides
from biomech.surrogate.muscles import GROUP_NAMES, LEADING
from game.clinic._sunnybrook import Grading, gradings_of
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of, today
from game.clinic.care._guided_steps import StepResult
from game.clinic.care.dossier import Dossier
from game.clinic.patients import SIDE_NAMES, AffectedSide
from game.clinic.results import Repetition, Result, _repetitions_done

VISIT_NOISE_MM = norms().restless_mm  # the least noise of a visit, however many frames are averaged
# By noise alone, two visits differ by more than this many standard deviations one time in twenty.
REAL_CHANGE = 1.96 * math.sqrt(2)
MOST_WEEKS = 26


class Measure(Enum):
    """Names what a progress chart can show. Each value is the chart's title."""

    SUNNYBROOK = N_("Sunnybrook")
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
    at_home: bool = False  # measured by the home's camera, and so drawn on axes of its own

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
    gradings: Sequence[Grading] = ()  # the Sunnybrook chart has these, and no lines

    @property
    def empty(self) -> bool:
        return not (self.gradings or any(line.points for line in self.lines))


class _Readings(NamedTuple):
    """Holds the values that one attempt or assessment gave, and the standard deviation of each."""

    day: date
    measure_version: int
    values: list[float]
    noises: list[float]


_Points = Callable[[Dossier, Exercise, Side, bool], list[Point]]  # its last argument is `at_home`


def chart_of(dossier: Dossier, measure: Measure, exercise: Exercise) -> Chart:
    """Build the chart of one measure for one exercise. Sunnybrook and adherence cover all exercises.

    Repetitions and days of practice count both places. What a camera measures has separate lines for each.
    """
    title = _(measure.value)
    if measure is Measure.SUNNYBROOK:
        note = _("100 is a normal face. A score is an estimate until every item is confirmed.")
        return Chart(title, _("composite, of 100"), [], note, gradings=gradings_of(dossier.assessments))
    if measure is Measure.ADHERENCE:
        note = _("The seven days up to each date.")
        if dossier.home.contact.known_until(today()) < today():
            note = _("The seven days up to each date. Those since the last news from home are not known.")
        return Chart(title, _("a week"), _adherence(dossier), note, bars=True)
    if measure is Measure.SCORE:
        totals: Counter[date] = Counter()
        for result in _attempts(dossier, exercise):
            totals[day_of(result.started_at)] += _repetitions_done(result)
        line = Line(_("Scored"), [Point(day, total) for day, total in sorted(totals.items())])
        return Chart(title, _("a day"), [line], bars=True)
    chart = _measured_chart(dossier, measure, exercise, at_home=False)
    at_home = _measured_chart(dossier, measure, exercise, at_home=True)
    return chart if at_home.empty else replace(chart, lines=[*chart.lines, *at_home.lines])


def _measured_chart(dossier: Dossier, measure: Measure, exercise: Exercise, at_home: bool) -> Chart:
    """Build the chart of what one place's camera measured."""
    title = _(measure.value)
    affected = dossier.patient.affected_side
    note = _("Shaded: how far the first value can vary with no real change.")
    if measure is Measure.SYMMETRY:
        assessed = Line(_("Assessed"), _symmetry(assessed_mm, dossier, exercise, at_home), False, at_home)
        played = Line(_("In games"), _symmetry(played_mm, dossier, exercise, at_home), True, at_home)
        unit = _("%, affected over healthy") if affected and len(affected.sides) == 1 else _("%, weaker over stronger")
        return Chart(title, unit, [assessed, played], note)
    kinds: dict[Measure, tuple[_Points, str]] = {
        Measure.ASSESSED: (assessed_mm, "mm"),
        Measure.PLAYED: (played_mm, "mm"),
        Measure.SYNKINESIS: (synkinesis_mm, "mm"),
        Measure.STRAIN: (_shortening, _("% shorter, estimated")),
        Measure.ACTIVATION: (_activation, _("%, estimated")),
    }
    points_of, unit = kinds[measure]
    if measure is Measure.PLAYED:
        note = _("{note} Games ask for less than the full movement.").format(note=note)
    names = {side: _(SIDE_NAMES[AffectedSide(side)]) for side in Side}
    lines = [
        Line(names[side], points_of(dossier, exercise, side, at_home), side is Side.RIGHT, at_home) for side in Side
    ]
    return Chart(title, unit, lines, note)


def assessed_mm(dossier: Dossier, exercise: Exercise, side: Side, at_home: bool = False) -> list[Point]:
    """Return how far a side moved in the clinic's assessments, or else in the home's, as one median a day."""
    readings = []
    for assessment in dossier.assessments:
        finding = assessment.measured.findings.get(exercise)
        if assessment.at_home == at_home and finding and (value_mm := finding.excursion_mm[side]) is not None:
            readings.append(_mm(dossier, assessment, [value_mm], finding.noise_mm[side]))
    return _medians(readings)


def played_mm(dossier: Dossier, exercise: Exercise, side: Side, at_home: bool = False) -> list[Point]:
    """Return how far a side moved in the repetitions of one place's games, as one median a day."""
    return _medians(
        _mm(dossier, result, [repetition.peak_mm[side] for repetition in repetitions], result.reach.noise_mm[side])
        for result, repetitions in _repetitions(dossier, exercise, side, at_home)
    )


def synkinesis_mm(dossier: Dossier, exercise: Exercise, side: Side, at_home: bool = False) -> list[Point]:
    """Return a side's synkinesis in one place's games, as one median a day.

    Assessments are left out: they ask for a fuller movement, so their synkinesis cannot be compared with a game's.
    """
    return _medians(
        _mm(dossier, result, [done.synkinesis_mm[side] for done in repetitions if done.synkinesis_mm], 0.0)
        for result, repetitions in _repetitions(dossier, exercise, side, at_home)
    )


def latest_activations(dossier: Dossier, exercise: Exercise, at_home: bool = False) -> Array | None:
    """Return the median activation of each group of muscles on one place's last day that has any.

    The shape is (groups, 2), left then right. Return None if either side has no activations.
    """
    columns = []
    for side in Side:
        latest: list[Mapping[str, Sides[float]]] = []
        last_day = None
        for result, repetitions in reversed(_repetitions(dossier, exercise, side, at_home)):
            if latest and day_of(result.started_at) != last_day:
                break
            last_day = day_of(result.started_at)
            known = (repetition.activations for repetition in repetitions)
            latest += [activations for activations in known if activations and len(activations) == len(GROUP_NAMES)]
        if not latest:
            return None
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
    return _visit_noises_mm([value_mm], resting_noise_mm)[0]


def _visit_noises_mm(values_mm: Iterable[float], resting_noise_mm: float) -> list[float]:
    least_mm = max(resting_noise_mm, VISIT_NOISE_MM)
    take_noise = norms().take_noise
    return [math.hypot(least_mm, take_noise * value_mm) for value_mm in values_mm]


def typical(points: Sequence[Point]) -> Point:
    """Sum up the points as one, with their median value, their mean noise and the day of the last."""
    return Point(
        points[-1].day,
        median(point.value for point in points),
        fmean(point.noise for point in points),
        points[-1].measure_version,
    )


def _shortening(dossier: Dossier, exercise: Exercise, side: Side, at_home: bool) -> list[Point]:
    """Return how much the exercise's main muscle shortened each day, in per cent."""
    muscle = PRIME_MOVERS[exercise]

    def _share_in(repetition: Repetition) -> float | None:
        strain = None if repetition.strains is None else repetition.strains.get(muscle)
        return -strain[side] if strain else None

    return _of_muscle(dossier, exercise, side, at_home, _share_in)


def _activation(dossier: Dossier, exercise: Exercise, side: Side, at_home: bool) -> list[Point]:
    """Return the activation of the exercise's leading group of muscles each day, in per cent."""
    group = LEADING[exercise]

    def _share_in(repetition: Repetition) -> float | None:
        activation = None if repetition.activations is None else repetition.activations.get(group)
        return activation[side] if activation else None

    return _of_muscle(dossier, exercise, side, at_home, _share_in)


def _of_muscle(
    dossier: Dossier, exercise: Exercise, side: Side, at_home: bool, share_in: Callable[[Repetition], float | None]
) -> list[Point]:
    """Return the daily medians, in per cent, of the share that `share_in` reads from each repetition.

    The noise is that of the movement, converted at the patient's own percentage for each millimetre.
    """
    moved = []
    shares = []
    for result, repetitions in _repetitions(dossier, exercise, side, at_home):
        known = [(done.peak_mm[side], 100 * share) for done in repetitions if (share := share_in(done)) is not None]
        moved.append(_mm(dossier, result, [peak_mm for peak_mm, _share in known], 0.0))
        shares.append([share for _peak_mm, share in known])
    total_share = sum(abs(share) for values in shares for share in values)
    total_mm = sum(abs(value) for readings in moved for value in readings.values)
    per_mm = total_share / max(total_mm, VISIT_NOISE_MM)
    medians = _medians(readings._replace(values=values) for readings, values in zip(moved, shares, strict=True))
    return [replace(point, noise=per_mm * point.noise) for point in medians]


def _symmetry(mm: _Points, dossier: Dossier, exercise: Exercise, at_home: bool) -> list[Point]:
    """Return the affected side's movement each day, as a percentage of the other side's.

    If both sides are affected, or the affected side is unknown, the day's weaker side is taken.
    """
    sides = {side: {point.day: point for point in mm(dossier, exercise, side, at_home)} for side in Side}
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
    """Return two lines: the days practised and the days prescribed, in each week that is known.

    Weeks are whole, since a part of one would look like missed practice. So would days of which a home has sent no
    news, and their weeks are left out.
    """
    contact = dossier.home.contact
    last = contact.known_until(today())
    heard_on, last_at_home = contact.unknown_days or (date.max, date.max)
    days = _days_of_practice(dossier.results, dossier.steps)
    versions = [(day_of(at), prescription) for at, prescription in dossier.prescriptions]
    prescribed_on = [day for day, prescription in versions if not prescription.empty]
    first = min([*days[:1], *prescribed_on], default=None)
    week_count = 0
    if first:
        whole_weeks = ((last - first).days + 1) // 7
        begun = last == today() or any(day <= last for day in days)
        week_count = min(max(whole_weeks, int(begun)), MOST_WEEKS)
    done: list[Point] = []
    asked: list[Point] = []
    for weeks_ago in reversed(range(week_count)):
        end = last - timedelta(weeks=weeks_ago)
        if heard_on < end and (end - last_at_home).days < 7:
            continue
        done.append(Point(end, sum(0 <= (end - day).days < 7 for day in days)))
        written = [prescription for day, prescription in versions if day <= end]
        if written and not written[-1].empty:
            asked.append(Point(end, written[-1].dose.days_per_week))
    return [Line(_("Practised"), done), Line(_("Prescribed"), asked, True)]


def _trained(dossier: Dossier) -> list[Exercise]:
    """List the movements that were played, the most often played first, and then the others that are prescribed."""
    played = Counter(result.exercise for result in dossier.results)
    prescribed = [item.exercise for item in dossier.prescription.items]
    return list(dict.fromkeys([*(exercise for exercise, _count in played.most_common()), *prescribed]))


def _attempts(dossier: Dossier, exercise: Exercise) -> list[Result]:
    return [result for result in dossier.results if result.exercise is exercise]


def _repetitions(
    dossier: Dossier, exercise: Exercise, side: Side, at_home: bool
) -> list[tuple[Result, list[Repetition]]]:
    """List the exercise's attempts in one place, each with the repetitions in which the side was asked to move."""
    return [
        (result, [repetition for repetition in result.repetitions if repetition.side in (side, None)])
        for result in _attempts(dossier, exercise)
        if result.at_home == at_home
    ]


def _mm(dossier: Dossier, source: Result | GradedAssessment, values_mm: list[float], noise_mm: float) -> _Readings:
    """Bring values to the patient's present scale, so that entering a pupil distance makes no step in a chart."""
    if isinstance(source, Result):
        at = source.started_at
        scale_mm = source.pupil_distance_mm
    else:
        at = source.taken_at
        scale_mm = source.measured.rest.pupil_distance_mm
    if source.measure_version == MEASURE_VERSION and scale_mm and dossier.pupil_distance_mm:
        rescaling = dossier.pupil_distance_mm / scale_mm
        values_mm = [value_mm * rescaling for value_mm in values_mm]
    return _Readings(day_of(at), source.measure_version, values_mm, _visit_noises_mm(values_mm, noise_mm))


def _medians(readings: Iterable[_Readings]) -> list[Point]:
    """Reduce the readings to one median a day. A day with two versions of the measure keeps the later version."""
    pooled: dict[tuple[date, int], tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for day, version, values, noises in readings:
        pooled[day, version][0].extend(values)
        pooled[day, version][1].extend(noises)
    by_day = {
        day: Point(day, median(values), fmean(noises), version)
        for (day, version), (values, noises) in sorted(pooled.items())
        if values
    }
    return list(by_day.values())


def _comparable(points: Sequence[Point]) -> list[Point]:
    """Return the points that have the same version of the measure as the last one."""
    return [point for point in points if point.measure_version == points[-1].measure_version]
