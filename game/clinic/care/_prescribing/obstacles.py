"""Find what stands in the way of a prescription, and what would remedy it.

Nothing here refuses a prescription: the therapist decides.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from assets.text import N_, _, ngettext
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from game.clinic.care.prescriptions import Dose, Item, Prescription
from game.clinic.care.programme import AIM
from game.clinic.patients import AffectedSide
from game.clinic.results import Result
from game.levels.rules._amounts import limits_of, percent
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import Routines

ANY_REACH = Reach(Sides(10.0, 10.0))  # stands for a patient who has not played the movement yet
QUICKEST_MOVE_S = 1.0  # into the band and back to rest; with less time to spare than this, a game is a race
UNHURRIED_MOVE_S = 2.0
NARROWEST_BAND_SDS = 4.0  # a face held in the middle of a narrower band is read outside it in one frame of twenty
DAY_MIN = 24 * 60

Changes = Mapping[str, object]


@dataclass(frozen=True)
class Obstacle:
    """Says why a prescription cannot be done. Each remedy is the label of a button, with the changes that it makes."""

    words: str
    remedies: Mapping[str, Changes] = field(default_factory=dict)
    grave: bool = True  # false if it can be done, but only in a hurry
    mark: str = N_("Cannot be done as it is set")  # stands at a grave one's game on the programme


@dataclass(frozen=True)
class Prospect:
    """Judges prescriptions for one patient, by their affected side, and each movement's latest range and noise."""

    routines: Routines
    reaches: Mapping[Exercise, Reach] = field(default_factory=dict)
    affected: AffectedSide | None = None

    @classmethod
    def after(cls, results: Sequence[Result], routines: Routines, affected: AffectedSide | None = None) -> "Prospect":
        """Make the prospect of a patient who has these results, oldest first. A home's are left out."""
        played_here = (result for result in results if not (result.replayed or result.at_home))
        return cls(routines, {result.exercise: result.reach for result in played_here}, affected)

    def least_s(self, kind: type[Level], parameters: Parameters) -> float:
        """Return the least playing time in which a game can be won. Raises InputError if it cannot be played."""
        return kind._least_s(parameters, self._reach(kind, parameters), self.routines)

    def of_game(self, kind: type[Level], parameters: Parameters) -> Obstacle | None:
        """Return the worst obstacle to winning a game, or None if there is none."""
        if (routine := dict(parameters).get("routine")) and routine not in self.routines:
            return Obstacle(_("The coach's exercise is not in these records. Choose another."))
        try:
            least_s = self.least_s(kind, parameters)
        except InputError as error:
            return Obstacle(str(error))
        if routine and self.affected and not set(self.affected.sides) & set(self.routines[routine].routine().sides):
            words = _("This exercise moves only the patient's healthy side. Choose one for the affected side.")
            return Obstacle(words, mark=N_("Trains only the healthy side"))
        found = [*_of_band(parameters, self._reach(kind, parameters)), *_of_time(parameters, least_s)]
        return next(iter(found), None)

    def blocks(self, item: Item) -> bool:
        """Say whether a prescribed game cannot be done as it is set."""
        return self.grave_obstacle(item) is not None

    def grave_obstacle(self, item: Item) -> Obstacle | None:
        """Return why a prescribed game cannot be done as it is set, or None if it can."""
        obstacle = self.of_game(item.kind, item.parameters)
        return obstacle if obstacle and obstacle.grave else None

    def of_dose(self, prescription: Prescription) -> Obstacle | None:
        """Return the obstacle to doing all of a day's rounds, or None if there is none."""
        dose = prescription.dose
        least_s = ample_s = 0.0
        for item in prescription.items:
            parameters = item.parameters
            with suppress(InputError):  # a game that cannot be played takes no time
                game_s = self.least_s(item.kind, parameters)
                least_s += min(game_s, parameters.time_s)
                ample_s += min(_ample_s(parameters, game_s), parameters.time_s)
        return next(_of_day(dose, least_s, ample_s), None)

    def _reach(self, kind: type[Level], parameters: Parameters) -> Reach:
        return self.reaches.get(kind.exercise_of(parameters), ANY_REACH)


def _counts(parameters: Parameters) -> dict[str, int]:
    """Return the numbers of repetitions that are in force: the common one, unless each side has its own."""
    own = {name: count for name in ("target_left", "target_right") if (count := dict(parameters).get(name))}
    return own if len(own) == 2 else {"target_score": parameters.target_score, **own}


