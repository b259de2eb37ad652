"""Find the point of a triangle mesh that lies closest to a given point.

trimesh finds the same distances, but where two triangles are equally close it may choose the other. Six landmarks on
the head's midline are such ties, and the shipped skull and surrogate were fitted with the choices that are made here.
"""

import numpy as np
from scipy.spatial import cKDTree

from biomech.arrays import Array
from biomech.geometry.surface import Pins, triangle_normals

CANDIDATES = 10  # triangles tried for each query; a much larger triangle beside many small ones can be missed


def nearest_on(points: Array, triangles: Array, queries: Array) -> tuple[Array, Pins]:
    """Find the closest point of a surface to each of `queries` (k, 3). Returns the distances (k,) and those points."""
    triangles = triangles[np.linalg.norm(triangle_normals(points, triangles), axis=1) > 1e-9]
    _apart, candidates = cKDTree(points[triangles].mean(axis=1)).query(queries, min(CANDIDATES, len(triangles)))
    candidates = candidates.reshape(len(queries), -1)  # SciPy drops the axis where there is one triangle
    corners = points[triangles[candidates]] - queries[:, None, None]
    weights = _nearest_places(corners)
    distances = np.linalg.norm(weights @ corners, axis=3).reshape(len(queries), -1)
    best = distances.argmin(axis=1)
    query = np.arange(len(queries))
    candidate, place = np.divmod(best, weights.shape[2])
    return distances[query, best], Pins(triangles[candidates[query, candidate]], weights[query, candidate, place])


def _nearest_places(corners: Array) -> Array:
    """Find four places on each triangle (k, t, 3, 3) that may be nearest the origin: one on each edge, one inside.

    Returns their barycentric weights (k, t, 4, 3).
    """
    edges = np.roll(corners, -1, axis=2) - corners
    along = np.clip(-np.sum(corners * edges, axis=3) / np.sum(edges**2, axis=3), 0, 1)[..., None]
    on_edges = (1 - along) * np.eye(3) + along * np.roll(np.eye(3), -1, axis=0)
    normals = np.cross(edges[:, :, 0], edges[:, :, 1])
    areas = np.einsum("ktcd,ktd->ktc", np.cross(corners[:, :, [1, 2, 0]], corners[:, :, [2, 0, 1]]), normals)
    is_inside = (areas >= 0).all(axis=2, keepdims=True)
    inside = np.where(is_inside, areas / areas.sum(axis=2, keepdims=True), on_edges[:, :, 0])
    return np.concatenate([on_edges, inside[:, :, None]], axis=2)
