"""Judge the course of a patient's measures: what has really changed, and whether an eye stays open.

These rules do not look at today's date, so what they find holds until the record changes. The clinic and the home
have different cameras, so each place is judged by itself.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from enum import StrEnum
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from assets.text import N_, _
from biomech.measures.movement import Exercise
from biomech.sides import Side
from game._exercise_names import EXERCISE_NAMES
from game.clinic._remarks import unclosed_eye_remark
from game.clinic.calendar import day_of
from game.clinic.care._caseload.flags import Alert, Flag
from game.clinic.care._eye_closure import left_open
from game.clinic.care._home.wording import placed
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import REAL_CHANGE, Point, _comparable, assessed_mm, played_mm, synkinesis_mm, typical
from game.clinic.patients import SIDE_NAMES, AffectedSide
from game.clinic.results import Result

RECENT = 3  # how many days or attempts are judged together, since one alone may be a bad day
# One of five assessed movements leaves its band by chance too often. So one that does it alone must pass the band's
# edge by this factor.
ALONE = 1.3
_GIVEN_UP = timedelta(weeks=6)  # a movement was last played this long before the patient was last measured
_LONGEST_PAST = timedelta(weeks=26)
_MEDIAN_STEP = 0.954  # the median difference between two draws of a normal variable, in standard deviations
_LEAST_STEPS = 8  # fewer say too little of how much a patient varies


class Trend(StrEnum):
    """Says which way the affected side's movement is going, the worst first."""

    DECLINING = "declining"
    STEADY = "steady"
    IMPROVING = "improving"

    @property
    def label(self) -> str:
        """Return the trend's translated name."""
        return _(_TREND_NAMES[self])


_TREND_NAMES = {Trend.DECLINING: N_("Declining"), Trend.STEADY: N_("Steady"), Trend.IMPROVING: N_("Improving")}


class Trends(NamedTuple):
    """Holds the trend of each place, or None while it has nothing to compare."""

    in_clinic: Trend | None
    at_home: Trend | None

    @property
    def home_leads(self) -> bool:
        """Say whether the list shows the home's trend. It does if the clinic has none, or only the home declines."""
        if not self.in_clinic:
            return self.at_home is not None
        return self.at_home is Trend.DECLINING and self.in_clinic is not Trend.DECLINING


@dataclass(frozen=True)
class _Window:
    """Says how many points of a series make its present, each earlier level, and all of its past."""

    recent: int
    level: int
    past: int


_IN_GAMES = _Window(RECENT, level=6, past=24)  # two months at three days a week, so that a slow change shows
_IN_ASSESSMENTS = _Window(1, level=2, past=4)
_IN_SELF_ASSESSMENTS = _Window(2, level=2, past=4)  # nobody watched, so one alone may be a bad take


@dataclass(frozen=True)
class _Change:
    """Compares a series' present with one of its earlier levels."""

    then: Point
    now: Point

    @property
    def bands(self) -> float:
        """Return the change as a multiple of what noise could make. It is outside the band beyond 1 or -1."""
        return (self.now.value - self.then.value) / (REAL_CHANGE * self.then.noise)


_Movement = tuple[Exercise, Side]
_Series = dict[_Movement, list[Point]]


class Course:
    """Judges a patient's measures in both places."""

    def __init__(self, dossier: Dossier) -> None:
        self._dossier = dossier
        self._places = _Place(dossier, at_home=False), _Place(dossier, at_home=True)

    @property
    def trends(self) -> Trends:
        return Trends(*(place.trend for place in self._places))

    def alerts(self) -> list[Alert]:
        """List the warnings that nobody has noted."""
        found = [*open_eyes(self._dossier)]
        for place in self._places:
            found += [*place.declines(), *place.rising_synkinesis()]
        return [alert for alert in found if alert.key not in self._dossier.decisions]


