"""What a patient may play now, and how hard: the daily limits, the rests and the adapting difficulty."""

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
    """The next game of the programme, or why there is none."""

    item: Item | None = None
    rest_s: float = 0.0  # still to pass before it
    refusal: str = ""


def next_turn(patient: Patient, prescription: Prescription, results: Sequence[Result], now: datetime) -> Turn:
    """A round that was left half way goes on where it stopped, on the same day."""
    if why_not := refusal(patient, prescription, results, now):
        return Turn(refusal=why_not)
    if not prescription.items:
        return Turn(refusal=_("Your therapist has not chosen your games yet."))
    dose, today = prescription.dose, _of_the_day(results, now)
    finished = Counter(each.item for each in today if each.status not in UNFINISHED)
    item = min(prescription.items, key=lambda each: finished[each.id])
    if finished[item.id] >= dose.rounds_per_day:
        return Turn(refusal=_("You have done all of today's practice. Let your face rest until tomorrow."))
    if finished[item.id] and len({finished[each.id] for each in prescription.items}) == 1:
        wait_s = 60 * dose.break_min - _since_s(
            [each for each in today if each.item and each.status not in UNFINISHED], now
        )
        if wait_s > 0:
            message = _("Your face is resting. You can practise again in {minutes} min.")
            return Turn(refusal=message.format(minutes=math.ceil(wait_s / 60)))
    return Turn(item, max(dose.rest_between_s - _since_s(today, now), 0.0))


def refusal(patient: Patient, prescription: Prescription, results: Sequence[Result], now: datetime) -> str:
    """Why no level may be played, in the programme or out of it. Empty if one may."""
    if not patient.may_exercise:
        return _("For now, rest is best for your face. Your therapist will say when it is time to exercise.")
    if seconds_left(prescription, results, now) < LEAST_PLAY_S:
        return _("You have done all of today's practice. Let your face rest until tomorrow.")
    return ""


def seconds_left(prescription: Prescription, results: Sequence[Result], now: datetime) -> float:
    """Of the day's playing time. With no programme there is no limit."""
    played_s = sum(each.played_s for each in _of_the_day(results, now))
    return 60 * prescription.dose.minutes_per_day - played_s if prescription.items else math.inf


def adapted(item: Item, results: Sequence[Result]) -> Parameters:
    """A weighted staircase (Kaernbach 1991): a miss undoes four successes, so it settles where four in five succeed.

    It moves between attempts, and only the level's difficulty: never the range, and never the ceiling.
    """
    parameters = item.parameters
    last = next((each for each in reversed(results) if each.item == item.id and each.success is not None), None)
    if item.bounds is None or last is None or last.success is None or last.started_at < item.tuned_at:
        return parameters
    name, step = parameters.difficulty
    value = last.parameters[name] + step * max((last.success - AIM) / (1 - AIM), -4.0)
    return parameters.parse({**item.values, name: min(max(round(value, 3), item.bounds[0]), item.bounds[1])})


def _of_the_day(results: Sequence[Result], now: datetime) -> list[Result]:
    """A video that was scored today is no exercise done today."""
    return [each for each in results if day_of(each.last_played_at) == day_of(now) and not each.replayed]


def _since_s(results: Sequence[Result], now: datetime) -> float:
    return min((abs((now - each.last_played_at).total_seconds()) for each in results), default=math.inf)
