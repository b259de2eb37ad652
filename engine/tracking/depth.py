"""Add what a depth camera knows to the landmarks: their true distance, and the true size of a pixel."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, unit
from biomech.measures import landmarks as lm

# A survey maps pixels (n, 2) of an unmirrored picture to their points (n, 3), in mm from the camera. NaN is unknown.
Survey = Callable[[Array], Array]

FACE_DEPTH_MM = 70.0  # a point further than this from the face's median is background
LEAST_SURVEYED = 0.6  # the share of the landmarks that must have a depth
SMOOTHING_MM = 7.0  # depth pixels are 2 mm apart at arm's length, and each errs by as much
DISAGREEMENT_MM = 25.0  # more than this from the network's depth is a rim, a lash or the edge of the face


@dataclass(frozen=True)
class Surveyed:
    """Holds a face's landmarks with measured depths, and its scale and distance."""

    landmarks: Array  # (478, 3), with measured depths in place of the network's
    px_per_mm: float  # at the eyes
    distance_mm: float


def surveyed(landmarks: Array, survey: Survey) -> Surveyed | None:
    """Put measured depths in the place of the network's. Returns None if the depth camera saw too little of the face.

    The depth camera need not stand where the colour camera does.
    """
    points = survey(landmarks[:, :2])
    known = np.isfinite(points).all(axis=1)
    if known.mean() < LEAST_SURVEYED:
        return None
    distances = np.where(known, points @ unit(np.median(points[known], axis=0)), np.nan)
    known &= np.abs(distances - np.nanmedian(distances)) < FACE_DEPTH_MM
    focal_px = _focal_px(landmarks[known, :2], points[known])
    px_per_mm = focal_px / float(np.median(distances[known]))
    errors_mm = distances - landmarks[:, 2] / px_per_mm
    plane = np.column_stack([landmarks[:, :2], np.ones(lm.COUNT)])  # the network may have the whole face leaning
    lean_mm = plane @ np.linalg.lstsq(plane[known], errors_mm[known])[0]
    known &= np.abs(errors_mm - lean_mm) < DISAGREEMENT_MM
    if known.mean() < LEAST_SURVEYED:
        return None
    apart_mm = np.linalg.norm(landmarks[:, None, :2] - landmarks[known, :2], axis=2) / px_per_mm
    weights = np.exp(-((apart_mm / SMOOTHING_MM) ** 2) / 2) + 1e-9
    distances = landmarks[:, 2] / px_per_mm + weights @ errors_mm[known] / weights.sum(axis=1)
    eyes = [*lm.INNER_CANTHUS.both, *lm.OUTER_CANTHUS.both]
    distance_mm = float(distances[eyes].mean())
    depths_px = (distances - distance_mm) * focal_px / distance_mm + landmarks[eyes, 2].mean()
    return Surveyed(np.column_stack([landmarks[:, :2], depths_px]), focal_px / distance_mm, distance_mm)


def _focal_px(pixels: Array, points: Array) -> float:
    """Estimate the focal length: how many pixels a radian spans, across the face."""
    directions = unit(points)
    return float(np.sqrt(pixels.var(axis=0).sum() / directions.var(axis=0).sum()))
