"""A patient's measures from day to day, each with the change that noise alone could make."""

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
from game.clinic.care.dossier import Dossier
from game.clinic.patients import SIDE_NAMES, AffectedSide
from game.clinic.results import Repetition, Result

VISIT_NOISE_MM = norms().restless_mm  # no mean of one visit's frames is free of it
REAL_CHANGE = 1.96 * math.sqrt(2)  # standard deviations; the difference of two visits passes it one time in twenty
MOST_WEEKS = 26


class Measure(Enum):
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
    day: date
    value: float
    noise: float = 0.0  # its standard deviation
    measure_version: int = MEASURE_VERSION  # points of two versions cannot be compared

    @property
    def band(self) -> tuple[float, float]:
        """A later value within it may be no change at all."""
        return self.value - REAL_CHANGE * self.noise, self.value + REAL_CHANGE * self.noise


@dataclass(frozen=True)
class Line:
    name: str
    points: Sequence[Point]
    second: bool = False  # drawn in the second style, as the right side always is

    @property
    def stretches(self) -> list[list[Point]]:
        """The points, parted wherever the measure's version changes. Each stretch has a band of its own."""
        return [list(points) for _version, points in groupby(self.points, lambda point: point.measure_version)]


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    lines: Sequence[Line]
    note: str = ""
    bars: bool = False  # of the first line

    @property
    def empty(self) -> bool:
        return not any(line.points for line in self.lines)


def chart_of(dossier: Dossier, measure: Measure, exercise: Exercise) -> Chart:
    title, affected = _(measure.value), dossier.patient.affected_side
    if measure is Measure.ADHERENCE:
        return Chart(title, _("a week"), _adherence(dossier), _("The seven days up to each date."), bars=True)
    if measure is Measure.SCORE:
        scores = _daily(Point(day_of(each.started_at), each.score) for each in _attempts(dossier, exercise))
        line = Line(_("Scored"), [Point(day, sum(each.value for each in some)) for day, some in scores.items()])
        return Chart(title, _("a day"), [line], bars=True)
    note = _("Shaded: how far the first value can vary with no real change.")
    if measure is Measure.SYMMETRY:
        assessed, played = (_symmetry(each, dossier, exercise) for each in (assessed_mm, played_mm))
        unit = _("%, affected over healthy") if affected and len(affected.sides) == 1 else _("%, weaker over stronger")
        return Chart(title, unit, [Line(_("Assessed"), assessed), Line(_("In games"), played, True)], note)
    points, unit = {
        Measure.ASSESSED: (assessed_mm, "mm"),
        Measure.PLAYED: (played_mm, "mm"),
        Measure.SYNKINESIS: (synkinesis_mm, "mm"),
        Measure.STRAIN: (_shortening, _("% shorter, estimated")),
        Measure.ACTIVATION: (_activation, _("%, estimated")),
    }[measure]
    if measure is Measure.PLAYED:
        note = _("{note} Games ask for less than the full movement.").format(note=note)
    names = {side: _(SIDE_NAMES[AffectedSide(side)]) for side in Side}
    return Chart(
        title, unit, [Line(names[side], points(dossier, exercise, side), side is Side.RIGHT) for side in Side], note
    )


