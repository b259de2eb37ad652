"""Work out where the fingertips of a massage lie on a head, in the head frame and in millimetres."""

import numpy as np

from biomech.arrays import Array, unit
from biomech.head.atlas import atlas
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side
from engine.easing import ease
from game.clinic.care._walkthrough import Focus
from game.play.likeness import Likeness

FINGERTIP_MM = 6.4  # its radius
FINGERS_APART_MM = 13.5
CIRCLE_MM = 4.5  # the radius of the small circles
CIRCLE_S = 2.4
STATIONS = 3  # the fingers circle at this many places in an area, and are lifted from one to the next
LIFTED = 0.1  # the share of a station's time that is spent on the way to it

# The way through each area on the left side. Each of its points lies half way between two landmarks.
WAYS = {
    Focus.FOREHEAD: ((151, 10), (337, 338), (299, 297), (333, 332), (298, 284)),
    Focus.TEMPLE: ((298, 298), (301, 301), (368, 383), (264, 372), (345, 345)),
    Focus.CHEEK: ((423, 426), (425, 425), (411, 280), (376, 352), (401, 366)),
    Focus.JAW: ((361, 401), (288, 435), (367, 367), (364, 364), (394, 430), (395, 431), (262, 369), (199, 428)),
}


def shape_on_stage(likeness: Likeness) -> Array:
    """Return the points (n, 3) of the head that the stage shows, starting with the template's own, in their order."""
    return likeness.points_mm if likeness.head else np.asarray(likeness.on_stage.rest[0])


class MassagePath:
    """Follows one area on one side of a head."""

    def __init__(self, points_mm: Array, area: Focus, side: Side) -> None:
        """Lay the area's way on a head, which is any shape (n, 3) of the template."""
        pairs = np.array(WAYS[area])
        self._way_mm = atlas().pins.on(points_mm)[pairs if side is Side.LEFT else canonical_face().twins[pairs]].mean(1)
        strides_mm = np.linalg.norm(np.diff(self._way_mm, axis=0), axis=1)
        self._along_mm = np.concatenate([[0.0], np.cumsum(strides_mm)])
        self._inside_mm = np.array([0.0, self._way_mm[:, 1].mean(), points_mm[:, 2].max() - 110])
        self._turning = 1 if side is Side.LEFT else -1

    def fingertips_mm(self, progress: float, time_s: float) -> Array:
        """Return the centres (3, 3) of three fingertips, when `progress` of the area's time is over."""
        station, within = divmod(min(progress, 0.999) * STATIONS, 1)
        reached = max(station - 1 + ease(within / LIFTED), 0) / (STATIONS - 1)
        middle_mm = FINGERS_APART_MM + reached * (self._along_mm[-1] - 2 * FINGERS_APART_MM)
        along_mm = middle_mm + FINGERS_APART_MM * np.array([-1, 0, 1])
        tips_mm = np.column_stack([np.interp(along_mm, self._along_mm, axis) for axis in self._way_mm.T])
        across = unit(tips_mm[2] - tips_mm[0])
        upward = unit(np.cross(tips_mm[1] - self._inside_mm, across)) * self._turning
        angle = 2 * np.pi * time_s / CIRCLE_S
        return np.asarray(tips_mm + CIRCLE_MM * (np.cos(angle) * across + np.sin(angle) * upward))
