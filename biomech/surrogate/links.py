"""Define the energies of muscle fibres, tethers, sliding and contact.

Each link's energy depends on one vector, which is a weighted sum of nodes.
"""

from abc import ABC, abstractmethod

import numpy as np

from biomech.arrays import Array

SLACK = 0.3  # of its rest length; a fibre that has shortened to this pulls no more
PENALTY_MN_PER_MM = 250.0
ONSET_MM = 0.4  # contact stiffens over this depth, since a sudden wall stalls Newton's method


class Links(ABC):
    """`Links` forms a term of the solver's energy from m links. A subclass gives the energy of a link's vector."""

    def __init__(self, nodes: Array, weights: Array) -> None:
        """Take each link's nodes and their weights, both (m, k)."""
        self.nodes = nodes
        self._weights = weights

    @abstractmethod
    def _of_vectors(self, vectors: Array) -> tuple[Array, Array, Array]:
        """Return the links' energies (m,), with their first (m, 3) and second (m, 3, 3) derivatives."""

    def vectors(self, places: Array) -> Array:
        """Return each link's vector (m, 3), given the places (m, k, 3) of its nodes."""
        return np.asarray(np.einsum("mk,mki->mi", self._weights, places))

    def energy(self, places: Array) -> tuple[float, Array]:
        """Return the total energy and its gradient (m, k, 3)."""
        energies, slopes, _curvatures = self._of_vectors(self.vectors(places))
        return float(energies.sum()), self._weights[..., None] * slopes[:, None]

    def tangent(self, places: Array) -> Array:
        """Return each link's second derivatives (m, 3k, 3k)."""
        pairs = self._weights[:, :, None] * self._weights[:, None]
        size = 3 * self.nodes.shape[1]
        _energies, _slopes, curvatures = self._of_vectors(self.vectors(places))
        blocks = pairs[:, :, None, :, None] * curvatures[:, None, :, None]
        return np.asarray(blocks.reshape(-1, size, size))


class Fibres(Links):
    """`Fibres` models short lengths of muscle.

    Their force falls off quadratically as they shorten, and holds in a stretch.
    """

    def __init__(self, rest_mm: Array, nodes: Array, weights: Array) -> None:
        super().__init__(nodes, weights)
        self.forces_mn = np.zeros(len(nodes))  # at rest length
        self._lengths_mm = np.linalg.norm(self.vectors(rest_mm[nodes]), axis=1)

    def _of_vectors(self, vectors: Array) -> tuple[Array, Array, Array]:
        lengths = np.linalg.norm(vectors, axis=1)
        reach = (1 - SLACK) * self._lengths_mm
        extension = np.maximum((lengths - self._lengths_mm) / reach, -1)
        short = np.minimum(extension, 0)
        energy = self.forces_mn * reach * (extension - short**3 / 3)
        force = self.forces_mn * (1 - short**2)
        stiffness = -2 * self.forces_mn * short / reach * (extension > -1)
        return energy, *_along(vectors / lengths[:, None], np.eye(3), lengths, force, stiffness)


class Sliding(Links):
    """`Sliding` keeps each node sliding over an ellipsoid or a cylinder that passes through its place of rest."""

    def __init__(self, rest_mm: Array, nodes: Array, centres_mm: Array, metric: Array, may_lift: bool) -> None:
        """Set up the surfaces. `metric` (3,) weighs the square of each axis, and `may_lift` lets nodes move outward."""
        super().__init__(nodes[:, None], np.ones((len(nodes), 1)))
        self._centres_mm = centres_mm
        self._metric = metric
        self._may_lift = may_lift
        self._radii_mm = np.sqrt((rest_mm[nodes] - centres_mm) ** 2 @ metric)

    def _of_vectors(self, vectors: Array) -> tuple[Array, Array, Array]:
        radii = np.sqrt((vectors - self._centres_mm) ** 2 @ self._metric)
        energy, force, stiffness = _wall(radii - self._radii_mm)
        if not self._may_lift:
            outer_wall = _wall(self._radii_mm - radii) * np.array([[1], [-1], [1]])
            energy, force, stiffness = np.add((energy, force, stiffness), outer_wall)
        normals = (vectors - self._centres_mm) * self._metric / radii[:, None]
        return energy, *_along(normals, np.diag(self._metric), radii, force, stiffness)


class Tethers(Links):
    """`Tethers` ties nodes to their places of rest with springs."""

    def __init__(self, rest_mm: Array, nodes: Array, stiffness_mn_per_mm: Array) -> None:
        """Set up the springs, with one stiffness (3,) along each axis."""
        super().__init__(nodes[:, None], np.ones((len(nodes), 1)))
        self._rest_mm = rest_mm[nodes]
        self._stiffness = stiffness_mn_per_mm

    def _of_vectors(self, vectors: Array) -> tuple[Array, Array, Array]:
        moves = vectors - self._rest_mm
        return (
            moves**2 @ self._stiffness / 2,
            moves * self._stiffness,
            np.tile(np.diag(self._stiffness), (len(moves), 1, 1)),
        )


class Contact(Links):
    """`Contact` keeps the first node of each pair, on an upper lip or lid, above the second, on the lower one."""

    def __init__(self, pairs: Array) -> None:
        super().__init__(pairs, np.tile([1.0, -1.0], (len(pairs), 1)))

    def _of_vectors(self, vectors: Array) -> tuple[Array, Array, Array]:
        energy, force, stiffness = _wall(vectors[:, 1])
        up = np.array([0.0, 1.0, 0.0])
        return energy, force[:, None] * up, stiffness[:, None, None] * np.outer(up, up)


def _wall(gaps_mm: Array) -> Array:
    """Return the penalty energy of gaps that have become negative, and its two derivatives, as (3, m)."""
    depth = np.maximum(-gaps_mm, 0)
    onset, beyond = np.minimum(depth, ONSET_MM), np.maximum(depth - ONSET_MM, 0)
    energy = onset**3 / (6 * ONSET_MM) + beyond * (ONSET_MM + beyond) / 2
    return np.asarray(PENALTY_MN_PER_MM * np.array([energy, -(onset**2) / (2 * ONSET_MM) - beyond, onset / ONSET_MM]))


def _along(normals: Array, metric: Array, radii: Array, force: Array, stiffness: Array) -> tuple[Array, Array]:
    """Return the first and second derivatives by the vector of an energy that depends on a radius alone."""
    outer = normals[:, :, None] * normals[:, None]
    radial = stiffness[:, None, None] * outer
    sideways = (force / radii)[:, None, None] * (metric - outer)
    return force[:, None] * normals, radial + sideways
