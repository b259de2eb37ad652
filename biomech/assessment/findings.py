"""Find what each of the five standard movements showed on each side of the face."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from biomech.assessment._norms import norms
from biomech.assessment.dynamics import Episode, Trace
from biomech.face_meter import Reading
from biomech.measures._hidden import without
from biomech.measures.movement import Covered, Exercise, Movement
from biomech.measures.rest import Rest
from biomech.measures.static import StaticMeasures
from biomech.measures.synkinesis import corner_travel_mm
from biomech.sides import Side, Sides, each_side

STANDARD_MOVEMENTS = (Exercise.BROW, Exercise.EYE, Exercise.SMILE, Exercise.SNARL, Exercise.PUCKER)
GAIN_NOISE = 0.06  # the relative noise of the ratio between the sides, for a finding stored without its own
CLEAR_OF_NOISE = 2.0  # standard deviations
RECOGNISED_MM = 2.5  # the stronger side must move this far for an unprompted movement to be recognised
_OPEN_MM = 1.5  # eyes that are shut read up to about 1 mm


@dataclass(frozen=True)
class Finding:
    """`Finding` holds what one movement showed. A value is None on a side where a cover hid it."""

    excursion_mm: Sides[float | None]
    noise_mm: Sides[float]
    full_mm: Sides[float]  # sides are compared as shares of this: the resting gap for an eye, and otherwise 1
    synkinesis_mm: Sides[float | None]
    peak_speed_mm_s: Sides[float | None]  # a photo has none
    onset_lag_s: float | None
    smoothness: Sides[float | None]
    gain_noise: float = GAIN_NOISE
    parting_mm: Sides[float] = Sides(0.0, 0.0)  # how far the lips parted on each side
    lip_rise_mm: Sides[float] = Sides(0.0, 0.0)  # how far the upper lip rose beside the nose

    def moved(self, side: Side) -> bool:
        """Return whether this side moved clearly more than its noise."""
        return (self.excursion_mm[side] or 0.0) > CLEAR_OF_NOISE * self.noise_mm[side]

    def ratio(self, affected: Side) -> tuple[float, float] | None:
        """Return the affected side's excursion over the healthy side's, and the standard deviation of that ratio.

        The result is None unless both sides were seen and the healthy side moved.
        """
        healthy = affected.other
        affected_mm, healthy_mm = self.excursion_mm[affected], self.excursion_mm[healthy]
        if affected_mm is None or healthy_mm is None or not self.moved(healthy):
            return None
        reference_mm = healthy_mm * self.full_mm[affected] / self.full_mm[healthy]
        ratio = affected_mm / reference_mm
        affected_noise = self.noise_mm[affected] / reference_mm
        healthy_noise = ratio * self.noise_mm[healthy] / healthy_mm
        return ratio, math.hypot(affected_noise, healthy_noise, self.gain_noise * ratio)


@dataclass(frozen=True)
class Assessment:
    """`Assessment` holds the measures of the face at rest, and the finding of each movement."""

    rest: StaticMeasures
    findings: Mapping[Exercise, Finding]  # a skipped movement has none

    @property
    def lagophthalmos_mm(self) -> Sides[float | None]:
        """Return the gap that remains between the lids on gentle closure.

        It is None if that movement was skipped, or the eye was covered.
        """
        closure = self.findings.get(Exercise.EYE)

        def gap_mm(side: Side) -> float | None:
            if closure is None or (closed_mm := closure.excursion_mm[side]) is None:
                return None
            return max(closure.full_mm[side] - closed_mm, 0.0)

        return each_side(gap_mm)

    @property
    def unclosed_eyes(self) -> tuple[Side, ...]:
        """Return the eyes that surely stay open on gentle closure, and so may dry out."""
        return tuple(side for side in Side if (self.lagophthalmos_mm[side] or 0.0) >= _OPEN_MM)

    @property
    def covered_eyes(self) -> tuple[Side, ...]:
        """Return the eyes that were covered at rest or in any movement."""

        def covered(side: Side) -> bool:
            values = (
                mm[side] for finding in self.findings.values() for mm in (finding.excursion_mm, finding.synkinesis_mm)
            )
            return None in (self.rest.sides[side].lid_gap_mm, *values)

        return tuple(filter(covered, Side))


def finding_in(readings: Sequence[Reading], exercise: Exercise, rest: Rest) -> Finding | None:
    """Measure a movement that is known to have been tried, by its largest episode, however small.

    Returns None if no frame was measured.
    """
    trace = Trace(readings, exercise)
    if episodes := trace.episodes():
        largest = max(episodes, key=lambda episode: max(episode.excursion_mm.both))
        return _finding(readings, exercise, largest, rest)
    measured = [reading for reading in readings if reading.raw]
    if not measured:
        return None
    # Too small to be timed. The frames near the peak would be noise or a blink, so the later half is taken as held.
    held = np.arange(len(measured) // 2, len(measured))
    trace = Trace(measured, exercise)
    excursion_mm = Sides(*np.median(trace.excursion_mm[held], axis=0).tolist())
    episode = Episode(range(len(measured)), held, excursion_mm, Sides(0.0, 0.0), None, Sides(None, None))
    return _finding(measured, exercise, episode, rest)


def findings_in(readings: Sequence[Reading], rest: Rest) -> dict[Exercise, Finding]:
    """Recognise which standard movements a recording holds, and measure the largest episode of each."""
    findings = {}
    for exercise in STANDARD_MOVEMENTS:
        episodes = [
            episode for episode in Trace(readings, exercise).episodes() if _named(_held(readings, episode)) is exercise
        ]
        if episodes:
            largest = max(episodes, key=lambda episode: sum(episode.excursion_mm.both))
            findings[exercise] = _finding(readings, exercise, largest, rest)
    return findings


def _held(readings: Sequence[Reading], episode: Episode) -> list[Movement]:
    """Return the unfiltered movements of the frames near an episode's peak."""
    return [raw for index in episode.held if (raw := readings[index].raw)]


