"""Measure how a movement unfolds: its speed, which side starts first, and how smoothly each goes.

All of it is taken from unfiltered readings. The live filter lags a slow side more than a quick one, which would pass
for a late onset.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from biomech.measures.synkinesis import BLINK_S
from biomech.sides import Sides

SMOOTHING_S = 0.04  # forward and backward alike, so that it delays nothing
LEAST_MOVEMENT_MM = 1.5  # the stronger side must move this far for a movement to count
LEAST_SIDE_MM = 0.8  # a side must move this far to be timed
LEAST_DURATION_S = 0.25
LEAD_S = 0.6  # how long before its threshold a movement may have begun
ONSET = 0.3  # of a side's own peak, so that a weak side is not late for being weak
HELD = 0.75  # of the peak
SPECTRUM_HZ = 10.0
SPECTRUM_FLOOR = 0.05


@dataclass(frozen=True)
class Episode:
    """`Episode` describes one movement, from rest out to its peak and back."""

    frames: range
    held: Array  # the frames near its peak
    excursion_mm: Sides[float]  # the median while it was held
    peak_speed_mm_s: Sides[float]
    onset_lag_s: float | None  # positive when the left side starts later; None unless both moved, from rest
    smoothness: Sides[float | None]  # spectral arc length of the way out: about -1.5 is smooth, and lower is jerkier


class Trace:
    """`Trace` follows one exercise's smoothed excursion and speed through a recording. Unmeasured frames are NaN."""

    def __init__(self, readings: Sequence[Reading], exercise: Exercise) -> None:
        self.exercise = exercise
        self.times_s = np.array([reading.time_s for reading in readings])
        raw = np.array(
            [reading.raw.excursion_mm(exercise).both if reading.raw else (np.nan, np.nan) for reading in readings]
        )
        self.excursion_mm, self.speed_mm_s = np.full((2, len(readings), 2), np.nan)
        for run in _runs(np.isfinite(raw.reshape(-1, 2)[:, 0])):
            self.excursion_mm[run] = _smoothed(self.times_s[run], raw[run])
            if len(run) > 1:
                self.speed_mm_s[run] = np.gradient(self.excursion_mm[run], self.times_s[run], axis=0)

    def episodes(self) -> list[Episode]:
        """Find each movement that is large enough and lasts long enough, with the frames that lead up to it."""
        least_s = BLINK_S if self.exercise is Exercise.EYE else LEAST_DURATION_S
        found = []
        free_from = 0
        for run in _runs(self.excursion_mm.max(axis=1) > LEAST_MOVEMENT_MM):
            start = run.start
            while start > free_from and self.times_s[run.start] - self.times_s[start] < LEAD_S:
                if np.isnan(self.excursion_mm[start - 1, 0]):
                    break
                start -= 1
            free_from = run.stop
            if self.times_s[run[-1]] - self.times_s[run.start] >= least_s:
                found.append(self.episode(range(start, run.stop)))
        return found

    def episode(self, frames: range) -> Episode:
        """Describe the movement in these frames, all of which must have been measured."""
        times = self.times_s[frames]
        excursions = self.excursion_mm[frames]
        stronger = excursions[:, excursions.max(axis=0).argmax()]
        top = np.percentile(stronger, 90)
        held = np.flatnonzero(stronger >= min(HELD * top, top))
        peaks = np.median(excursions[held], axis=0)
        left_s, left = _way_out(times, excursions[:, 0], peaks[0])
        right_s, right = _way_out(times, excursions[:, 1], peaks[1])
        return Episode(
            frames=frames,
            held=held + frames.start,
            excursion_mm=Sides(*peaks.tolist()),
            peak_speed_mm_s=Sides(*np.nan_to_num(self.speed_mm_s[frames]).max(axis=0).tolist()),
            onset_lag_s=None if left_s is None or right_s is None else left_s - right_s,
            smoothness=Sides(left, right),
        )


def spectral_arc_length(times_s: Array, speeds: Array) -> float:
    """Measure smoothness as the negated arc length of the speed's spectrum (SPARC).

    It does not depend on a movement's size.
    """
    even = np.linspace(times_s[0], times_s[-1], len(times_s))
    size = 32 * len(even)
    spectrum = np.abs(np.fft.rfft(np.interp(even, times_s, speeds), size))
    spectrum = spectrum[np.fft.rfftfreq(size, even[1] - even[0]) <= SPECTRUM_HZ] / spectrum.max()
    spectrum = spectrum[: max(np.flatnonzero(spectrum >= SPECTRUM_FLOOR)[-1], 1) + 1]
    return -float(np.hypot(1 / (len(spectrum) - 1), np.diff(spectrum)).sum())


def _way_out(times_s: Array, excursions_mm: Array, peak_mm: float) -> tuple[float | None, float | None]:
    """Return one side's onset time and smoothness. Both are None if it hardly moved, or did not start from rest."""
    arrived = int(np.argmax(excursions_mm >= 0.95 * peak_mm))
    below = np.flatnonzero(excursions_mm[:arrived] < ONSET * peak_mm)
    if peak_mm < LEAST_SIDE_MM or not below.size:
        return None, None
    crossing = slice(below[-1], below[-1] + 2)
    onset_s = float(np.interp(ONSET * peak_mm, excursions_mm[crossing], times_s[crossing]))
    margin = max((arrived - below[-1]) // 2, 2)
    rise = slice(max(below[-1] - margin, 0), arrived + margin)
    return onset_s, spectral_arc_length(times_s[rise], np.abs(np.gradient(excursions_mm[rise], times_s[rise])))


def _runs(chosen: Array) -> list[range]:
    """Return the ranges over which a mask is true without a break."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen.astype(int), [0]])))
    return [range(start, stop) for start, stop in edges.reshape(-1, 2)]


def _smoothed(times_s: Array, values: Array) -> Array:
    """Smooth values (n, 2) with a Gaussian in time, which allows for unevenly spaced frames."""
    near = np.clip(np.arange(len(times_s))[:, None] + np.arange(-12, 13), 0, len(times_s) - 1)
    weights = np.exp(-(((times_s[near] - times_s[:, None]) / SMOOTHING_S) ** 2) / 2)
    weights[:, 1:] *= np.diff(near, axis=1) > 0  # near the ends, count a repeated frame only once
    return np.asarray(np.einsum("nk,nks->ns", weights, values[near]) / weights.sum(axis=1, keepdims=True))
