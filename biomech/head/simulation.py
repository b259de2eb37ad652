"""Simulate the landmarks of a face that makes a known movement. This is the inverse of `movement_between`."""

from functools import cache

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.movement import Movement
from biomech.sides import Side

LID_GAP_MM = 9.0  # wider than that of the average face, which looks half asleep at under 7 mm
UPPER_LID_SHARE = 0.85  # of a closure


def simulated_shape(movement: Movement) -> Array:
    """Return the average face (478, 3) making this movement, in the head frame."""
    points = canonical_face().points_mm.copy()
    for side in Side:
        corner, brow, lids, snarl = _side_fields(side)
        points[:, 0] += corner * side.sign * movement.outward_mm[side]
        points[:, 1] += corner * movement.upward_mm[side] + brow * movement.brow_mm[side]
        points[:, 1] += snarl * movement.snarl_mm[side]
        points[:, 2] -= corner * 0.6 * movement.outward_mm[side]
        gap = canonical_face().points_mm[[lm.UPPER_LID[side], lm.LOWER_LID[side]], 1] @ (1, -1)
        points[:, 1] += lids * (LID_GAP_MM - gap - movement.closure_mm[side])
    points[:, 1] -= jaw_field() * movement.chin_mm
    points[lm.LOWER_LIP_INNER, 1] -= movement.lips_mm - movement.chin_mm
    return points


def photographed(shape_mm: Array, pose: Pose, centre_px: tuple[float, float], px_per_mm: float) -> Array:
    """Return the landmarks (478, 3) of a shape in pixels, as a distant camera sees it."""
    return np.asarray(px_per_mm * shape_mm @ pose.rotation.T * lm.FLIP_TO_CAMERA + (*centre_px, 0.0))


@cache
def _side_fields(side: Side) -> tuple[Array, Array, Array, Array]:
    """Return how much each landmark follows this side's mouth corner, brow, lid gap and upper lip."""
    points = canonical_face().points_mm
    corner = smoothstep(42, 0, np.linalg.norm(points - points[lm.MOUTH_CORNER[side]], axis=1))
    corner *= smoothstep(-8, 20, side.sign * points[:, 0])
    brow = smoothstep(30, 12, np.linalg.norm(points - points[lm.MID_BROW[side]].mean(axis=0), axis=1))
    brow *= smoothstep(6, 16, points[:, 1])
    lids = np.zeros(lm.COUNT)
    height = points[lm.EYE_OUTLINE[side], 1] - points[lm.IRIS_CENTRE[side], 1]
    share = np.where(height > 0, UPPER_LID_SHARE, 1 - UPPER_LID_SHARE)
    lids[lm.EYE_OUTLINE[side]] = share * height / (points[lm.UPPER_LID[side], 1] - points[lm.IRIS_CENTRE[side], 1])
    snarl = smoothstep(20, 4, np.linalg.norm(points - points[lm.BESIDE_NOSE[side]].mean(axis=0), axis=1))
    snarl *= (
        (points[:, 1] >= points[lm.UPPER_LIP_INSIDE[2], 1])
        * (np.abs(points[:, 0]) < 22)
        * (side.sign * points[:, 0] > 0)
    )
    for field in (corner, brow, lids, snarl):
        field[lm.STABLE] = 0
    return corner, brow, lids, snarl


@cache
def jaw_field() -> Array:
    """Return how much each landmark (478,) follows the jaw, from 0 to 1."""
    points = canonical_face().points_mm
    lip_line = points[lm.MOUTH_CORNER.left, 1]
    return smoothstep(lip_line, points[lm.LOWER_LIP_INNER, 1], points[:, 1])
