"""Define the array type that every signature uses, a check of its shape, and two small array functions."""

from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]


def checked(name: str, values: npt.ArrayLike, *shape: int | None) -> Array:
    """Return `values` as an array of floats, or raise ValueError if it does not have this shape.

    `None` in `shape` allows any length on that axis. `name` is for the message.
    """
    array = np.asarray(values, dtype=float)
    if array.ndim != len(shape) or any(n not in (None, got) for n, got in zip(shape, array.shape, strict=True)):
        wanted = ", ".join("n" if n is None else str(n) for n in shape)
        raise ValueError(f"{name} must have shape ({wanted}), got {array.shape}")
    return array


def unit(vectors: Array) -> Array:
    """Scale the vectors along the last axis to length 1. A zero vector stays zero."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.maximum(lengths, 1e-12))


def smoothstep(start: float, end: float, values: npt.ArrayLike) -> Array:
    """Map values onto a smooth ramp that is 0 at `start`, 1 at `end`, and flat at both.

    `end` may lie below `start`, which gives a falling ramp.
    """
    t = np.clip((np.asarray(values) - start) / (end - start), 0.0, 1.0)
    return np.asarray(t * t * (3 - 2 * t))
