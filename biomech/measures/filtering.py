"""Smooth points with the 1€ filter (Casiez, Roussel and Vogel 2012), which is steady at rest and quick in motion."""

import math

import numpy as np

from biomech.arrays import Array

DEFAULT_CUTOFF_HZ = 1.5
_CUTOFF_LIMITS_HZ = (0.05, 1000)  # the range that a user may set
SPEED_CUTOFF_HZ = 2.0
HZ_PER_UNIT_SPEED = 0.15  # a corner at 40 mm/s, a slow smile, opens the filter to 7.5 Hz: 20 ms of lag


class OneEuroFilter:
    """`OneEuroFilter` smooths points (..., 3) over time. The faster a point moves, the less it is smoothed."""

    def __init__(self, cutoff_hz: float = DEFAULT_CUTOFF_HZ) -> None:
        if not cutoff_hz > 0:
            raise ValueError(f"cutoff_hz must be above 0, got {cutoff_hz}")
        self._cutoff_hz = cutoff_hz
        self._last: tuple[float, Array, Array] | None = None

    def reset(self) -> None:
        """Forget the past, so that the next points pass through unchanged."""
        self._last = None

    def __call__(self, time_s: float, points: Array) -> Array:
        """Return the smoothed points. The filter starts afresh if time has not moved forward."""
        if self._last is None or time_s <= self._last[0]:
            self._last = (time_s, points, np.zeros_like(points))
            return points
        then, previous, velocity = self._last
        dt = time_s - then
        velocity = velocity + _weight(SPEED_CUTOFF_HZ, dt) * ((points - previous) / dt - velocity)
        cutoff = self._cutoff_hz + HZ_PER_UNIT_SPEED * np.linalg.norm(velocity, axis=-1, keepdims=True)
        smoothed = np.asarray(previous + _weight(cutoff, dt) * (points - previous))
        self._last = (time_s, smoothed, velocity)
        return smoothed


def _weight(cutoff_hz: float | Array, dt: float) -> Array:
    """Return the weight of a new sample in a low-pass filter with this cutoff, after `dt` seconds."""
    return np.asarray(1 - np.exp(-2 * math.pi * cutoff_hz * dt))
