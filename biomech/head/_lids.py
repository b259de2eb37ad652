"""Open a fitted head's lids to the outline that was photographed, and find where its irises lie between them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.head.atlas import atlas
from biomech.head.fitting import eyeball_centres
from biomech.head.template import face_unit
from biomech.measures import landmarks as lm
from biomech.measures.static import eye_open
from biomech.sides import Side

MIDDLE_MM, CORNER_MM = 8.0, 13.0  # across from the eyeball's centre: the corners keep their own shape
RIM_DEPTH_MM = 6.0  # a lid's rim lies at least this far in front of the eyeball's centre
SHUT_AT = 0.95  # of a full blink, since the tracker reads shut lids as about half a millimetre apart
BLINK_SCALES = (0.4, 2.0)
USUAL_IRIS_MM = (0.0, 0.6)  # outward and up from the middle of the opening
FURTHEST_IRIS_MM = 2.0


@dataclass(frozen=True)
class Lids:
    """Holds the margins (9, 2) of one eye's lids as seen from the front, in order of x."""

    upper_mm: Array
    lower_mm: Array

    @classmethod
    def of(cls, points_mm: Array, side: Side) -> Self:
        """Find the margins on any shape (n, 3) of the template."""
        outline = atlas().pins[lm.EYE_OUTLINE[side]].on(points_mm)[:, :2]
        margins = outline[:9], np.roll(outline, -8, axis=0)[:9]
        return cls(*(margin[margin[:, 0].argsort()] for margin in margins))

    def upper(self, x: Array) -> Array:
        """Return the height of the upper margin at each x."""
        return np.asarray(np.interp(x, *self.upper_mm.T))

    def lower(self, x: Array) -> Array:
        """Return the height of the lower margin at each x."""
        return np.asarray(np.interp(x, *self.lower_mm.T))

    def gap(self, x: Array) -> Array:
        """Return how far apart the margins are at each x."""
        return np.asarray(self.upper(x) - self.lower(x))


def with_thin_rims(points_mm: Array) -> Array:
    """Return the points (n, 3) with the lids' rims drawn back to their margins.

    The template's rims reach into the opening, where they would narrow the eye and wear the photograph of its white.
    """
    points = points_mm.copy()
    x, y, z = points_mm.T
    for side, centre in zip(Side, eyeball_centres(points_mm), strict=True):
        lids = Lids.of(points_mm, side)
        on_rim = (y < lids.upper(x)) & (y > lids.lower(x)) & (z > centre[2] + RIM_DEPTH_MM)
        margin = np.where(face_unit("eyeBlink", side)[:, 1] < -1, lids.upper(x), lids.lower(x))
        points[:, 1] += on_rim * smoothstep(CORNER_MM, MIDDLE_MM, np.abs(x - centre[0])) * (margin - y)
    return points


def shutting(points_mm: Array, blink_mm: Array, side: Side) -> Array:
    """Scale a blink (n, 3) along the eye, so that this head's lids meet from one corner to the other."""
    resting, blinking = Lids.of(points_mm, side), Lids.of(points_mm + blink_mm, side)
    along = resting.upper_mm[2:-2, 0]
    closed_mm = np.maximum(resting.gap(along) - blinking.gap(along), 1.0)
    scales = np.clip(resting.gap(along) / closed_mm / SHUT_AT, *BLINK_SCALES)
    return np.asarray(blink_mm * np.interp(points_mm[:, :1], along, scales))


def iris_centres(points_mm: Array, landmarks_mm: Array | None = None) -> Array:
    """Return where the left and the right iris lie (2, 2), as seen from the front.

    Each lies between the head's lids as it does between those of the landmarks (478, 3). A glance to one side is left
    out. Without landmarks, or if they show a shut eye, the irises take their usual place.
    """
    outward = np.array([(side.sign, 1) for side in Side])
    offsets_mm = np.tile(USUAL_IRIS_MM, (2, 1))
    if landmarks_mm is not None and all(eye_open(landmarks_mm, side) for side in Side):
        offsets_mm = (landmarks_mm[list(lm.IRIS_CENTRE.both), :2] - _middles(landmarks_mm)) * outward
        offsets_mm[:, 0] = offsets_mm[:, 0].mean()
    offsets_mm = np.clip(offsets_mm, -FURTHEST_IRIS_MM, FURTHEST_IRIS_MM)
    return np.asarray(_middles(atlas().pins.on(points_mm)) + offsets_mm * outward)


def _middles(landmarks_mm: Array) -> Array:
    """Return the middle (2, 2) of the left and the right eye's opening."""
    x = landmarks_mm[[lm.INNER_CANTHUS.both, lm.OUTER_CANTHUS.both], 0]
    y = landmarks_mm[[lm.UPPER_LID.both, lm.LOWER_LID.both], 1]
    return np.column_stack([x.mean(axis=0), y.mean(axis=0)])
