"""Model tissue as six-node wedges of a nearly incompressible Mooney-Rivlin solid.

W = c1 (J^(-2/3) I1 - 3) + c2 (J^(-4/3) I2 - 3) + bulk / 2 (v / V - 1)^2. The last term takes each element's whole
volume (mean dilatation), since holding the volume at every Gauss point would lock the mesh.
"""

from functools import cache

import numpy as np

from biomech.arrays import Array

C1_KPA, C2_KPA = 2.5, 1.175
BULK_KPA = 40 * 2 * (C1_KPA + C2_KPA)  # forty times the shear modulus: Poisson's ratio is 0.488


class Wedges:
    """`Wedges` forms the tissue's elastic term of the solver's energy, from m wedges with q Gauss points each."""

    def __init__(
        self, rest_mm: Array, nodes: Array, stiffness: Array | float = 1.0, bulk_kpa: float = BULK_KPA
    ) -> None:
        """Set up the wedges at rest. Raises ValueError if any is inside out.

        `nodes` (m, 6) are a triangle and the one above it. `stiffness` (m,) scales each element's constants.
        """
        self.nodes = nodes
        slopes = _shape_slopes()
        jacobians = np.einsum("mai,qaj->mqij", rest_mm[nodes], slopes)
        volumes = np.linalg.det(jacobians) / 6
        if volumes.min() <= 0:
            raise ValueError(f"every wedge must have a volume, and {np.any(volumes <= 0, axis=1).sum()} are inside out")
        self._slopes = slopes @ np.linalg.inv(jacobians)  # (m, q, 6, 3)
        self._stacked = np.ascontiguousarray(self._slopes.transpose(0, 2, 1, 3).reshape(len(nodes), 6, -1))
        self._volumes = volumes
        self._stiffness = np.broadcast_to(stiffness, len(nodes))
        self._bulk_kpa = bulk_kpa

    def volume_ratios(self, places: Array) -> Array:
        """Return each wedge's volume over its volume at rest (m,)."""
        return np.asarray((self._volumes * _Strain(self._gradients(places)).j).sum(axis=1) / self._volumes.sum(axis=1))

    def energy(self, places: Array) -> tuple[float, Array]:
        """Return the elastic energy and its gradient (m, 6, 3). The energy is infinite if a wedge is inside out."""
        strain = _Strain(self._gradients(places))
        if strain.j.min() <= 0:
            return np.inf, np.zeros_like(places)
        first, second, swelling, pressure = self._weights(strain)
        isochoric = (
            first * strain.i1 + second * strain.i2 - 3 * (C1_KPA + C2_KPA) * self._volumes * self._stiffness[:, None]
        )
        energy = isochoric.sum() + np.sum(self._volumes * pressure * swelling) / 2
        by_log_j = self._volumes * pressure * strain.j - 2 / 3 * first * strain.i1 - 4 / 3 * second * strain.i2
        stress = (
            2 * (first + second * strain.i1) * strain.f - 2 * second * strain.bf + by_log_j / strain.j * strain.cofactor
        )
        return float(energy), self._stacked @ stress.transpose(2, 3, 1, 0).reshape(len(places), -1, 3)

    def tangent(self, places: Array) -> Array:
        """Return each wedge's second derivatives (m, 18, 18)."""
        strain = _Strain(self._gradients(places))
        count = len(places)
        first, second, _swelling, pressure = self._weights(strain)
        i1 = strain.i1
        i2 = strain.i2
        by_volume = self._volumes * strain.j
        by_log_j = by_volume * pressure - 2 / 3 * first * i1 - 4 / 3 * second * i2

        def at_nodes(tensor: Array) -> Array:
            return np.asarray(self._slopes @ tensor.transpose(2, 3, 1, 0)).reshape(count, -1, 18)

        def products(left: Array, right: Array) -> Array:
            return np.asarray(left.transpose(0, 2, 1) @ right)

        def scaled(weights: Array, vectors: Array) -> Array:
            return np.asarray(weights[..., None] * vectors)

        # The slopes of I1 / 2, of ln J, and of I2 / 2, at each Gauss point.
        h = at_nodes(strain.f)
        k = at_nodes(strain.cofactor / strain.j)
        n = at_nodes(i1 * strain.f - strain.bf)
        across = scaled(-4 / 3 * first, h) + scaled(-8 / 3 * second, n)
        across += scaled((4 / 9 * first * i1 + 16 / 9 * second * i2 + by_volume * pressure) / 2, k)
        mixed = products(across, k)
        hh = products(scaled(2 * second, h), h)
        volume = scaled(by_volume, k).sum(axis=1, keepdims=True)
        bulk = self._bulk_kpa * self._stiffness / self._volumes.sum(axis=1)
        blocks = mixed + mixed.transpose(0, 2, 1) + 2 * hh + products(bulk[:, None, None] * volume, volume)
        swapped = (hh + products(scaled(by_log_j, k), k)).reshape(count, 6, 3, 6, 3)
        dots = (self._slopes @ self._slopes.transpose(0, 1, 3, 2)).reshape(count, -1, 36)
        weights = 2 * (first + second * i1) * np.eye(3)[..., None, None] - 2 * second * strain.b
        plain = products(dots, weights.transpose(2, 3, 0, 1).reshape(count, -1, 9)).reshape(count, 6, 6, 3, 3)
        plain -= np.einsum("maibi->mab", hh.reshape(count, 6, 3, 6, 3))[..., None, None] * np.eye(3)
        return np.asarray(
            blocks + (plain.transpose(0, 1, 3, 2, 4) - swapped.transpose(0, 1, 4, 3, 2)).reshape(count, 18, 18)
        )

    def _gradients(self, places: Array) -> Array:
        """Return the deformation gradients (3, 3, m, q).

        The tensor's axes come first, so each entry is one long array.
        """
        stacked = (places.transpose(0, 2, 1) @ self._stacked).reshape(len(places), 3, -1, 3)
        return np.ascontiguousarray(stacked.transpose(1, 3, 0, 2))

    def _weights(self, strain: "_Strain") -> tuple[Array, Array, Array, Array]:
        """Return what multiplies I1 and I2 (m, q), and each element's change of volume and its pressure (m, 1)."""
        shrink = np.cbrt(strain.j) ** -2
        stiffness = self._stiffness[:, None]
        swelling = (self._volumes * strain.j).sum(axis=1, keepdims=True) / self._volumes.sum(axis=1, keepdims=True) - 1
        weight = stiffness * self._volumes * shrink
        return C1_KPA * weight, C2_KPA * weight * shrink, swelling, self._bulk_kpa * stiffness * swelling


