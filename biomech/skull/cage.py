"""Deform a mesh through a cage around it, with mean value coordinates (Ju, Schaefer and Warren 2005)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull

from biomech.arrays import Array, unit
from biomech.geometry.surface import sphere_directions, triangle_normals


@dataclass(frozen=True)
class Cage:
    """A cage is a coarse closed mesh around a finer one, which follows smoothly when the cage's points move."""

    points: Array  # (c, 3)
    triangles: Array
    coordinates: Array  # (n, c): the mesh's points are `coordinates @ points`
    bending: Array  # (c, c): the quadratic form of how unevenly the cage has moved

    @classmethod
    def around(cls, mesh_points: Array, count: int, margin: float) -> "Cage":
        """Build a cage of `count` points on the mesh's convex hull, enlarged by the factor `margin`."""
        centre = (mesh_points.min(axis=0) + mesh_points.max(axis=0)) / 2
        planes = ConvexHull(mesh_points - centre).equations
        directions = sphere_directions(count)
        radii = np.min(-planes[:, 3] / np.maximum(directions @ planes[:, :3].T, 1e-9), axis=1)
        triangles = ConvexHull(directions).simplices
        inward = np.sum(triangle_normals(directions, triangles) * directions[triangles[:, 0]], axis=1) < 0
        triangles[inward] = triangles[inward, ::-1]
        points = centre + margin * radii[:, None] * directions
        links = np.zeros((count, count))
        links[triangles, np.roll(triangles, 1, axis=1)] = 1
        uneven = np.eye(count) - links / links.sum(axis=1, keepdims=True)
        # An affine map bends nothing.
        affine = np.column_stack([points, np.ones(count)])
        uneven = uneven @ (np.eye(count) - affine @ np.linalg.pinv(affine))
        return cls(points, triangles, mean_value_coordinates(mesh_points, points, triangles), uneven.T @ uneven)

    def moves(self, handles: Array, wanted: Array, stiffness: float) -> Array:
        """Return the moves (n, 3) of the mesh's points that move the handles by about `wanted` (k, 3).

        `handles` (k, c) are the cage coordinates of k points. The higher `stiffness`, the less the cage bends.
        """
        normal = handles.T @ handles + stiffness * (self.bending + 1e-4 * np.eye(len(self.points)))
        return np.asarray(self.coordinates @ np.linalg.solve(normal, handles.T @ wanted))


def mean_value_coordinates(points: Array, cage: Array, triangles: Array) -> Array:
    """Express points (n, 3) as weights (n, c) of the points (c, 3) of a closed cage around them.

    The cage's triangles must face outward. Each row sums to 1.
    """
    edges = np.sort(np.stack([triangles[:, [1, 2, 0]], triangles[:, [2, 0, 1]]], axis=2).reshape(-1, 2), axis=1)
    ends, opposite = np.unique(edges, axis=0, return_inverse=True)
    opposite = opposite.reshape(-1, 3).T
    collect = sparse.csr_array((np.ones(triangles.size), (triangles.T.ravel(), np.arange(triangles.size))))
    normals = triangle_normals(cage, triangles)
    rows = []
    for chunk in np.array_split(points, max(len(points) // 48, 1)):
        offsets = cage[:, None] - chunk
        lengths = np.linalg.norm(offsets, axis=2)
        towards = unit(offsets)
        cosine = np.clip(np.einsum("end,end->en", towards[ends[:, 0]], towards[ends[:, 1]]), -1, 1)
        cosines = cosine[opposite]
        arcs = (np.arccos(cosine) / np.sqrt(1 - cosine**2 + 1e-30))[opposite]
        heights = np.sum(normals * cage[triangles[:, 0]], axis=1)[:, None] - normals @ chunk.T
        volume = heights / lengths[triangles.T].prod(axis=0)
        # The mean vector of each spherical triangle, written in the directions of its three corners.
        shares = [
            arcs[i] * (1 - cosines[i] ** 2)
            + arcs[j] * (cosines[i] * cosines[j] - cosines[k])
            + arcs[k] * (cosines[i] * cosines[k] - cosines[j])
            for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1))
        ]
        by_corner = np.array(shares) / np.where(np.abs(volume) > 1e-12, volume, np.inf)
        weights = collect @ by_corner.reshape(-1, len(chunk)) / lengths
        rows.append((weights / weights.sum(axis=0)).T)
    return np.concatenate(rows)
