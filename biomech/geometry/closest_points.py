"""Find the point of a triangle mesh that lies closest to a given point."""

import numpy as np
from scipy.spatial import cKDTree

from biomech.arrays import Array
from biomech.geometry.surface import Pins, triangle_normals

CANDIDATES = 10  # triangles tried for each nearest point


def nearest_on(points: Array, triangles: Array, queries: Array) -> tuple[Array, Pins]:
    """The distance from each query (k, 3) to the surface, and the point of it that is nearest."""
    triangles = triangles[np.linalg.norm(triangle_normals(points, triangles), axis=1) > 1e-9]
    _apart, candidates = cKDTree(points[triangles].mean(axis=1)).query(queries, min(CANDIDATES, len(triangles)))
    corners = points[triangles[candidates]] - queries[:, None, None]
    edges = np.roll(corners, -1, axis=2) - corners
    along = np.clip(-np.sum(corners * edges, axis=3) / np.sum(edges**2, axis=3), 0, 1)[..., None]
    on_edges = (1 - along) * np.eye(3) + along * np.roll(np.eye(3), -1, axis=0)
    areas = np.einsum(
        "ktcd,ktd->ktc",
        np.cross(corners[:, :, [1, 2, 0]], corners[:, :, [2, 0, 1]]),
        np.cross(edges[:, :, 0], edges[:, :, 1]),
    )
    inside = np.where(
        (areas >= 0).all(axis=2, keepdims=True), areas / areas.sum(axis=2, keepdims=True), on_edges[:, :, 0]
    )
    options = np.concatenate([on_edges, inside[:, :, None]], axis=2)
    distances = np.linalg.norm(options @ corners, axis=3).reshape(len(queries), -1)
    best, each = distances.argmin(axis=1), np.arange(len(queries))
    return distances[each, best], Pins(triangles[candidates[each, best // 4]], options[each, best // 4, best % 4])