def _ample_s(parameters: Parameters, least_s: float) -> float:
    """Return the time in which a patient wins who moves slowly, and misses one try in five."""
    return (least_s + parameters.rest_s + max(_counts(parameters).values()) * UNHURRIED_MOVE_S) / AIM


def _of_time(parameters: Parameters, least_s: float) -> Iterator[Obstacle]:
    """Yield the obstacle of a playing time that is too short for the repetitions, or barely long enough."""
    counts = _counts(parameters)
    count = max(counts.values())
    if least_s + count * QUICKEST_MOVE_S <= parameters.time_s:
        return
    ample_s = _ample_s(parameters, least_s)
    remedies: dict[str, Changes] = {}
    if (time_s := 10.0 * math.ceil(ample_s / 10)) <= limits_of(parameters.schema_of("time_s"))[1]:
        remedies[_("Allow {seconds:g} s").format(seconds=time_s)] = {"time_s": time_s}
    if fewer := math.floor(count * parameters.time_s / ample_s):
        label = ngettext("Only {count} time", "Only {count} times", fewer).format(count=fewer)
        remedies[label] = {name: min(asked, fewer) for name, asked in counts.items()}
    grave = least_s > parameters.time_s
    if grave:
        words = _("This cannot be done: it needs at least {least} s, and the playing time is {time_s:g} s.")
    else:
        words = _("This leaves little time to move: it needs at least {least} s, and the playing time is {time_s:g} s.")
    yield Obstacle(words.format(least=math.ceil(least_s), time_s=parameters.time_s), remedies, grave)


def _of_band(parameters: Parameters, reach: Reach) -> Iterator[Obstacle]:
    """Yield the obstacles of a band that lies beyond the comfortable range, or is narrower than the noise."""
    for side in reach.moving:
        own = f"threshold_{side}"
        name = own if dict(parameters).get(own) else "threshold"
        threshold = dict(parameters)[name]
        if threshold > 1:
            words = _("{threshold} asks for more than the comfortable range. Force promotes synkinesis.")
            yield Obstacle(words.format(threshold=parameters._cited(name)))
        band = reach.band(side, threshold, parameters.release, parameters.ceiling)
        needed = NARROWEST_BAND_SDS * reach.noise_mm[side] / reach.range_mm[side]
        if band.high - band.low < needed:
            words = _(
                "There is {band:.1f} mm between “Threshold” and “Ceiling”. "
                "With the noise of the last game, a hold needs {needed:.1f} mm."
            )
            ceiling = math.ceil(20 * (band.low + needed)) / 20
            raising = {_("Ceiling at {share}").format(share=percent(ceiling)): {"ceiling": ceiling}}
            range_mm = reach.range_mm[side]
            words = words.format(band=(band.high - band.low) * range_mm, needed=needed * range_mm)
            yield Obstacle(words, raising if ceiling <= 1 else {})


def _of_day(dose: Dose, least_s: float, ample_s: float) -> Iterator[Obstacle]:
    """Yield the obstacles to a day's rounds, given the least and the ample playing time of one."""
    rounds = dose.rounds_per_day

    def fewer(count: int) -> dict[str, Changes]:
        label = ngettext("{count} round a day", "{count} rounds a day", count).format(count=count)
        return {label: {"rounds_per_day": count}} if count else {}

    if rounds * least_s > 60 * dose.minutes_per_day:
        words = _("The day's games cannot all be done: they need at least {least} min, and have {minutes} min.")
        words = words.format(least=math.ceil(rounds * least_s / 60), minutes=dose.minutes_per_day)
        minutes = math.ceil(rounds * ample_s / 60)
        longer = {_("Allow {minutes} min").format(minutes=minutes): {"minutes_per_day": minutes}}
        allowed = minutes <= limits_of(dose.schema_of("minutes_per_day"))[1]
        yield Obstacle(words, {**(longer if allowed else {}), **fewer(int(60 * dose.minutes_per_day / ample_s))})
    if (rounds - 1) * dose.break_min >= DAY_MIN:
        words = _("{rounds} rounds with breaks of {minutes} min do not fit into a day.")
        yield Obstacle(words.format(rounds=rounds, minutes=dose.break_min), fewer(math.ceil(DAY_MIN / dose.break_min)))
