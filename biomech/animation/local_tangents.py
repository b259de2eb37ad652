"""Solve the semi-supervised local-tangent model (Zhang, Li and Liang 2018), and the Laplacian one it is compared with.

Each neighbourhood of the result should be an affine image of the source's tangent coordinates there, and labelled
points should meet their labels.
"""

from collections.abc import Iterable
from enum import StrEnum

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from biomech.arrays import Array

BETA = 1e3  # the weight of a label
FLAT = 1e-6  # an axis with less than this share of a neighbourhood's largest spread is ignored


class Method(StrEnum):
    """`Method` names a way to spread labels to other points: local tangents, radial basis functions or a Laplacian."""

    TANGENT = "tangent"
    RBF = "rbf"
    LAPLACIAN = "laplacian"


def alignment(points: Array, neighbourhoods: Iterable[Array], dimension: int) -> sparse.csr_array:
    """Build the paper's alignment matrix B (n, n), for points (n, d) and arrays (m, k) of equal-sized neighbourhoods.

    A flat neighbourhood, or one of repeated points, has fewer axes than `dimension`, and keeps only those.
    """
    total = sparse.csr_array((len(points), len(points)))
    for indices in neighbourhoods:
        size = indices.shape[1]
        local = points[indices]
        axes, spreads, _directions = np.linalg.svd(local - local.mean(axis=1, keepdims=True), full_matrices=False)
        real = spreads > np.maximum(FLAT * spreads[:, :1], 1e-9 * np.abs(local).max())
        axes = (axes * real[:, None])[..., :dimension]
        blocks = np.eye(size) - 1 / size - axes @ axes.transpose(0, 2, 1)
        places = np.repeat(indices, size, axis=1).ravel(), np.tile(indices, size).ravel()
        total += sparse.csr_array((blocks.ravel(), places), total.shape)
    return total


def laplacian(adjacency: sparse.csr_array) -> sparse.csr_array:
    """Build the matrix that takes from each point the mean of its neighbours."""
    degrees = adjacency.sum(axis=1)
    return sparse.csr_array(
        sparse.diags_array(1.0 * (degrees > 0)) - sparse.diags_array(1 / np.maximum(degrees, 1)) @ adjacency
    )


class Labelled:
    """`Labelled` finds the y that minimises y'By + beta |Sy - labels|^2, where B is the energy and S the selection.

    The system is factorised once, and then serves any number of labels.
    """

    def __init__(self, energy: sparse.csr_array, selection: sparse.csr_array) -> None:
        self._pull = BETA * selection.T
        # The last term holds still any piece that no label reaches.
        self._factor = splu(
            sparse.csc_array(energy + self._pull @ selection + 1e-12 * sparse.eye_array(energy.shape[0])),
            "MMD_AT_PLUS_A",
            0,
            options={"SymmetricMode": True},  # or a large mesh takes fifteen times as long
        )

    def solve(self, labels: Array) -> Array:
        """Return the values (n, d) at all points, given the labels (m, d)."""
        return np.asarray(self._factor.solve(self._pull @ labels))
