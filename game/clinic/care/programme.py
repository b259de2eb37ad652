"""Decide what a patient may play now, and how hard, from the daily limits, the rests and their results."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from assets.text import _
from game.clinic.calendar import day_of
from game.clinic.care.prescriptions import Item, Prescription
from game.clinic.patients import Patient
from game.clinic.results import Result, Status
from game.levels.rules.parameters import Parameters

AIM = 0.8  # the share of tries that should succeed
LEAST_PLAY_S = 10.0  # no game is begun with less of the day's time left
UNFINISHED = (Status.PLAYING, Status.SAVED)


@dataclass(frozen=True)
class Turn:
    """Names the next game of the programme, or says why there is none."""

    item: Item | None = None
    rest_s: float = 0.0  # the rest that is still due before the game
    refusal: str = ""


def next_turn(patient: Patient, prescription: Prescription, results: Sequence[Result], now: datetime) -> Turn:
    """Choose the next game of the programme. A round that was left half way resumes there on the same day."""
    if why_not := refusal(patient, prescription, results, now):
        return Turn(refusal=why_not)
    if not prescription.items:
        return Turn(refusal=_("Your therapist has not chosen your games yet."))
    dose = prescription.dose
    today = _of_the_day(results, now)
    finished = Counter(result.item for result in today if result.status not in UNFINISHED)
    item = min(prescription.items, key=lambda prescribed: finished[prescribed.id])
    if finished[item.id] >= dose.rounds_per_day:
        return Turn(refusal=_("You have done all of today's practice. Let your face rest until tomorrow."))
    between_rounds = finished[item.id] and len({finished[prescribed.id] for prescribed in prescription.items}) == 1
    if between_rounds:
        programme_results = [result for result in today if result.item and result.status not in UNFINISHED]
        wait_s = 60 * dose.break_min - _since_s(programme_results, now)
        if wait_s > 0:
            message = _("Your face is resting. You can practise again in {minutes} min.")
            return Turn(refusal=message.format(minutes=math.ceil(wait_s / 60)))
    return Turn(item, max(dose.rest_between_s - _since_s(today, now), 0.0))


def refusal(patient: Patient, prescription: Prescription, results: Sequence[Result], now: datetime) -> str:
    """Say why no level may be played now, in the programme or out of it. Return an empty text if one may."""
    if not patient.may_exercise:
        return _("For now, rest is best for your face. Your therapist will say when it is time to exercise.")
    if seconds_left(prescription, results, now) < LEAST_PLAY_S:
        return _("You have done all of today's practice. Let your face rest until tomorrow.")
    return ""


def seconds_left(prescription: Prescription, results: Sequence[Result], now: datetime) -> float:
    """Return how much of the day's playing time is left. With no programme it is infinite."""
    played_s = sum(result.played_s for result in _of_the_day(results, now))
    return 60 * prescription.dose.minutes_per_day - played_s if prescription.items else math.inf


def adapted(item: Item, results: Sequence[Result]) -> Parameters:
    """Return the item's parameters, with the difficulty adapted to the success of the last attempt.

    This is a weighted staircase (Kaernbach 1991): a miss undoes four successes, so it settles where four in five
    succeed. It moves between attempts, and changes only the level's difficulty: never the range or the ceiling.
    """
    parameters = item.parameters
    scored = (result for result in reversed(results) if result.item == item.id and result.success is not None)
    last = next(scored, None)
    if item.bounds is None or last is None or last.success is None or last.started_at < item.tuned_at:
        return parameters
    name, step = parameters.difficulty
    steps = max((last.success - AIM) / (1 - AIM), -4.0)
    value = last.parameters[name] + step * steps
    lowest, highest = item.bounds
    bounded = min(max(round(value, 3), lowest), highest)
    return parameters.parse({**item.values, name: bounded})


def _of_the_day(results: Sequence[Result], now: datetime) -> list[Result]:
    """Return the attempts played on the day of `now`. A replayed video or recording does not count as exercise."""
    return [result for result in results if day_of(result.last_played_at) == day_of(now) and not result.replayed]


def _since_s(results: Sequence[Result], now: datetime) -> float:
    """Return the seconds between `now` and the nearest of the attempts, or infinity if there are none."""
    return min((abs((now - result.last_played_at).total_seconds()) for result in results), default=math.inf)
