"""The template's dense head, driven by 80 of the tracked points."""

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
    return np.array([*_MIDLINE, *_LEFT, *canonical_face().twins[list(_LEFT)]])


def template_driver(method: Method = Method.TANGENT) -> Driver:
    _x, y, z = resting_template().T
    still = (z < -85) | (y > 80) | (y < -135)
    return Driver(resting_template(), template_head().triangles, atlas().pins[driving_landmarks()], method, still)


@cache
def spreading() -> Array:
    """(n, 80): each of the template's points as a weighted sum of the driving points. It serves every fitted head."""
    return template_driver().moves(np.eye(len(driving_landmarks()))).astype(np.float32)


@cache
def _rig_at_points() -> tuple[Array, Array]:
    """What each of the rig's shapes does to the driving points (k, 80, 3), and how much of a residual is kept there."""
    pins = atlas().pins[driving_landmarks()]
    x, y, _z = pins.on(resting_template()).T
    # The lids must stay on the eyeballs, which the rig sees to; and a camera only guesses at depth.
    kept = smoothstep(1.0, 1.3, np.hypot((np.abs(x) - 29) / 16, y / 10))[:, None] * (1, 1, 0)
    return np.array([pins.on(shape) for shape in template_rig().shapes]), kept


def beyond_rig(weights: Array, moves_mm: Array) -> Array:
    """What to add (n, 3) to the rig's shapes at `weights`, for the driving points to make `moves_mm` (80, 3)."""
    shapes, kept = _rig_at_points()
    return np.asarray(spreading() @ (kept * (moves_mm - np.tensordot(weights, shapes, 1))).astype(np.float32))
