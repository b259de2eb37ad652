"""Triangle meshes as arrays."""

from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, unit


def triangle_normals(points: Array, triangles: Array) -> Array:
    """(m, 3), each twice as long as its triangle's area."""
    a, b, c = (points[triangles[:, corner]] for corner in range(3))
    return np.cross(b - a, c - a)


def vertex_normals(points: Array, triangles: Array) -> Array:
    """(n, 3), of length 1."""
    normals, corners = np.repeat(triangle_normals(points, triangles), 3, axis=0), triangles.ravel()
    return unit(np.column_stack([np.bincount(corners, normals[:, axis], len(points)) for axis in range(3)]))


def split_quads(quads: Array) -> Array:
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])


def frontmost(points: Array, triangles: Array, xy: Array) -> tuple[Array, Array]:
    """Where rays along -z through `xy` (k, 2) first meet the mesh: corner indices (k, 3) and their weights (k, 3)."""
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
    """(count, 3), spread evenly, with the last axis running from 1 to -1."""
    step = np.arange(count) + 0.5
    z, angle = 1 - 2 * step / count, np.pi * (1 + 5**0.5) * step
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z])


@dataclass(frozen=True)
class Pins:
    """Points that are pinned to a mesh, and follow it when it moves."""

    corners: Array  # (k, 3) indices of the mesh's points
    weights: Array  # (k, 3)

    def on(self, values: Array) -> Array:
        """(k, d), from values (n, d) at the mesh's points."""
        return np.asarray(np.einsum("kc,kcd->kd", self.weights, values[self.corners]))

    def __getitem__(self, chosen: Array | list[int] | slice) -> "Pins":
        return Pins(self.corners[chosen], self.weights[chosen])
