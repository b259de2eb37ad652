"""Drive the template's dense head from 80 of the tracked points."""

from functools import cache

import numpy as np

from biomech.animation.driving import Driver
from biomech.animation.local_tangents import Method
from biomech.arrays import Array, smoothstep
from biomech.head.atlas import atlas, resting_template
from biomech.head.expression import template_rig
from biomech.head.template import template_head
from biomech.measures.canonical_face import canonical_face

_MIDLINE = (151, 9, 6, 1, 164, 0, 13, 14, 17, 200, 152, 2)
_LEFT = (
    *(267, 270, 291, 321, 314, 311, 402, 308),  # lips
    *(263, 387, 386, 384, 362, 380, 374, 390),  # lids
    *(336, 296, 334, 300, 299),  # brow and forehead
    *(358, 391, 436, 425, 347, 352, 416, 432, 424, 379, 397, 372, 343),  # nose, cheek and jaw
)


@cache
def driving_landmarks() -> Array:
    """Return the indices of the 80 driving landmarks: the midline, the left side, and then the right."""
    return np.array([*_MIDLINE, *_LEFT, *canonical_face().twins[list(_LEFT)]])


def template_driver(method: Method = Method.TANGENT) -> Driver:
    """Build the driver of the resting template. The back and top of the head and the neck stay still."""
    _x, y, z = resting_template().T
    still = (z < -85) | (y > 80) | (y < -135)
    return Driver(resting_template(), template_head().triangles, atlas().pins[driving_landmarks()], method, still)


@cache
def spreading() -> Array:
    """Return each template point's move as weights (n, 80) of the driving points' moves.

    It serves every fitted head.
    """
    return template_driver().moves(np.eye(len(driving_landmarks()))).astype(np.float32)


@cache
def _rig_at_points() -> tuple[Array, Array]:
    """Return how each of the rig's shapes moves the driving points (k, 80, 3), and the share of a residual to keep."""
    pins = atlas().pins[driving_landmarks()]
    x, y, _z = pins.on(resting_template()).T
    # Nothing is kept on the lids, which the rig holds on the eyeballs, or in depth, which a camera only guesses.
    kept = smoothstep(1.0, 1.3, np.hypot((np.abs(x) - 29) / 16, y / 10))[:, None] * (1, 1, 0)
    return np.array([pins.on(shape) for shape in template_rig().shapes]), kept


def beyond_rig(weights: Array, moves_mm: Array) -> Array:
    """Return what to add (n, 3) to the rig's shapes at `weights`, for the driving points to make `moves_mm` (80, 3)."""
    shapes, kept = _rig_at_points()
    return np.asarray(spreading() @ (kept * (moves_mm - np.tensordot(weights, shapes, 1))).astype(np.float32))
