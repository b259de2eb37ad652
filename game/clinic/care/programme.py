"""Decide what a patient may play now, and how hard, from the daily limits, the rests and their results."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from assets.text import _, ngettext
from game.clinic.calendar import day_of
from game.clinic.care._concerns import Concern, resting_after_pain
from game.clinic.care._guided_steps import GuidedStep, Outcome, StepResult
from game.clinic.care.prescriptions import Item, Prescription
from game.clinic.patients import Patient
from game.clinic.results import Result, Status
from game.levels.rules.parameters import Parameters

AIM = 0.8  # the share of tries that should succeed
LEAST_PLAY_S = 10.0  # no game is begun with less of the day's time left
UNFINISHED = (Status.PLAYING, Status.SAVED)
_SITTING_GAP = timedelta(minutes=30)  # turns that end closer together than this are of one sitting


@dataclass(frozen=True)
class Turn:
    """Names the next game or guided step of the programme, or says why there is none."""

    item: Item | None = None
    rest_s: float = 0.0  # the rest that is still due before the game
    refusal: str = ""
    step: GuidedStep | None = None


@dataclass(frozen=True)
class _Taken:
    """Records that a game or a guided step had its turn in one of today's rounds."""

    id: str
    at: datetime
    practised: bool  # false if it was skipped, or sat through, with nothing done


def next_turn(
    patient: Patient,
    prescription: Prescription,
    results: Sequence[Result],
    now: datetime,
    steps: Sequence[StepResult] = (),
    concerns: Sequence[Concern] = (),
) -> Turn:
    """Choose what comes next in the programme. A round that was left half way resumes there on the same day.

    What is skipped or never tried gives up its turn, so that the round goes on, but uses none of the day's rounds.
    """
    why_not = refusal(patient, prescription, results, now, concerns)
    if resting_after_pain(concerns, now) or (why_not and not prescription.steps):
        return Turn(refusal=why_not)
    if prescription.empty:
        return Turn(refusal=_("Your therapist has not chosen your games yet."))
    if not (due := _rest_of_round(patient, prescription, results, now, steps)):
        return Turn(refusal=_("You have done all of today's practice. Let your face rest until tomorrow."))
    dose = prescription.dose
    taken = _taken_today(results, steps, now)
    turns = Counter(turn.id for turn in taken)
    entry = due[0]
    begun = max([turns[step.id] for step in prescription.steps] + [turns[item.id] for item in prescription.items])
    if begun and turns[entry.id] == begun:  # a new round would begin
        wait_s = 60 * dose.break_min - _since_s((turn.at for turn in taken if turn.practised), now)
        if wait_s > 0:
            minutes = math.ceil(wait_s / 60)
            message = ngettext(
                "Your face is resting. You can practise again in {minutes} minute.",
                "Your face is resting. You can practise again in {minutes} minutes.",
                minutes,
            )
            return Turn(refusal=message.format(minutes=minutes))
    if isinstance(entry, GuidedStep):
        return Turn(step=entry)
    rested_s = _since_s((result.last_played_at for result in results if not result.replayed), now)
    return Turn(entry, max(dose.rest_between_s - rested_s, 0.0))


def refusal(
    patient: Patient,
    prescription: Prescription,
    results: Sequence[Result],
    now: datetime,
    concerns: Sequence[Concern] = (),
) -> str:
    """Say why no level may be played now, in the programme or out of it. Return an empty text if one may."""
    if resting_after_pain(concerns, now):
        return _("After pain, rest is best for today. Keep up any eye care that you were given.")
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
    The clinic and a home each follow their own attempts.
    """
    parameters = item.parameters
    played_here = (result for result in reversed(results) if not result.at_home)
    scored = (result for result in played_here if result.item == item.id and result.success is not None)
    last = next(scored, None)
    if item.bounds is None or last is None or last.success is None or last.started_at < item.tuned_at:
        return parameters
    name, step = parameters.difficulty
    steps = max((last.success - AIM) / (1 - AIM), -4.0)
    value = last.parameters[name] + step * steps
    lowest, highest = item.bounds
    bounded = min(max(round(value, 3), lowest), highest)
    return parameters.parse({**item.values, name: bounded})


def _rest_of_round(
    patient: Patient, prescription: Prescription, results: Sequence[Result], now: datetime, steps: Sequence[StepResult]
) -> list[GuidedStep | Item]:
    """List, in order, the guided steps and the games that are left of the present round, or else those of the next."""
    games = () if refusal(patient, prescription, results, now) else prescription.items
    taken = _taken_today(results, steps, now)
    turns = Counter(turn.id for turn in taken)
    practised = Counter(turn.id for turn in taken if turn.practised)
    entries: list[GuidedStep | Item] = [*prescription.steps, *games]
    due = [entry for entry in entries if practised[entry.id] < prescription.dose.rounds_per_day]
    fewest_turns = min((turns[entry.id] for entry in due), default=0)
    return [entry for entry in due if turns[entry.id] == fewest_turns]


def _taken_today(results: Sequence[Result], steps: Sequence[StepResult], now: datetime) -> list[_Taken]:
    """List the turns that were finished or skipped on the day of `now`.

    A sitting belongs wholly to the day on which it began, so a round goes on across midnight.
    """
    turns = [
        _Taken(result.item, result.last_played_at, result.tried)
        for result in results
        if result.item and result.status not in UNFINISHED and not result.replayed
    ]
    turns += [_Taken(step.kind.value, step.ended_at, step.done) for step in steps if step.outcome is not Outcome.LEFT]
    days = _days_of_sittings([now, *(turn.at for turn in turns)])
    return [turn for turn in turns if days[turn.at] == days[now]]


def _days_of_sittings(moments: Iterable[datetime]) -> dict[datetime, date]:
    """Return, for each moment, the day on which its sitting began."""
    days: dict[datetime, date] = {}
    previous = None
    for moment in sorted(moments):
        days[moment] = days[previous] if previous and moment - previous < _SITTING_GAP else day_of(moment)
        previous = moment
    return days


def _of_the_day(results: Sequence[Result], now: datetime) -> list[Result]:
    """Return the attempts played on the day of `now`. A replayed video or recording does not count as exercise."""
    return [result for result in results if day_of(result.last_played_at) == day_of(now) and not result.replayed]


def _since_s(moments: Iterable[datetime], now: datetime) -> float:
    """Return the seconds between `now` and the nearest of the moments, or infinity if there are none."""
    return min((abs((now - moment).total_seconds()) for moment in moments), default=math.inf)