class _Place:
    """Holds one place's series of the affected side, or of both sides if that is unknown, and judges them."""

    def __init__(self, dossier: Dossier, at_home: bool) -> None:
        self._at_home = at_home
        self._dossier = dossier
        self._window = _IN_SELF_ASSESSMENTS if at_home else _IN_ASSESSMENTS
        affected = dossier.patient.affected_side
        movements = [(exercise, side) for exercise in Exercise for side in (affected.sides if affected else Side)]
        lately = _present(dossier, at_home)
        self._assessed = {movement: assessed_mm(lately, *movement, at_home) for movement in movements}
        self._played = {movement: played_mm(lately, *movement, at_home) for movement in movements}
        self._synkinesis = {movement: synkinesis_mm(lately, *movement, at_home) for movement in movements}

    @property
    def trend(self) -> Trend | None:
        """Return the trend, whatever has been noted, or None while there is nothing to compare."""
        for trend, way in ((Trend.DECLINING, -1), (Trend.IMPROVING, 1)):
            if _assessed_changes(self._assessed, self._window, way) or _played_changes(self._played, way):
                return trend
        series = ((self._assessed, self._window), (self._played, _IN_GAMES))
        compared = any(_changes(points, window) for by_movement, window in series for points in by_movement.values())
        return Trend.STEADY if compared else None

    def declines(self) -> Iterator[Alert]:
        assessed = _assessed_changes(self._since_noted(Flag.DECLINE, self._assessed, self._window), self._window, -1)
        played = _played_changes(self._since_noted(Flag.DECLINE, self._played, _IN_GAMES), -1)
        for movement, change in (played | assessed).items():
            if movement not in assessed:
                reason = _("Movement in games went from {then:.1f} to {now:.1f} mm; check the settings, and assess.")
            elif self._at_home:
                reason = _("Unsupervised self-assessments went from {then:.1f} to {now:.1f} mm; assess in the clinic.")
            else:
                reason = _("Assessed movement went from {then:.1f} to {now:.1f} mm, which is more than noise.")
            yield self._alert(Flag.DECLINE, movement, change, _("Decline: {movement}, {side}"), reason)

    def rising_synkinesis(self) -> Iterator[Alert]:
        title = _("Synkinesis is rising: {movement}, {side}")
        reason = _("Unasked movement went from {then:.1f} to {now:.1f} mm, which is more than noise.")
        rises = _played_changes(self._since_noted(Flag.SYNKINESIS, self._synkinesis, _IN_GAMES), 1)
        for movement, change in rises.items():
            yield self._alert(Flag.SYNKINESIS, movement, change, title, reason)

    def _alert(self, flag: Flag, movement: _Movement, change: _Change, title: str, reason: str) -> Alert:
        """Word a change. Its key names the last day on which the movement was measured, which noting it covers."""
        exercise, side = movement
        last_day = max(point.day for point in (*self._assessed[movement], *self._played[movement]))
        title = title.format(movement=_(EXERCISE_NAMES[exercise]), side=_(SIDE_NAMES[AffectedSide(side)]).lower())
        return Alert(
            flag,
            f"{self._topic(flag, movement)}/{last_day}",
            placed(title, self._at_home),
            reason.format(then=change.then.value, now=change.now.value),
            self._at_home,
        )

    def _topic(self, flag: Flag, movement: _Movement) -> str:
        """Name what a warning is about, so that noting one place's warning leaves the other's."""
        return "/".join((flag, "home", *movement) if self._at_home else (flag, *movement))

    def _since_noted(self, flag: Flag, series: _Series, window: _Window) -> _Series:
        """Start each series at the level that a therapist last noted, so that only a further change is news."""
        kept = {}
        for movement, points in series.items():
            noted_on = last_noted(self._dossier, self._topic(flag, movement)) or date.min
            seen = sum(point.day <= noted_on for point in points)
            kept[movement] = points[max(seen - window.recent, 0) :]
        return kept


def open_eyes(dossier: Dossier) -> Iterator[Alert]:
    """Warn of an eye that did not close when its closure was last measured, noted or not."""
    for side in Side:
        for taken in left_open(dossier.assessments, side):
            title = placed(_("An eye does not close"), taken.at_home)
            reason = unclosed_eye_remark(taken.measured, side)
            yield Alert(Flag.EYE_NOT_CLOSING, f"lagophthalmos/{side}/{taken.id}", title, reason, taken.at_home)