class _Strain:
    """`_Strain` holds deformation gradients F, their cofactor, determinant J, B = F F', B F and invariants I1, I2."""

    def __init__(self, f: Array) -> None:
        self.f = f
        self.cofactor = np.array(
            [
                [f[i - 2, j - 2] * f[i - 1, j - 1] - f[i - 2, j - 1] * f[i - 1, j - 2] for j in range(3)]
                for i in range(3)
            ]
        )
        self.j = np.einsum("jmq,jmq->mq", f[0], self.cofactor[0])
        self.b = np.einsum("ikmq,jkmq->ijmq", f, f)
        self.bf = np.einsum("ikmq,kjmq->ijmq", self.b, f)
        self.i1 = np.einsum("iimq->mq", self.b)
        self.i2 = np.einsum("ijmq,ijmq->mq", self.cofactor, self.cofactor)


@cache
def _shape_slopes() -> Array:
    """Return the shape functions' slopes (q, 6, 3) at the Gauss points.

    There are three points in the triangle, on each of two levels. Each point weighs a sixth.
    """
    flat = np.array([(-1.0, -1.0), (1.0, 0.0), (0.0, 1.0)])
    return np.array(
        [
            np.vstack([np.column_stack([flat * (1 + side * level) / 2, side * point / 2]) for side in (-1, 1)])
            for level in (-(3**-0.5), 3**-0.5)
            for point in 1 / 6 + np.eye(3) / 2
        ]
    )
