"""Work with triangle meshes held as arrays of points (n, 3) and triangles (m, 3)."""

from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, unit


def triangle_normals(points: Array, triangles: Array) -> Array:
    """Return each triangle's normal (m, 3), whose length is twice the triangle's area."""
    a, b, c = (points[triangles[:, corner]] for corner in range(3))
    return np.cross(b - a, c - a)


def vertex_normals(points: Array, triangles: Array) -> Array:
    """Return each point's normal (n, 3), of length 1."""
    normals = np.repeat(triangle_normals(points, triangles), 3, axis=0)
    corners = triangles.ravel()
    return unit(np.column_stack([np.bincount(corners, normals[:, axis], len(points)) for axis in range(3)]))


def split_quads(quads: Array) -> Array:
    """Split quads (m, 4) into triangles (2m, 3)."""
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])


def frontmost(points: Array, triangles: Array, xy: Array) -> tuple[Array, Array]:
    """Find where rays along -z through `xy` (k, 2) first meet the mesh.

    Returns the indices (k, 3) of the corners of the triangles that they meet, and those corners' weights (k, 3).
    """
    triangles = triangles[triangle_normals(points, triangles)[:, 2] > 1e-9]
    corners = points[triangles]
    to_weights = np.linalg.inv(np.concatenate([corners[..., :2], np.ones((len(corners), 3, 1))], axis=2))
    weights = np.column_stack([xy, np.ones(len(xy))]) @ to_weights
    depth = np.where((weights > -1e-6).all(axis=2), np.einsum("mkc,mc->mk", weights, corners[..., 2]), -np.inf)
    if not np.isfinite(depth.max(axis=0)).all():
        raise ValueError("xy must lie within the mesh's outline, and some of it does not")
    nearest = depth.argmax(axis=0)
    return triangles[nearest], weights[nearest, np.arange(len(xy))]


def sphere_directions(count: int) -> Array:
    """Return unit vectors (count, 3) spread evenly over a sphere, in order of z from 1 to -1."""
    step = np.arange(count) + 0.5
    z = 1 - 2 * step / count
    angle = np.pi * (1 + 5**0.5) * step
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z])


@dataclass(frozen=True)
class Pins:
    """`Pins` holds points that are pinned to a mesh's triangles, and so follow it when it moves."""

    corners: Array  # (k, 3) indices of the mesh's points
    weights: Array  # (k, 3)

    def on(self, values: Array) -> Array:
        """Interpolate values (n, d) at the mesh's points to the pins (k, d)."""
        return np.asarray(np.einsum("kc,kcd->kd", self.weights, values[self.corners]))

    def __getitem__(self, chosen: Array | list[int] | slice) -> "Pins":
        return Pins(self.corners[chosen], self.weights[chosen])
