"""Start and stop motion softly, at any frame rate."""

import math


def approach(value: float, target: float, lag_s: float, dt: float) -> float:
    """Return `value` moved for `dt` seconds toward a target, with time constant `lag_s`. The target may move too."""
    return target + (value - target) * math.exp(-dt / lag_s)


def ease(progress: float) -> float:
    """Map progress from 0 to 1 onto a curve that starts and ends slowly. Values beyond that range are clamped."""
    t = min(max(progress, 0.0), 1.0)
    return t * t * (3 - 2 * t)
