"""Estimate the muscle activations, between 0 and 1, that would make the moves of a face's landmarks."""

from functools import cache

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import nnls

from biomech.arrays import Array
from biomech.surrogate.model import Surrogate, shipped_surrogate
from biomech.surrogate.muscles import MUSCLES, NAMES

COUNT = 2 * len(MUSCLES)
NOISE_MM = 0.4  # of a landmark, with the surrogate's own error
# What a real face does that the model cannot is shared by whole regions of landmarks, so it outweighs their noise.
SHARED_MISFIT = 18.0
LEAST_RESTRAINT = 0.7  # the noise of a landmark, over the size of a usual activation
UNRIVALLED = "OOC-P"  # nothing else shuts an eye, so it need not be restrained where the lids fit badly
PATTERNS = 90  # the fit uses this many of the largest patterns that the muscles make in the landmarks
FIRST_STEPS, LAST_STEPS = 2, 2


class Inverse:
    """`Inverse` inverts the quadratic surrogate by Gauss-Newton steps.

    A camera sees no depth, so only the frontal plane is fitted.
    """

    def __init__(self, surrogate: Surrogate) -> None:
        seen = surrogate.at_landmarks[..., :2].reshape(len(surrogate.at_landmarks), -1).astype(float)
        alone = np.eye(COUNT)
        # A quadratic that is 0 at rest is known from its values at pairs of muscles.
        once = surrogate.amounts(alone.reshape(COUNT, -1, 2))
        pairs = surrogate.amounts((alone[:, None] + alone).reshape(COUNT**2, -1, 2)).reshape(COUNT, COUNT, -1)
        curvature = pairs - once[:, None] - once
        slope = once - np.einsum("iis->is", curvature) / 2
        orthonormal, triangle = np.linalg.qr(seen.T)
        patterns = np.vstack([slope, curvature.reshape(COUNT**2, -1) / COUNT]) @ triangle.T
        self._orthonormal = orthonormal @ np.linalg.eigh(patterns.T @ patterns)[1][:, -PATTERNS:]
        to_orthonormal = seen @ self._orthonormal
        self._slope = slope @ to_orthonormal
        self._curvature = (curvature @ to_orthonormal).reshape(COUNT, -1).astype(np.float32)
        footprints = (once @ seen) ** 2
        self._footprints = footprints / footprints.sum(axis=1, keepdims=True)
        self._footprints[np.repeat(NAMES, 2) == UNRIVALLED] = 0

    def activations(self, moves_mm: Array) -> Array:
        """Estimate the activations (muscles, 2) that make the moves (468, 3) on the template.

        Where the model fits badly, it prefers less effort.
        """
        seen = moves_mm[:, :2].ravel()
        wanted = seen @ self._orthonormal
        found = self._fit(wanted, np.zeros(COUNT), np.full(COUNT, LEAST_RESTRAINT), FIRST_STEPS)
        misfit = seen - self._orthonormal @ self._linearised(found)[0]
        excess_mm = np.sqrt(np.maximum(self._footprints @ misfit**2 - NOISE_MM**2, 0))
        return self._fit(wanted, found, LEAST_RESTRAINT + SHARED_MISFIT * excess_mm, LAST_STEPS).reshape(-1, 2)

    def _linearised(self, at: Array) -> tuple[Array, Array]:
        """Return the patterns' amounts that the activations `at` make, and their slopes by each activation."""
        bend = (at.astype(np.float32) @ self._curvature).reshape(self._slope.shape)
        return at @ (self._slope + bend / 2), self._slope + bend

    def _fit(self, wanted: Array, found: Array, restraint: Array, steps: int) -> Array:
        """Improve the activations `found` by Gauss-Newton steps, while `restraint` pulls each toward 0."""
        for _step in range(steps):
            moves, slopes = self._linearised(found)
            found = _bounded(slopes @ slopes.T + np.diag(restraint**2), slopes @ (wanted - moves + found @ slopes))
        return found


@cache
def shipped_inverse() -> Inverse:
    """Return the inverse of the shipped surrogate."""
    return Inverse(shipped_surrogate())


def _bounded(normal: Array, pull: Array) -> Array:
    """Minimise a quadratic with every unknown between 0 and 1.

    Whatever passes 1 is held there, and the rest is solved again.
    """
    found = np.ones(len(pull))
    free = np.ones(len(pull), bool)
    while free.any():
        root = lapack.dpotrf(normal[free][:, free])[0]
        target = lapack.dtrtrs(root, (pull - normal @ ~free)[free], trans=1)[0]
        found[free] = nnls(root, target)[0]
        if found.max() <= 1:
            break
        free &= found < max(1, 0.9 * found.max())
        found[~free] = 1
    return found
