"""Fit and store the four surrogates of the simulated face, and compare them with new simulations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, partial
from pathlib import Path
from typing import Self

import numpy as np

from assets import FOLDER
from assets.text import _
from biomech.arrays import Array
from biomech.formats.versioned_npz import packed, unpacked
from biomech.formats.whole_files import read_bytes
from biomech.head.atlas import atlas
from biomech.surrogate import pls
from biomech.surrogate.tissue import template_tissue

FORMAT_VERSION = 1
SHIPPED = FOLDER / "fitted" / "surrogate.npz"
MOST_SHAPES = 160  # the skin's principal shapes; the rest are finer than the surrogate's own error
MOST_BYTES = 50e6
SPLINE_KNOTS = 8


class Variant(StrEnum):
    """`Variant` names one of the four kinds of partial least squares regression."""

    LINEAR = "linear"
    QUADRATIC_SURFACE = "quadratic_surface"
    QUADRATIC_INNER = "quadratic_inner"
    SPLINE_INNER = "spline_inner"


FITS: Mapping[Variant, pls.Fit] = {
    Variant.LINEAR: pls.fit_linear,
    Variant.QUADRATIC_SURFACE: pls.fit_linear,
    Variant.QUADRATIC_INNER: partial(pls.fit_inner, knots=3),
    Variant.SPLINE_INNER: partial(pls.fit_inner, knots=SPLINE_KNOTS),
}


@dataclass(frozen=True, eq=False)
class Surrogate:
    """`Surrogate` predicts the simulated face's moves from its activations, with one regression for each variant."""

    regressions: Mapping[Variant, pls.Regression]  # each at the rank that cross-validation chose
    explained: Mapping[Variant, Array]  # the cumulative share of the training data's variance, by rank
    scales: Array  # of the quadratic surface's terms
    shapes: Array  # (s, nodes, 3), orthonormal: what the regressions predict the amounts of
    at_landmarks: Array  # (s, 468, 3), the same shapes at the landmarks
    coarseness: float

    def amounts(self, activations: Array, variant: Variant = Variant.QUADRATIC_SURFACE) -> Array:
        """Predict the amount of each shape (n, s) from activations (n, muscles, 2). No activation gives no movement."""
        flat = np.vstack([activations.reshape(len(activations), -1), np.zeros(activations[0].size)])
        amounts = self.regressions[variant].predict(_inputs(flat, variant, self.scales))
        return np.asarray(amounts[:-1] - amounts[-1])

    def landmark_moves(self, activations: Array) -> Array:
        """Predict the landmarks' moves (468, 3) in mm on the template, from activations (muscles, 2)."""
        amounts = self.amounts(activations[None])[0].astype(np.float32)
        return np.asarray(np.tensordot(amounts, self.at_landmarks, 1), float)

    def compared(self, activations: Array, moves_mm: Array) -> dict[Variant, dict[str, float]]:
        """Score each variant against the simulated moves (n, nodes, 3) of these activations.

        The error is the root mean square of each skin node's distance.
        """
        table = {}
        for variant, regression in self.regressions.items():
            predicted_mm = np.tensordot(self.amounts(activations, variant), self.shapes, 1)
            squared = np.sum((predicted_mm - moves_mm) ** 2)
            table[variant] = {
                "explained_variance": float(1 - squared / np.sum((moves_mm - moves_mm.mean(axis=0)) ** 2)),
                "rmse_mm": float(np.sqrt(3 * squared / moves_mm.size)),
                "training_explained_variance": float(self.explained[variant][-1]),
                "rank": len(regression.loadings),
            }
        return table

    def encoded(self) -> bytes:
        """Return the contents of the file that `load` reads."""
        arrays = {f"{variant}/explained": shares for variant, shares in self.explained.items()}
        for variant, regression in self.regressions.items():
            arrays |= {f"{variant}/{name}": value.astype(np.float32) for name, value in vars(regression).items()}
        halves = {name: getattr(self, name).astype(np.float16) for name in ("shapes", "at_landmarks")}
        return packed(FORMAT_VERSION, scales=self.scales, coarseness=self.coarseness, **halves, **arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a surrogate from a file. Raises InputError if it is no surrogate."""
        damaged = _("{path} is no surrogate. Make one with `mimique surrogate train`.").format(path=path)
        with unpacked(read_bytes(path, MOST_BYTES), FORMAT_VERSION, path, damaged) as file:
            parts = pls.Regression.__dataclass_fields__
            return cls(
                {
                    variant: pls.Regression(*(file[f"{variant}/{name}"].astype(float) for name in parts))
                    for variant in Variant
                },
                {variant: file[f"{variant}/explained"] for variant in Variant},
                file["scales"],
                file["shapes"].astype(np.float32),
                file["at_landmarks"].astype(np.float32),
                float(file["coarseness"]),
            )


@cache
def shipped_surrogate() -> Surrogate:
    return Surrogate.load(SHIPPED)


def fit_surrogate(runs: Sequence[Array], moves_mm: Sequence[Array], coarseness: float) -> Surrogate:
    """Fit every variant to simulated runs and their mirror images.

    Each run has its activations (muscles, 2), and the skin's moves (steps, nodes, 3) at each of its load steps.
    """
    tissue = template_tissue(coarseness)
    steps = len(moves_mm[0])
    x = (np.array(runs)[:, None] * np.linspace(0, 1, steps + 1)[1:, None, None]).reshape(-1, *runs[0].shape)
    y = np.concatenate(moves_mm)
    groups = np.repeat(np.arange(len(runs)), steps)
    uneven = (x != x[..., ::-1]).any(axis=(1, 2))
    x = np.concatenate([x, x[uneven][..., ::-1]]).reshape(len(x) + uneven.sum(), -1)
    y = np.concatenate([y, y[uneven][:, tissue.twins] * (-1, 1, 1)]).reshape(len(x), -1)
    groups = np.concatenate([groups, groups[uneven]])  # a mirror image is no new run
    shapes = np.linalg.eigh(y.T @ y)[1][:, : -MOST_SHAPES - 1 : -1].T
    amounts = y @ shapes.T
    scales = _scales(x, y)
    total = np.sum((y - y.mean(axis=0)) ** 2)
    regressions, explained = {}, {}
    for variant, fit in FITS.items():
        inputs = _inputs(x, variant, scales)
        rank = 1 + int(pls.cross_validated_errors(fit, inputs, amounts, groups).argmin())
        regressions[variant] = fit(inputs, amounts).truncated(rank)
        explained[variant] = (
            regressions[variant].explained(inputs, amounts) * amounts.var(axis=0).sum() * len(x) / total
        )
    shapes = shapes.reshape(len(shapes), -1, 3)
    carried = tissue.carrying_template()
    at_landmarks = np.array([atlas().pins.on(carried.on(shape)) for shape in shapes])
    return Surrogate(regressions, explained, scales, shapes, at_landmarks, coarseness)


def _inputs(x: Array, variant: Variant, scales: Array) -> Array:
    """Return a variant's inputs: the activations, with their scaled products for the quadratic surface."""
    return pls.with_products(x - 0.25) * scales if variant is Variant.QUADRATIC_SURFACE else x


def _scales(x: Array, y: Array) -> Array:
    """Return the scale of each term of the quadratic surface.

    Two muscles interact as far as they move the same skin, so each product is scaled by that overlap. PLS takes up
    small terms last, and cross-validation can then stop before the products that are only noise.
    """
    reach = np.linalg.norm(np.linalg.lstsq(x, y)[0].reshape(x.shape[1], -1, 3), axis=2) ** 2
    overlaps = np.sqrt(reach @ reach.T)
    return np.concatenate([np.ones(x.shape[1]), (overlaps / overlaps.max())[np.triu_indices(x.shape[1])]])
