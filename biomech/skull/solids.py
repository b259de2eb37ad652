"""Wrap a head or a skull, given as a mesh or a mask of voxels, so that rays can be cast at either."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import ndimage

from biomech.arrays import Array
from biomech.geometry.ray_casting import outermost_hits

STEP_MM = 0.7
REACH_MM = 170.0


class Solid(Protocol):
    """A solid is a shape that can say where a ray last leaves it."""

    def outline(self) -> Array:
        """Return some points (n, 3) that reach to the solid's extremes."""

    def radii(self, centre: Array, directions: Array) -> Array:
        """Return the distance (k,) at which each ray from `centre` last leaves the solid, or NaN if it misses."""


@dataclass(frozen=True)
class MeshSolid:
    """This solid is bounded by a triangle mesh."""

    points_mm: Array
    triangles: Array

    def outline(self) -> Array:
        return self.points_mm

    def radii(self, centre: Array, directions: Array) -> Array:
        near = (np.linalg.norm(self.points_mm - centre, axis=1) < REACH_MM)[self.triangles].any(axis=1)
        if not near.any():
            return np.full(len(directions), np.nan)
        return outermost_hits(self.points_mm, self.triangles[near], centre, directions)[0]


@dataclass(frozen=True)
class VoxelSolid:
    """This solid is a mask of voxels."""

    mask: Array
    to_mm: Array  # (4, 4), from a voxel's index to the head frame's axes
    thinnest_mm: float  # anything thinner along a ray is a speck

    def outline(self) -> Array:
        coarse = ndimage.binary_opening(self.mask[::3, ::3, ::3])
        parts, _count = ndimage.label(coarse)
        voxels = 3 * np.argwhere(parts == np.argmax(np.bincount(parts.ravel(), minlength=2)[1:]) + 1)
        return np.asarray(voxels @ self.to_mm[:3, :3].T + self.to_mm[:3, 3])

    def radii(self, centre: Array, directions: Array) -> Array:
        steps = np.arange(20, REACH_MM, STEP_MM)
        to_index = np.linalg.inv(self.to_mm)
        start = to_index[:3] @ (*centre, 1)
        strides = to_index[:3, :3] @ directions.T
        places = start[:, None, None] + strides[:, :, None] * steps
        filled = ndimage.map_coordinates(self.mask.view(np.uint8), places, np.float32, order=1)
        solid = ndimage.binary_opening(filled > 0.5, np.ones((1, max(round(self.thinnest_mm / STEP_MM), 1)), bool))
        last = len(steps) - 1 - solid[:, ::-1].argmax(axis=1)
        ray = np.arange(len(directions))
        inside, outside = filled[ray, last], filled[ray, np.minimum(last + 1, len(steps) - 1)]
        radii = steps[last] + STEP_MM * (inside - 0.5) / np.maximum(inside - outside, 1e-3)
        return np.where(solid.any(axis=1) & (last < len(steps) - 1), radii, np.nan)
