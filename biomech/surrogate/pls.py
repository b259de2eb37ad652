"""Fit partial least squares (PLS) with a linear, quadratic or spline inner relation, and cross-validate its rank."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from biomech.arrays import Array, unit

FOLDS = 4
MOST_ITERATIONS, SETTLED = 12, 1e-3  # of the weights of a nonlinear component
SPLINE_SMOOTHING = 1e-4  # on the second differences of its knots, for each observation
SPENT = 1e-9  # fitting stops when the covariance falls to this share of the first, since nothing is left to explain


@dataclass(frozen=True)
class Regression:
    """`Regression` predicts y = y_mean + f((x - x_mean) @ rotations) @ loadings. Each component has its own curve f."""

    x_mean: Array  # (k,)
    rotations: Array  # (k, rank)
    spans: Array  # (rank, 2): the scores of each curve's first and last knot
    curves: Array  # (rank, knots): two knots make a line, three a parabola, and more a cubic spline
    loadings: Array  # (rank, j)
    y_mean: Array  # (j,)

    def inner(self, x: Array) -> Array:
        """Return each component's curve at the scores of x (n, rank)."""
        along = ((x - self.x_mean) @ self.rotations - self.spans[:, 0]) / np.diff(self.spans).T
        return np.asarray(np.einsum("nrk,rk->nr", _basis(self.curves.shape[1])(along), self.curves))

    def predict(self, x: Array) -> Array:
        return np.asarray(self.y_mean + self.inner(x) @ self.loadings)

    def truncated(self, rank: int) -> "Regression":
        """Return the regression with only its first `rank` components."""
        return Regression(
            self.x_mean,
            self.rotations[:, :rank],
            self.spans[:rank],
            self.curves[:rank],
            self.loadings[:rank],
            self.y_mean,
        )

    def squared_errors(self, x: Array, y: Array) -> Array:
        """Return the sum of squared errors (rank,) with the first component, the first two, and so on."""
        inner = self.inner(x)
        centred = y - self.y_mean
        overlaps = (inner.T @ inner) * (self.loadings @ self.loadings.T)
        gains = (
            np.diag(overlaps)
            + 2 * np.tril(overlaps, -1).sum(axis=1)
            - 2 * np.sum((inner.T @ centred) * self.loadings, axis=1)
        )
        return np.asarray(np.sum(centred**2) + np.cumsum(gains))

    def explained(self, x: Array, y: Array) -> Array:
        """Return the cumulative share of y's variance that the components explain (rank,)."""
        return np.asarray(1 - self.squared_errors(x, y) / np.sum((y - y.mean(axis=0)) ** 2))


Fit = Callable[[Array, Array], Regression]


def with_products(x: Array) -> Array:
    """Append to x (n, k) its squares and cross products, which are the terms of the quadratic surface."""
    first, second = np.triu_indices(x.shape[1])
    return np.hstack([x, x[:, first] * x[:, second]])


def fit_linear(x: Array, y: Array) -> Regression:
    """Fit linear PLS, finding the components of NIPALS from the covariances alone (Dayal and MacGregor 1997)."""
    centred = x - x.mean(axis=0)
    xx, xy = centred.T @ centred, centred.T @ (y - y.mean(axis=0))
    rotations = np.zeros((x.shape[1], len(xx)))
    x_loadings = np.zeros((x.shape[1], len(xx)))
    y_loadings = np.zeros((x.shape[1], y.shape[1]))
    rank = 0
    least = SPENT * np.abs(xy).max()
    yy = xy.T @ xy
    while rank < min(len(x) - 1, len(xx)) and np.abs(xy).max() > least:
        weights = unit(xy @ np.linalg.eigh(yy)[1][:, -1])
        rotation = weights - (x_loadings[:rank] @ weights) @ rotations[:rank]
        if (spread := rotation @ xx @ rotation) < SPENT * np.trace(xx) / len(xx):
            break
        rotations[rank] = rotation
        x_loadings[rank] = xx @ rotation / spread
        y_loadings[rank] = rotation @ xy / spread
        xy -= spread * np.outer(x_loadings[rank], y_loadings[rank])
        rank = rank + 1
        yy = xy.T @ xy
    line = np.tile([0.0, 1.0], (rank, 1))
    return Regression(x.mean(axis=0), rotations[:rank].T, line, line, y_loadings[:rank], y.mean(axis=0))