def last_noted(dossier: Dossier, topic: str) -> date | None:
    """Return the latest day that a noted warning on this topic covers, or None.

    A key ends in its day. One that an earlier release stored ends in a week, and covers all of that week.
    """
    days = []
    for key in dossier.decisions:
        head, _slash, when = key.rpartition("/")
        if head == topic:
            week = re.fullmatch(r"(\d{4})-(\d\d)", when)
            days.append(date.fromisocalendar(int(week[1]), int(week[2]), 7) if week else date.fromisoformat(when))
    return max(days, default=None)


def _present(dossier: Dossier, at_home: bool) -> Dossier:
    """Return what is judged of one place.

    A home's measures grow old as the clinic goes on measuring. The clinic's never grow old by what a home sends.
    """
    own = dossier._in_place(at_home)
    dating = dossier if at_home else own
    moments = [result.started_at for result in dating.results if result.repetitions]
    moments += [assessment.taken_at for assessment in dating.assessments]
    if not moments:
        return own
    latest = max(moments)
    if at_home and own.assessments and latest - own.assessments[-1].taken_at > _GIVEN_UP:
        own = replace(own, assessments=())
    return replace(own, results=_present_games(own.results, latest))


def _present_games(results: Sequence[Result], latest: datetime) -> list[Result]:
    """List the attempts that are judged, oldest first: each movement's last days, unless it was given up long ago."""
    scored = [result for result in results if result.repetitions]
    days: dict[Exercise, set[date]] = defaultdict(set)
    kept = []
    for result in reversed(scored):
        age = latest - result.started_at
        if age > _LONGEST_PAST:
            break
        if result.exercise in days or age <= _GIVEN_UP:
            days[result.exercise].add(day_of(result.started_at))
            if len(days[result.exercise]) <= _IN_GAMES.recent + _IN_GAMES.past:
                kept.append(result)
    return kept[::-1]


def _played_changes(series: _Series, way: int) -> dict[_Movement, _Change]:
    """Return the movements whose last days of practice lie outside the band: above it if `way` is 1, below if -1."""
    return _outside(series, _IN_GAMES, way)


def _assessed_changes(series: _Series, window: _Window, way: int) -> dict[_Movement, _Change]:
    """Return the movements whose last assessment lies outside the band, unless one alone has only just left it.

    Self-assessments are judged besides the clinic's, and would double the false alarms. So in them, some movement must
    be well outside however many are outside.
    """
    outside = _outside(series, window, way)
    together = len(outside) > 1 and window is not _IN_SELF_ASSESSMENTS
    real = together or any(abs(change.bands) > ALONE for change in outside.values())
    return outside if real else {}


def _outside(series: _Series, window: _Window, way: int) -> dict[_Movement, _Change]:
    """Return the largest change in the direction `way` of each series in which that is more than noise."""
    outside = {}
    for movement, points in series.items():
        largest = max(_changes(points, window), key=lambda change: way * change.bands, default=None)
        if largest and way * largest.bands > 1:
            outside[movement] = largest
    return outside


def _changes(points: Sequence[Point], window: _Window) -> list[_Change]:
    """Compare a series' present with each of its earlier levels, so that a relapse after a recovery shows too.

    The band is the chart's, or wider if the patient varies more than that from one day to the next.
    """
    points = _comparable(points)[-window.past - window.recent :]
    if len(points) < 2 * window.recent:
        return []
    past = points[: -window.recent]
    now = typical(points[-window.recent :])
    steps = [abs(after.value - before.value) for before, after in pairwise(points)]
    own_noise = median(steps) / _MEDIAN_STEP if len(steps) >= _LEAST_STEPS else 0.0
    starts = sorted({0, *range(len(past) - window.level, 0, -window.level)})
    levels = (typical(past[start : start + window.level]) for start in starts)
    return [_Change(replace(level, noise=max(level.noise, own_noise)), now) for level in levels]