def assessed_mm(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    return _medians(
        _mm(dossier, assessment, value_mm, found.noise_mm[side])
        for assessment in dossier.assessments
        if (found := assessment.measured.findings.get(exercise)) and (value_mm := found.excursion_mm[side]) is not None
    )


def played_mm(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    return _medians(
        _mm(dossier, result, each.peak_mm[side], result.reach.noise_mm[side])
        for result, each in _repetitions(dossier, exercise, side)
    )


def synkinesis_mm(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    """In games. An assessment asks for a fuller movement, so its synkinesis cannot be set beside theirs."""
    return _medians(
        _mm(dossier, result, each.synkinesis_mm[side], 0.0)
        for result, each in _repetitions(dossier, exercise, side)
        if each.synkinesis_mm
    )


def latest_activations(dossier: Dossier, exercise: Exercise) -> Array | None:
    """(groups, 2): the median of the last day's repetitions."""
    columns = []
    for side in Side:
        known = [
            (day_of(result.started_at), each.activations)
            for result, each in _repetitions(dossier, exercise, side)
            if each.activations and len(each.activations) == len(GROUP_NAMES)
        ]
        if not known:
            return None
        columns.append([median(each[name][side] for day, each in known if day == known[-1][0]) for name in GROUP_NAMES])
    return np.transpose(columns)


def practice_days(results: Iterable[Result]) -> list[date]:
    return sorted({day_of(each.started_at) for each in results if (each.score or each.misses) and not each.replayed})


def visit_noise_mm(value_mm: float, resting_noise_mm: float) -> float:
    """The standard deviation of one visit's measure: what a resting face reads, and how repeated takes differ."""
    return math.hypot(max(resting_noise_mm, VISIT_NOISE_MM), norms().take_noise * value_mm)


def typical(points: Sequence[Point]) -> Point:
    """Their median, on the day of the last."""
    return Point(
        points[-1].day,
        median(each.value for each in points),
        fmean(each.noise for each in points),
        points[-1].measure_version,
    )


def _shortening(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    return _of_muscle(
        dossier,
        exercise,
        side,
        lambda each: -strain[side] if (strain := (each.strains or {}).get(PRIME_MOVERS[exercise])) else None,
    )


def _activation(dossier: Dossier, exercise: Exercise, side: Side) -> list[Point]:
    return _of_muscle(
        dossier,
        exercise,
        side,
        lambda each: share[side] if (share := (each.activations or {}).get(LEADING[exercise])) else None,
    )


def _of_muscle(
    dossier: Dossier, exercise: Exercise, side: Side, share_in: Callable[[Repetition], float | None]
) -> list[Point]:
    """In per cent. Its noise is the movement's, at the patient's own share for each millimetre."""
    rows = [
        (_mm(dossier, result, each.peak_mm[side], 0.0), 100 * share)
        for result, each in _repetitions(dossier, exercise, side)
        if (share := share_in(each)) is not None
    ]
    per_mm = sum(abs(share) for _moved, share in rows) / max(
        sum(abs(moved.value) for moved, _share in rows), VISIT_NOISE_MM
    )
    return _medians(replace(moved, value=share, noise=per_mm * moved.noise) for moved, share in rows)


def _symmetry(
    mm: Callable[[Dossier, Exercise, Side], list[Point]], dossier: Dossier, exercise: Exercise
) -> list[Point]:
    sides = {side: {each.day: each for each in mm(dossier, exercise, side)} for side in Side}
    affected, points = dossier.patient.affected_side, []
    for day in sorted(sides[Side.LEFT].keys() & sides[Side.RIGHT].keys()):
        side = min(affected.sides if affected else Side, key=lambda side: sides[side][day].value)
        own, other = sides[side][day], sides[side.other][day]
        if other.band[0] > 0:  # a ratio to a side that hardly moved is noise
            ratio = own.value / other.value
            points.append(
                replace(own, value=100 * ratio, noise=100 * math.hypot(own.noise, ratio * other.noise) / other.value)
            )
    return points


def _adherence(dossier: Dossier) -> list[Line]:
    """In whole weeks, since a part of one would look like missed practice."""
    days, versions = practice_days(dossier.results), [(day_of(at), each) for at, each in dossier.prescriptions]
    first = min([*days[:1], *(day for day, each in versions if each.items)], default=None)
    done, asked = list[Point](), list[Point]()
    for weeks in reversed(range(min(max(((today() - first).days + 1) // 7, 1), MOST_WEEKS) if first else 0)):
        end = today() - timedelta(weeks=weeks)
        done.append(Point(end, sum(0 <= (end - day).days < 7 for day in days)))
        if (held := [each for day, each in versions if day <= end]) and held[-1].items:
            asked.append(Point(end, held[-1].dose.days_per_week))
    return [Line(_("Practised"), done), Line(_("Prescribed"), asked, True)]


def _attempts(dossier: Dossier, exercise: Exercise) -> list[Result]:
    return [each for each in dossier.results if each.exercise is exercise]


def _repetitions(dossier: Dossier, exercise: Exercise, side: Side) -> list[tuple[Result, Repetition]]:
    """Those in which the side was asked to move."""
    return [
        (result, each)
        for result in _attempts(dossier, exercise)
        for each in result.repetitions
        if each.side in (side, None)
    ]


def _mm(dossier: Dossier, source: Result | GradedAssessment, value_mm: float, noise_mm: float) -> Point:
    """Bring a value to the patient's present scale, so that entering a measured pupil distance makes no step."""
    if isinstance(source, Result):
        at, scale_mm = source.started_at, source.pupil_distance_mm
    else:
        at, scale_mm = source.taken_at, source.measured.rest.pupil_distance_mm
    if source.measure_version == MEASURE_VERSION and scale_mm and dossier.pupil_distance_mm:
        value_mm *= dossier.pupil_distance_mm / scale_mm
    return Point(day_of(at), value_mm, visit_noise_mm(value_mm, noise_mm), source.measure_version)


def _daily(points: Iterable[Point]) -> dict[date, list[Point]]:
    days = defaultdict(list)
    for point in points:
        days[point.day].append(point)
    return dict(sorted(days.items()))


def _medians(points: Iterable[Point]) -> list[Point]:
    """One point a day. A day with two versions of the measure keeps the later one."""
    return [
        typical(_comparable(sorted(some, key=lambda point: point.measure_version))) for some in _daily(points).values()
    ]


def _comparable(points: Sequence[Point]) -> list[Point]:
    """The points that were measured as the last one was."""
    return [point for point in points if point.measure_version == points[-1].measure_version]
