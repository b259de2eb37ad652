"""Where rays meet a triangle mesh, and which of its points are nearest."""

import numpy as np
from scipy.spatial import cKDTree

from biomech.arrays import Array, unit
from biomech.geometry.surface import Pins


def outermost_hits(points: Array, triangles: Array, centre: Array, directions: Array) -> tuple[Array, Pins]:
    """How far rays (k, 3) of length 1 run from `centre` to their last triangle, NaN for none, and where that is."""
    corners = (points - centre)[triangles]
    towards = unit(points - centre)[triangles]
    middles = unit(towards.sum(axis=1))
    reach = np.linalg.norm(towards - middles[:, None], axis=2).max(axis=1) + 1e-9
    rays = cKDTree(directions)
    near = np.flatnonzero(rays.query(middles, distance_upper_bound=reach.max())[0] <= reach)
    found = rays.query_ball_point(middles[near], reach[near], return_sorted=False)
    triangle = np.repeat(near, [len(each) for each in found])
    ray = np.concatenate([*found, []]).astype(int)
    # A ray passes through a triangle if it lies on the same side of the three planes through the centre and an edge.
    edges = np.cross(corners[triangle][:, [1, 2, 0]], corners[triangle][:, [2, 0, 1]])
    weights = np.einsum("pcd,pd->pc", edges, directions[ray])
    total = weights.sum(axis=1, keepdims=True)
    weights = np.divide(weights, total, out=np.full_like(weights, -1), where=total != 0)
    distance = np.einsum("pc,pcd,pd->p", weights, corners[triangle], directions[ray])
    hits = np.flatnonzero((weights > -1e-9).all(axis=1) & (distance > 0))
    hits = hits[np.argsort(distance[hits])]  # the furthest is written last
    radii = np.full(len(directions), np.nan)
    pins = Pins(np.zeros((len(directions), 3), int), np.zeros((len(directions), 3)))
    radii[ray[hits]], pins.corners[ray[hits]], pins.weights[ray[hits]] = (
        distance[hits],
        triangles[triangle[hits]],
        weights[hits],
    )
    return radii, pins