def fit_inner(x: Array, y: Array, knots: int) -> Regression:
    """Fit PLS with a curved inner relation that has this many knots.

    It is NIPALS with the weights corrected by Gauss-Newton steps (Baffi, Martin and Morris 1999).
    """
    deflated = x - x.mean(axis=0)
    residual = y - y.mean(axis=0)
    deflation = np.eye(x.shape[1])
    components = []
    for _component in range(np.linalg.matrix_rank(deflated)):
        best = _component_of(deflated, residual, knots)
        x_loading = deflated.T @ best.scores / (best.scores @ best.scores)
        rotation = deflation @ best.weights
        components.append((rotation, best.span, best.curve, best.loading))
        deflation -= np.outer(rotation, x_loading)
        deflated = deflated - np.outer(best.scores, x_loading)
        residual = residual - np.outer(best.fitted, best.loading)
    rotations, spans, curves, loadings = map(np.array, zip(*components, strict=True))
    return Regression(x.mean(axis=0), rotations.T, spans, curves, loadings, y.mean(axis=0))


def cross_validated_errors(fit: Fit, x: Array, y: Array, runs: Array) -> Array:
    """Return the mean squared error (rank,) on runs that were left out. One run's load steps stay in one fold."""
    folds = np.unique(runs, return_inverse=True)[1] % FOLDS
    errors = [
        fit(x[folds != fold], y[folds != fold]).squared_errors(x[folds == fold], y[folds == fold])
        for fold in range(FOLDS)
    ]
    rank = min(map(len, errors))
    return np.asarray(np.sum([fold_errors[:rank] for fold_errors in errors], axis=0) / y.size)


class _Component:
    """`_Component` fits one component's curve and loading, for given weights."""

    def __init__(self, x: Array, y: Array, weights: Array, loading: Array, knots: int) -> None:
        self.weights = weights
        self.scores = x @ weights
        self.span = np.array([self.scores.min(), self.scores.max()])
        along = (self.scores - self.span[0]) / np.diff(self.span)
        basis = _basis(knots)(along)
        bends = np.diff(np.eye(knots), 2, axis=0) * (knots > 3)
        self.curve = np.linalg.solve(
            basis.T @ basis + SPLINE_SMOOTHING * len(x) * bends.T @ bends, basis.T @ (y @ loading)
        )
        self.fitted = basis @ self.curve
        self.slopes = _basis(knots)(along, 1) @ self.curve / np.diff(self.span)
        self.loading = unit(self.fitted @ y)
        self.misfit = y @ self.loading - self.fitted

    @cached_property
    def gain(self) -> float:
        """Return how much of the sum of squared errors this component removes."""
        return float(self.fitted @ (self.fitted + 2 * self.misfit))


def _component_of(x: Array, y: Array, knots: int) -> _Component:
    """Find the next component: start from the linear weights, and correct them until the gain settles."""
    weights, _values, loadings = np.linalg.svd(x.T @ y, full_matrices=False)
    best = _Component(x, y, weights[:, 0], loadings[0], knots)
    for _iteration in range(MOST_ITERATIONS):
        slopes = best.slopes[:, None] * x
        correction = np.linalg.lstsq(slopes.T @ slopes, slopes.T @ best.misfit, rcond=1e-9)[0]
        last = best
        trial = _Component(x, y, unit(best.weights + correction), best.loading, knots)
        best = max(last, trial, key=lambda component: component.gain)
        if best.gain < (1 + SETTLED) * last.gain:
            break
    return best


@cache
def _basis(knots: int) -> CubicSpline:
    """Return the spline that gives each knot's weight at a place from 0 to 1."""
    return CubicSpline(np.linspace(0, 1, knots), np.eye(knots), bc_type="natural" if knots > 3 else "not-a-knot")
