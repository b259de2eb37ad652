"""Mark out the parts of the average face that the mirror treats apart.

Each function takes places (..., 2) on that face, seen from the front, and returns how far each lies in its region, from
0 to 1. Each pair of constants gives the millimetres at which a region begins, and at which it is whole.
"""

import math

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side

_MIDLINE_MM = (-4.0, 4.0)
_CHEEKS_MM = (-28.0, -42.0)  # heights, from the rim of a pair of glasses down to the nostrils
_FOREHEAD_MM = (22.0, 32.0)
_JAW_MM = (38.0, 48.0)  # across, from beside the mouth's corner
_IRIS_ACROSS_MM, _IRIS_UP_MM = (15.0, 4.0), (10.0, 4.0)  # from the pupil
_PATCH_MM = (40.0, 28.0)  # from the pupil
_NOSE_ACROSS_MM, _NOSE_BASE_MM = (26.0, 16.0), (-52.0, -44.0)
_BRIDGE_ACROSS_MM, _BRIDGE_BASE_MM = (17.0, 10.0), (-28.0, -10.0)
_HORIZON_MM = (2.0, -10.0)  # beyond the last skin that is in sight
_NOSE_HIDES_DEG = (4.0, 10.0)  # the turns over which one flank of the nose goes out of sight
_HEAD_RADIUS_MM = 80.0
_GRAZING_DEG = 75.0  # skin that faces further from the camera than this shows too little to be copied
_TRUE_TURN = 1.5  # a head that has turned by about 30 degrees reads as 14 to 23


def half(face_mm: Array, side: Side) -> Array:
    return smoothstep(*_MIDLINE_MM, side.sign * face_mm[..., 0])


def lower_face(face_mm: Array) -> Array:
    return smoothstep(*_CHEEKS_MM, face_mm[..., 1])


def featureless(face_mm: Array) -> Array:
    """Mark the forehead and the jaw, where no movement makes the two sides much unlike."""
    jaw = smoothstep(*_JAW_MM, np.abs(face_mm[..., 0])) * lower_face(face_mm)
    return np.asarray(smoothstep(*_FOREHEAD_MM, face_mm[..., 1]) + jaw)


def irises(face_mm: Array) -> Array:
    """Mark both irises. The region ends at the corners of the eyes, and a little beyond the lids."""
    across_mm, up_mm = _from_pupil_mm(face_mm)
    return np.asarray(smoothstep(*_IRIS_ACROSS_MM, across_mm) * smoothstep(*_IRIS_UP_MM, up_mm))


def eye_patches(face_mm: Array) -> Array:
    """Mark where a patch over either eye may lie."""
    return smoothstep(*_PATCH_MM, np.hypot(*_from_pupil_mm(face_mm)))


def in_sight(face_mm: Array, turn_deg: float) -> Array:
    """Mark the skin that can be copied from a side toward which the head has turned. A turned nose cannot be."""
    across_mm = np.abs(face_mm[..., 0])
    up_mm = face_mm[..., 1]
    horizon_mm = _HEAD_RADIUS_MM * math.sin(math.radians(_GRAZING_DEG - _TRUE_TURN * max(turn_deg, 0)))
    bridge = smoothstep(*_BRIDGE_BASE_MM, up_mm)
    nose = bridge * smoothstep(*_BRIDGE_ACROSS_MM, across_mm) + (1 - bridge) * smoothstep(*_NOSE_ACROSS_MM, across_mm)
    nose *= smoothstep(*_NOSE_BASE_MM, up_mm) * float(smoothstep(*_NOSE_HIDES_DEG, abs(turn_deg)))
    return np.asarray(smoothstep(*_HORIZON_MM, across_mm - horizon_mm) * (1 - nose))


def _from_pupil_mm(face_mm: Array) -> tuple[Array, Array]:
    """Return how far places are from the nearer pupil, across and up or down."""
    across_mm, up_mm = canonical_face().points_mm[lm.IRIS_CENTRE.left, :2].tolist()
    return np.abs(np.abs(face_mm[..., 0]) - across_mm), np.abs(face_mm[..., 1] - up_mm)
