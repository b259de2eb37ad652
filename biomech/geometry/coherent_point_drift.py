"""Align two point clouds by affine coherent point drift (Myronenko and Song 2010)."""

import numpy as np
from scipy.spatial.distance import cdist

from biomech.arrays import Array, checked

ROUNDS = 25
LEAST_VARIANCE = 1e-6


def affine_drift(source: Array, target: Array, spread: float, stiffness: Array) -> tuple[Array, Array]:
    """Find the matrix (3, 3) and shift (3,) that lay one cloud (m, 3) on another (n, 3), with no correspondence known.

    `spread` is about how far apart they start. `stiffness` (3,) keeps the map close to the identity along each axis,
    which a cloud as shallow as a face needs.
    """
    source, target = checked("source", source, None, 3), checked("target", target, None, 3)
    matrix = np.eye(3)
    shift = np.zeros(3)
    variance = spread**2
    for _ in range(ROUNDS):
        squares = cdist(source @ matrix.T + shift, target, "sqeuclidean")
        likelihood = np.exp(-np.minimum((squares - squares.min(axis=0)) / (2 * variance), 40))
        likelihood /= likelihood.sum(axis=0)
        shares = likelihood.sum(axis=1)
        source_centre, target_centre = shares @ source / len(target), target.mean(axis=0)
        centred = source - source_centre
        held = len(target) * np.diag(stiffness)
        source_moments = (centred.T * shares) @ centred + held
        cross_moments = centred.T @ likelihood @ (target - target_centre) + held
        matrix = np.linalg.solve(source_moments, cross_moments).T
        shift = target_centre - matrix @ source_centre
        previous = variance
        variance = max(float(np.sum(likelihood * squares)) / (3 * len(target)), LEAST_VARIANCE)
        if abs(previous - variance) < 0.01 * variance:
            break
    return matrix, shift
