"""Play one attempt at a level, in fixed steps of the source's clock, so that the frame rate cannot change a score."""

import math
import uuid
from collections.abc import Callable
from typing import Self

from assets.text import _
from biomech.assessment._norms import MEASURE_VERSION
from biomech.errors import InputError
from biomech.face_meter import Reading, Trouble
from biomech.measures.movement import Covered, Movement
from biomech.measures.synkinesis import Synkinesis
from biomech.sides import Side, Sides, each_side
from engine.sources.source import Cue, Source
from game.clinic.calendar import now
from game.clinic.results import Change, Repetition, Result, Status
from game.levels import level_named
from game.levels.rules.hold import Phase
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import BUILT_IN, Routines
from game.play.peaks import Peaks, highest

STEPS_PER_S = 120
LONGEST_GAP_S = 0.6  # a camera that is silent for longer has stalled, and play waits for it

Listener = Callable[[Result], object]


class Attempt:
    """Feeds readings to a level, keeps the playing time, and collects the result."""

    def __init__(self, level: Level, source: Source, on_change: Listener | None = None) -> None:
        """Start an attempt. `on_change` gets the result after each repetition or change, and at the end."""
        self.level = level
        self.status = Status.PLAYING
        self.trouble: Trouble | None = None  # why the clock stands still
        self.paused = False
        self.item: str | None = None  # the id of the prescription's item that is being played
        self.limit_s = math.inf  # the playing time at which the day's allowance ends
        self.pupil_distance_mm: float | None = None  # the scale of the player's face
        self._measure_version = MEASURE_VERSION
        self._changes: list[Change] = []
        self._earlier_misses = 0
        self._source = source
        self._on_change = on_change
        self._id = uuid.uuid4().hex
        self._started_at = now()
        self._steps = self._frames = self._tracked_frames = 0
        self._last_s: float | None = None
        self._peak_mm: Sides[float] | None = None
        self._repetitions: list[Repetition] = []
        self._lane_peaks: dict[Side | None, Peaks] = {}
        self._unreleased: dict[Side | None, int] = {}  # by lane, the repetition whose peak can still grow

    @classmethod
    def resume(
        cls,
        saved: Result,
        reach: Reach,
        source: Source,
        on_change: Listener | None = None,
        routines: Routines = BUILT_IN,
    ) -> Self:
        """Go on from a saved attempt, with its own ranges and today's noise."""
        kind = level_named(saved.level)
        reach = Reach(saved.reach.range_mm, reach.noise_mm)
        level = kind(kind.parameter_model.parse(saved.parameters), reach, saved.seed, routines)
        attempt = cls(level, source, on_change)
        attempt._id = saved.id
        attempt._started_at = saved.started_at
        attempt._measure_version = saved.measure_version  # it is charted on the day that it began
        attempt._steps = round(saved.played_s * STEPS_PER_S)
        attempt._frames = saved.frames
        attempt._tracked_frames = saved.tracked_frames
        attempt._peak_mm = saved.peak_mm
        attempt._repetitions = list(saved.repetitions)
        attempt.item = saved.item
        attempt._changes = list(saved.changes)
        attempt._earlier_misses = saved.misses or 0
        for lane in attempt.level.lanes:
            lane.score = sum(lane.side in (None, repetition.side) for repetition in saved.repetitions)
        return attempt

    @property
    def over(self) -> bool:
        return self.status is not Status.PLAYING

    @property
    def remaining_s(self) -> float:
        """Return the playing time that is left before the level's limit or the day's, whichever comes first."""
        return max(min(self.level.parameters.time_s, self.limit_s) - self._steps / STEPS_PER_S, 0.0)

    def cue(self) -> Cue | None:
        """Return the movement that the level asks for now, in millimetres, or None for rest."""
        targets = self.level.targets()
        range_mm = self.level.reach.range_mm
        if self.over or self.paused or targets == Sides(None, None):
            return None
        aims = each_side(lambda side: band.aim * range_mm[side] if (band := targets[side]) else 0.0)
        return Cue(self.level.exercise, aims)

    def feed(self, reading: Reading) -> None:
        """Play up to the time of this reading. The clock stands still while the face is lost or play is paused."""
        if self.over:
            return
        last_s, self._last_s = self._last_s, None
        hidden = reading.movement and self.level._hidden_by(reading.movement.covered)
        self.trouble = Trouble.EYE_COVERED if hidden else reading.trouble
        self._frames += not self.paused
        if reading.movement is None or hidden or self.paused:
            self._interrupt()
            return
        self._tracked_frames += 1
        self._last_s = reading.time_s
        if last_s is None or (self._source.live and reading.time_s - last_s > LONGEST_GAP_S):
            self._interrupt()
            return
        self._note_peaks(reading, reading.movement.excursion_mm(self.level.exercise))
        for _step in range(_step_at(last_s), _step_at(reading.time_s)):
            if not self.over:
                self._step(reading, reading.movement)

    def change(self, parameters: Parameters) -> None:
        """Go on with other parameters, and log the difference.

        The points stay, but `level` becomes a new object. Parameters for another movement raise InputError.
        """
        before = self.level.parameters.model_dump(mode="json")
        after = parameters.model_dump(mode="json")
        if self.over or before == after:
            return
        if self.level.exercise_of(parameters) is not self.level.exercise:
            raise InputError(_("Another movement needs a new game. Finish this one first."))
        time_s = round(self._steps / STEPS_PER_S, 3)
        self._changes += [Change(time_s, name, before[name], new) for name, new in after.items() if new != before[name]]
        earlier = self.level
        self.level = type(earlier)(parameters, earlier.reach, earlier.seed, earlier.routines)
        for lane, old in zip(self.level.lanes, earlier.lanes, strict=True):
            lane.score = old.score
            lane.misses = old.misses
            lane.hold.rest_left_s = old.hold.rest_left_s
        self._announce()

    def finish(self, status: Status) -> None:
        """End the attempt with this status, unless it is already over."""
        if not self.over:
            self.status = status
            self._announce()

    def result(self) -> Result:
        """Return the attempt as it stands, in the form that is stored."""
        level = self.level
        by_side = {lane.side: lane.score for lane in level.lanes}
        return Result(
            id=self._id,
            level=level.name,
            source=self._source.kind,
            simulated=self._source.simulated,
            started_at=self._started_at,
            status=self.status,
            parameters=level.parameters.model_dump(mode="json"),
            seed=level.seed,
            reach=level.reach,
            played_s=self._steps / STEPS_PER_S,
            frames=self._frames,
            tracked_frames=self._tracked_frames,
            side_scores=None if None in by_side else each_side(by_side.__getitem__),
            peak_mm=self._peak_mm,
            repetitions=tuple(self._repetitions),
            item=self.item,
            misses=self._earlier_misses + sum(lane.misses for lane in level.lanes),
            changes=tuple(self._changes),
            ended_at=now(),
            measure_version=self._measure_version,
            pupil_distance_mm=self.pupil_distance_mm,
        )

    def _step(self, reading: Reading, movement: Movement) -> None:
        """Advance the level by one fixed step, record its points, and finish if it is won or the time is up."""
        self._steps += 1
        scored = self.level.step(movement, 1 / STEPS_PER_S, reading.synkinesis, reading.muscles)
        for lane in scored:
            self._unreleased[lane.side] = len(self._repetitions)
            side = self.level.trained_side(lane)
            peaks = self._lane_peaks[lane.side]
            self._repetitions.append(peaks.repetition(side, self._steps / STEPS_PER_S))
        if self.level.won:
            self.finish(Status.WON)
        elif self.remaining_s <= 0:
            self.finish(Status.TIMED_OUT)
        elif scored:
            self._announce()

    def _note_peaks(self, reading: Reading, excursion_mm: Sides[float]) -> None:
        """Raise the peaks of the attempt and of each lane. A scored repetition's peak can grow until its release."""
        self._peak_mm = highest(self._peak_mm or excursion_mm, excursion_mm)
        synkinesis = reading.synkinesis or Synkinesis()
        exercise = self.level.exercise
        covered = reading.movement.covered if reading.movement else Covered()
        seen = Peaks(excursion_mm, synkinesis.during(exercise), Sides(reading.muscles, reading.muscles), covered)
        for lane in self.level.lanes:
            if lane.side in self._unreleased and lane.hold.phase is not Phase.RELEASING:
                del self._unreleased[lane.side], self._lane_peaks[lane.side]
            if lane.hold.phase is Phase.READY and self.level.relaxed(lane):  # a new repetition starts from here
                self._lane_peaks.pop(lane.side, None)
            before = self._lane_peaks.get(lane.side, seen)
            peaks = self._lane_peaks[lane.side] = before.raised_to(seen)
            if peaks != before and (index := self._unreleased.get(lane.side)) is not None:
                scored = self._repetitions[index]
                self._repetitions[index] = peaks.repetition(scored.side, scored.time_s)

    def _interrupt(self) -> None:
        """Abandon every hold that is under way."""
        for lane in self.level.lanes:
            lane.hold.interrupt()

    def _announce(self) -> None:
        if self._on_change:
            self._on_change(self.result())


def _step_at(time_s: float) -> int:
    """Return the number of the fixed step that a time falls in, allowing for rounding."""
    return math.floor(time_s * STEPS_PER_S + 1e-6)
