"""Drive a face: work out the moves of a whole mesh from those of a few points.

"The paper" is Zhang, Li and Liang (2018).
"""

import numpy as np
from scipy import sparse
from scipy.interpolate import RBFInterpolator

from biomech.animation.local_tangents import Labelled, Method, alignment, laplacian
from biomech.arrays import Array
from biomech.geometry.surface import Pins

SURFACE = 2  # the dimension of the tangent space
TAUTNESS = 0.002  # the weight of a membrane term, which makes a move fade with distance from its driving point

MOST_WEIGHTS = 3e7  # up to this many weights are solved for in advance, so that a frame is one matrix product


class Driver:
    """`Driver` moves a whole mesh to follow a few driving points.

    It works on moves from rest, and not on places as the paper does, which would flatten a face that kept still.
    """

    def __init__(
        self, points: Array, triangles: Array, pins: Pins, method: Method = Method.TANGENT, still: Array | None = None
    ) -> None:
        """Prepare to drive a mesh from the points `pins`. `still` (n,) marks points of the mesh that never move."""
        self._count = len(points)
        self._free = np.arange(len(points)) if still is None else np.flatnonzero(~still)
        self._places = points[self._free]
        self._driving = pins.on(points)
        self._anchors = np.empty((0, 3)) if still is None else points[still][:: max(still.sum() // 60, 1)]
        self._labelled = self._weights = None
        if method is not Method.RBF:
            rows = np.repeat(np.arange(len(pins.corners)), 3)
            selection = sparse.csr_array(
                (pins.weights.ravel(), (rows, pins.corners.ravel())), (len(pins.corners), len(points))
            )
            energy = _energy(points, triangles, method)[self._free][:, self._free]
            self._labelled = Labelled(energy, selection[:, self._free])
            if len(points) * len(pins.corners) <= MOST_WEIGHTS:
                self._weights = self._labelled.solve(np.eye(len(pins.corners)))

    def moves(self, driving: Array) -> Array:
        """Return the moves (n, d) of the mesh's points, given those (k, d) of the driving points."""
        moves = np.zeros((self._count, driving.shape[1]))
        if self._weights is not None:
            moves[self._free] = self._weights @ driving
        elif self._labelled:
            moves[self._free] = self._labelled.solve(driving)
        else:
            known = np.vstack([driving, np.zeros((len(self._anchors), driving.shape[1]))])
            centres = np.vstack([self._driving, self._anchors])
            moves[self._free] = RBFInterpolator(centres, known, kernel="linear", smoothing=1e-6)(self._places)
        return moves


def _energy(points: Array, triangles: Array, method: Method) -> sparse.csr_array:
    """Build the quadratic form (n, n) that penalises uneven moves of the mesh.

    Neighbours are those along the mesh's edges, so two lips or lids that only touch do not pull each other.
    """
    edges = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    adjacency = sparse.csr_array((np.ones(triangles.size), edges), (len(points), len(points)))
    adjacency = sparse.csr_array(1.0 * (adjacency + adjacency.T > 0))
    if method is Method.LAPLACIAN:
        return sparse.csr_array(laplacian(adjacency).T @ laplacian(adjacency))
    rings = sparse.csr_array(adjacency + sparse.eye_array(len(points)))
    sizes = np.diff(rings.indptr)
    by_size = (rings.indices[rings.indptr[:-1][sizes == size, None] + np.arange(size)] for size in np.unique(sizes))
    membrane = sparse.diags_array(adjacency.sum(axis=1)) - adjacency
    return sparse.csr_array(alignment(points, by_size, SURFACE) + TAUTNESS * membrane)
