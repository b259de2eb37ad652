"""Take the measures of a face in one pose, as a clinic does from a photograph.

They are taken in the frontal plane, levelled on the pupils, whose perpendicular bisector is the midline.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from biomech.arrays import Array, checked
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import _pupil_distance
from biomech.measures.movement import Covered
from biomech.sides import Side, Sides, each_side

CLOSED_MM = 3.0  # through a narrower gap the iris cannot be placed

Line = tuple[Array, Array]  # its two ends, in the head frame's frontal plane


@dataclass(frozen=True)
class SideMeasures:
    """`SideMeasures` holds the measures of one side of the face.

    Those that need the pupil are None for a closed eye. All of an eye's measures are None if it is covered.
    """

    brow_height_mm: float | None  # from the pupil up to the top of the brow
    mrd1_mm: float | None  # margin reflex distances: from the pupil to the upper lid, and to the lower
    mrd2_mm: float | None
    lid_gap_mm: float | None
    eye_area_mm2: float | None
    corner_to_lip_midline_mm: float  # from the mouth corner to where the midline leaves the lower lip
    smile_angle_deg: float  # of that line, from the midline below: 90 is level
    dental_show_mm: float  # between the lips, half way from the middle of the mouth to its corner


@dataclass(frozen=True)
class StaticMeasures:
    """`StaticMeasures` holds the measures of each side, and those that compare the two."""

    sides: Sides[SideMeasures]
    corner_height_left_minus_right_mm: float
    upper_lip_height_left_minus_right_mm: float  # half way to each corner
    lower_lip_height_left_minus_right_mm: float
    pupil_distance_mm: float

    def flat(self) -> dict[str, float | None]:
        """Return all the measures in one dictionary, by names such as `lid_gap_left_mm`."""
        values: dict[str, float | None] = {}
        for field in fields(SideMeasures):
            name, unit = field.name.rsplit("_", 1)
            values |= {f"{name}_{side}_{unit}": getattr(self.sides[side], field.name) for side in Side}
        return values | {name: value for name, value in vars(self).items() if name != "sides"}


def eye_open(shape_mm: Array, side: Side) -> bool:
    """Return whether the eye is open far enough for its iris to be placed."""
    return bool(shape_mm[lm.UPPER_LID[side], 1] - shape_mm[lm.LOWER_LID[side], 1] > CLOSED_MM)


class Figure:
    """`Figure` levels a face (478, 3) in the head frame, and gives its measures and the lines to draw them by."""

    def __init__(self, shape_mm: Array, covered: Covered = Covered()) -> None:
        shape_mm = checked("shape_mm", shape_mm, lm.COUNT, 3)
        self._open = each_side(lambda side: eye_open(shape_mm, side) and side not in covered.eyes)
        self._uncovered = [side for side in Side if side not in covered.eyes]
        corners = each_side(lambda side: shape_mm[[lm.INNER_CANTHUS[side], lm.OUTER_CANTHUS[side]], :2].mean(axis=0))
        left, right = shape_mm[list(lm.IRIS_CENTRE.both), :2] if all(self._open.both) else corners.both
        self._pupil_distance_mm = _pupil_distance(shape_mm)
        cos, sin = (left - right) / math.dist(left, right)
        self._axes = np.array([[cos, sin], [-sin, cos]])
        self._origin = (left + right) / 2
        self._points = (shape_mm[:, :2] - self._origin) @ self._axes.T

    def measures(self) -> StaticMeasures:
        def difference(outline: list[int]) -> float:
            return float(self._half_way(outline, Side.LEFT)[1] - self._half_way(outline, Side.RIGHT)[1])

        left, right = self._points[list(lm.MOUTH_CORNER.both), 1]
        lips = difference(lm.UPPER_LIP), difference(lm.LOWER_LIP)
        return StaticMeasures(each_side(self._side), float(left - right), *lips, self._pupil_distance_mm)

    def lines(self) -> dict[str, list[Line]]:
        """Return the lines to draw over the face, grouped by kind."""
        eye = np.array([self._pupil_distance_mm / 2, 0])
        lines: dict[str, list[Line]] = {
            "axis": [(-eye, eye), (np.array([0, 30.0]), self._lip_midline())],
            "mouth": [(self._lip_midline(), self._points[lm.MOUTH_CORNER[side]]) for side in Side],
            "teeth": [
                (self._half_way(lm.UPPER_LIP_INSIDE, side), self._half_way(lm.LOWER_LIP_INSIDE, side)) for side in Side
            ],
            "brow": [(self._lids(side)[0], self._brow(side)) for side in Side if self._open[side]],
            "lids": [self._lids(side) for side in self._uncovered],
        }
        return {
            kind: [(start @ self._axes + self._origin, end @ self._axes + self._origin) for start, end in of_kind]
            for kind, of_kind in lines.items()
        }

    def _side(self, side: Side) -> SideMeasures:
        pupil = self._points[lm.IRIS_CENTRE[side]]
        upper, lower = self._lids(side)
        seen = self._open[side]
        x, y = self._points[lm.EYE_OUTLINE[side]].T
        across, up = self._points[lm.MOUTH_CORNER[side]] - self._lip_midline()
        parting = self._half_way(lm.UPPER_LIP_INSIDE, side)[1] - self._half_way(lm.LOWER_LIP_INSIDE, side)[1]
        uncovered = side in self._uncovered
        eye_area_mm2 = side.sign * float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2  # the shoelace formula
        return SideMeasures(
            brow_height_mm=float(self._brow(side)[1] - pupil[1]) if seen else None,
            mrd1_mm=float(upper[1] - pupil[1]) if seen else None,
            mrd2_mm=float(pupil[1] - lower[1]) if seen else None,
            lid_gap_mm=max(float(upper[1] - lower[1]), 0.0) if uncovered else None,
            eye_area_mm2=max(eye_area_mm2, 0.0) if uncovered else None,
            corner_to_lip_midline_mm=math.hypot(across, up),
            smile_angle_deg=math.degrees(math.atan2(abs(across), -up)),
            dental_show_mm=max(float(parting), 0.0),
        )

    def _on(self, outline: list[int], x: float) -> Array:
        """Return the point of an outline at this x."""
        points = self._points[outline]
        return np.array([x, np.interp(x, *points[points[:, 0].argsort()].T)])

    def _lids(self, side: Side) -> Line:
        """Return the points of the upper and the lower lid in line with the pupil, or mid-lid if that is not seen."""
        outline = lm.EYE_OUTLINE[side]
        x = self._points[lm.IRIS_CENTRE[side] if self._open[side] else lm.UPPER_LID[side], 0]
        return self._on(outline[:9], x), self._on([*outline[8:], outline[0]], x)

    def _brow(self, side: Side) -> Array:
        """Return the top of the brow, straight above the pupil."""
        return self._on(lm.BROW_TOP[side], self._points[lm.IRIS_CENTRE[side], 0])

    def _lip_midline(self) -> Array:
        """Return the point where the midline leaves the lower lip."""
        return self._on(lm.LOWER_LIP, 0.0)

    def _half_way(self, outline: list[int], side: Side) -> Array:
        """Return the point of a lip's outline half way from the middle of the mouth to this side's corner."""
        middle = self._points[list(lm.MOUTH_CORNER.both), 0].mean()
        return self._on(outline, (middle + self._points[lm.MOUTH_CORNER[side], 0]) / 2)
