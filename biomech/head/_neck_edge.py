"""Give a fitted head's neck a clean lower edge."""

from functools import cache

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.head.template import NECK_PLANE, template_head

ROUNDED_MM = (34.0, 12.0)  # above the edge: where the rounding begins, and where it is complete
SHAFT_MM = (4.0, 18.0)  # the stretch that gives the neck its girth


@cache
def above_edge_mm() -> Array:
    """Return how far each of the template's points (n,) lies above the edge of its neck."""
    return np.asarray(template_head().points_mm @ NECK_PLANE[0] - NECK_PLANE[1])


@cache
def edge_of_neck() -> Array:
    """Return the indices of the points on the edge, in order around it from the nape."""
    edge = np.flatnonzero(above_edge_mm() < 1e-6)
    x, _y, z = (template_head().points_mm[edge] - template_head().points_mm[edge].mean(axis=0)).T
    return np.asarray(edge[np.argsort(np.arctan2(-x, z))])


@cache
def on_neck() -> Array:
    """Return a weight (n,) that is 1 at the foot of the neck, and 0 from the jaw up."""
    behind_chin = smoothstep(-20, -32, template_head().points_mm[:, 2])
    return np.asarray(np.maximum(smoothstep(*ROUNDED_MM, above_edge_mm()) * behind_chin, above_edge_mm() < 1e-6))


def with_clean_neck(points_mm: Array) -> Array:
    """Return the points (n, 3) with the neck ending in a flat oval.

    The template is cut where the shoulders begin to flare, and a fit bends that cut, which leaves points and notches.
    """
    heights_mm = above_edge_mm()
    shaft = points_mm[(heights_mm > SHAFT_MM[0]) & (heights_mm < SHAFT_MM[1]) & (on_neck() > 0), ::2]
    centre = (shaft.max(axis=0) + shaft.min(axis=0)) / 2
    radii = np.ptp(shaft, axis=0) / 2
    around = (points_mm[:, ::2] - centre) / radii
    rounded = np.empty_like(points_mm)
    rounded[:, ::2] = centre + radii * around / np.linalg.norm(around, axis=1, keepdims=True)
    level_mm = np.mean(points_mm[edge_of_neck()] @ NECK_PLANE[0])
    rounded[:, 1] = level_mm + heights_mm - NECK_PLANE[0][2] * rounded[:, 2]
    return np.asarray(points_mm + on_neck()[:, None] * (rounded - points_mm))
