"""Find where rays from one centre leave a triangle mesh.

trimesh does the intersections. Its own search for candidate triangles takes 36 times as long for a skull, so the
candidates are found here, which is quick because all the rays share their origin.
"""

import numpy as np
from scipy.spatial import cKDTree

from biomech.arrays import Array, unit
from biomech.geometry.surface import Pins, triangle_normals

_ON_EDGE = 1e-9  # a ray through an edge must not slip between its two triangles by rounding


def outermost_hits(points: Array, triangles: Array, centre: Array, directions: Array) -> tuple[Array, Pins]:
    """Cast rays from `centre` along `directions` (k, 3) of length 1, and find the last triangle that each passes.

    Returns the distances (k,), which are NaN where a ray meets nothing, and the places on the mesh.
    """
    import trimesh  # it is slow to import, and the game starts without it

    points = points - centre
    normals = triangle_normals(points, triangles)
    triangle, ray = _candidates(points, triangles, directions)
    places, crossing, distance = trimesh.intersections.planes_lines(
        points[triangles[triangle, 0]], unit(normals[triangle]), np.zeros((len(ray), 3)), directions[ray], True
    )
    triangle, ray = triangle[crossing], ray[crossing]
    weights = trimesh.triangles.points_to_barycentric(points[triangles[triangle]], places, method="cross")
    hits = np.flatnonzero((weights > -_ON_EDGE).all(axis=1) & (distance > 0))
    hits = hits[np.argsort(distance[hits])]  # the furthest is written last

    radii = np.full(len(directions), np.nan)
    pins = Pins(np.zeros((len(directions), 3), int), np.zeros((len(directions), 3)))
    radii[ray[hits]] = distance[hits]
    pins.corners[ray[hits]] = triangles[triangle[hits]]
    pins.weights[ray[hits]] = weights[hits]
    return radii, pins


def _candidates(points: Array, triangles: Array, directions: Array) -> tuple[Array, Array]:
    """Pair each triangle with the rays inside a cone around it. Returns the triangle and the ray of each pair."""
    towards_corners = unit(points)[triangles]
    axes = unit(towards_corners.sum(axis=1))
    reach = np.linalg.norm(towards_corners - axes[:, None], axis=2).max(axis=1) + _ON_EDGE
    rays = cKDTree(directions)
    near = np.flatnonzero(rays.query(axes, distance_upper_bound=reach.max())[0] <= reach)
    rays_in_cones = rays.query_ball_point(axes[near], reach[near], return_sorted=False)
    triangle = np.repeat(near, [len(in_cone) for in_cone in rays_in_cones])
    return triangle, np.concatenate([*rays_in_cones, []]).astype(int)