def _named(held: Sequence[Movement]) -> Exercise | None:
    """Recognise which exercise the face was doing, going by its stronger side.

    Each movement is tested before those that it drags along.
    """
    mm = {
        exercise: np.median([movement.excursion_mm(exercise).both for movement in held], axis=0)
        for exercise in STANDARD_MOVEMENTS
    }
    smile = mm[Exercise.SMILE].max()
    snarl = mm[Exercise.SNARL].max()
    narrowing = mm[Exercise.PUCKER].sum()
    shut = (mm[Exercise.EYE] / np.maximum(held[0].rest_eye_mm.both, 1)).max()
    if shut > 0.7 and max(smile, narrowing) < 2.5 * RECOGNISED_MM:
        return Exercise.EYE
    if mm[Exercise.BROW].max() > max(RECOGNISED_MM, 0.6 * smile, 0.6 * mm[Exercise.PUCKER].max()):
        return Exercise.BROW
    if narrowing > max(RECOGNISED_MM, smile, np.median([movement.jaw_mm for movement in held])):
        return Exercise.PUCKER
    if snarl > max(RECOGNISED_MM, smile):
        return Exercise.SNARL
    lifted = (
        np.median([max(movement.upward_mm.both) for movement in held]) > 0
    )  # corners that go out and down are a frown
    return Exercise.SMILE if smile > RECOGNISED_MM and lifted else None


def _finding(readings: Sequence[Reading], exercise: Exercise, episode: Episode, rest: Rest) -> Finding:
    """Summarise one episode as a finding, leaving out what was covered."""
    held = _held(readings, episode)

    def unasked_mm(movement: Movement, side: Side) -> float:
        if exercise in (Exercise.EYE, Exercise.BROW):
            return corner_travel_mm(Movement(), movement, side)
        return max(movement.closure_mm[side], 0.0)

    covered = Covered.mostly([movement.covered for movement in held])
    hidden = covered.sides(exercise)
    unasked_hidden = () if exercise in (Exercise.EYE, Exercise.BROW) else covered.eyes
    # A blink is over too soon to move the median.
    synkinesis_mm = each_side(lambda side: float(np.median([unasked_mm(movement, side) for movement in held])))
    return Finding(
        excursion_mm=without(episode.excursion_mm, hidden),
        noise_mm=each_side(lambda side: max(rest.noise_mm[exercise][side], norms().filmed_still_mm[exercise])),
        full_mm=each_side(lambda side: max(held[0].rest_eye_mm[side], 1.0) if exercise is Exercise.EYE else 1.0),
        synkinesis_mm=without(synkinesis_mm, unasked_hidden),
        peak_speed_mm_s=without(episode.peak_speed_mm_s, hidden),
        onset_lag_s=None if hidden else episode.onset_lag_s,
        smoothness=without(episode.smoothness, hidden),
        gain_noise=norms().side_noise,
        parting_mm=_typical_gain([movement.parting_mm for movement in held]),
        lip_rise_mm=_typical_gain([movement.snarl_mm for movement in held]),
    )


def _typical_gain(frames_mm: Sequence[Sides[float]]) -> Sides[float]:
    """Take each side's median over the frames. A move the other way counts as none."""
    return each_side(lambda side: max(float(np.median([mm[side] for mm in frames_mm])), 0.0))


def _finding_in_photo(movement: Movement, exercise: Exercise, rest: Rest) -> Finding:
    """Build the finding of a movement that was measured between a photo of it and a photo of the resting face."""
    unknown = Sides(None, None)
    episode = Episode(range(1), np.arange(1), movement.excursion_mm(exercise), Sides(0.0, 0.0), None, unknown)
    noise_mm = norms().photographed_still_mm[exercise]
    finding = _finding([Reading(0.0, raw=movement)], exercise, episode, rest)
    return replace(finding, noise_mm=Sides(noise_mm, noise_mm), peak_speed_mm_s=unknown)
