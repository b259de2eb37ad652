"""Find static equilibrium at large strain by minimising a total energy.

The units are millimetres, kilopascals and millinewtons.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from biomech.arrays import Array

TOLERANCE_MM = 0.02  # the search ends when the next correction is smaller than this
MOST_ITERATIONS = 60
MOST_HALVINGS = 4
SECANT_STEPS = 16  # between two factorisations; forces cost a tenth of what a tangent does
LONGEST_STEP_MM = 3.0


class Term(Protocol):
    """A term is a part of the energy, made of m pieces that each depend on k nodes."""

    nodes: Array  # (m, k)

    def energy(self, places: Array) -> tuple[float, Array]:
        """Return the energy and its gradient (m, k, 3) at `places` (m, k, 3).

        The energy is infinite where an element is inside out.
        """

    def tangent(self, places: Array) -> Array:
        """Return each piece's second derivatives (m, 3k, 3k)."""


class Loaded(Protocol):
    """`Loaded` stands for any model whose load can be applied a share at a time."""

    def load(self, share: float) -> None:
        """Apply this share of the full load."""


class NotConvergedError(ArithmeticError):
    """No equilibrium was found."""


@dataclass
class _Secant:
    """`_Secant` holds one step and the change of gradient over it, for a BFGS update."""

    step: Array
    change: Array


class Solver:
    """`Solver` minimises the energy by Newton's method with a line search.

    It uses a banded Cholesky factor, with BFGS updates between factorisations.
    """

    def __init__(self, terms: Sequence[Term], free: Array, tolerance_mm: float = TOLERANCE_MM) -> None:
        """Prepare the band layout for these terms. `free` (n, 3) says which coordinates may move."""
        self._terms = terms
        self._tolerance_mm = tolerance_mm
        self._coordinates = [(3 * term.nodes[..., None] + np.arange(3)).reshape(len(term.nodes), -1) for term in terms]
        self.free = _narrow_order(self._coordinates, free.ravel())
        rank = np.full(free.size, -1)
        rank[self.free] = np.arange(len(self.free))
        pairs = [_pairs(rank[coordinates]) for coordinates in self._coordinates]
        rows, columns = map(np.concatenate, zip(*pairs, strict=True))
        self._kept = np.flatnonzero((columns >= 0) & (rows >= columns))
        below = (rows - columns)[self._kept]
        self._band = int(below.max()) + 1
        self._slots = columns[self._kept] * self._band + below

    def energy(self, places: Array) -> tuple[float, Array]:
        """Return the total energy and its gradient (n, 3), which at a fixed node is the reaction."""
        total, gradient = 0.0, np.zeros(places.size)
        for term, coordinates in zip(self._terms, self._coordinates, strict=True):
            energy, forces = term.energy(places[term.nodes])
            total += energy
            gradient += np.bincount(coordinates.ravel(), forces.ravel(), places.size)
        return total, gradient.reshape(-1, 3)

    def tangent(self, places: Array) -> Array:
        """Return the second derivatives among the `free` coordinates, in LAPACK's lower band form."""
        entries = np.concatenate([term.tangent(places[term.nodes]).ravel() for term in self._terms])
        return np.bincount(self._slots, entries[self._kept], self._band * len(self.free)).reshape(-1, self._band).T

    def equilibrium(self, start: Array) -> Array:
        """Find the places (n, 3) of equilibrium, starting from `start`. Raises NotConvergedError if none is found."""
        places = start
        secants = list[_Secant]()
        energy, gradient = self._free_energy(places)
        factor = self._factor(places) if np.isfinite(energy) else None
        for _iteration in range(MOST_ITERATIONS):
            if factor is None:
                break
            direction = -_solved(factor, secants, gradient)
            if (longest := np.abs(direction).max()) < self._tolerance_mm:
                return self._moved(places, direction)
            for halving in range(12):
                step = direction * min(1, LONGEST_STEP_MM / longest) / 2**halving
                trial = self._moved(places, step)
                new_energy, new_gradient = self._free_energy(trial)
                if new_energy <= energy + 1e-4 * step @ gradient + 1e-12 * abs(energy):
                    break
            else:
                break
            secants.append(_Secant(step, new_gradient - gradient))
            places, energy, gradient = trial, new_energy, new_gradient
            if len(secants) == SECANT_STEPS or halving > 2 or step @ secants[-1].change <= 0:
                factor = self._factor(places)
                secants = []
        raise NotConvergedError

    def load_steps(self, rest: Array, loaded: Loaded, count: int) -> Iterator[tuple[float, Array]]:
        """Raise the load in `count` even steps, and yield its share and the equilibrium at each.

        A step that fails is taken in smaller ones.
        """
        share = 0.0
        places = rest
        slope = np.zeros_like(rest)
        for goal in np.arange(1, count + 1) / count:
            halvings = 0
            while share < goal - 1e-9:
                step = min(1 / count / 2**halvings, goal - share)
                loaded.load(share + step)
                guess = places + 0.7 * step * slope  # muscles weaken as they shorten, so the last slope overshoots
                try:
                    found = self.equilibrium(guess if self.energy(guess)[0] < self.energy(places)[0] else places)
                except NotConvergedError:
                    halvings += 1
                    if halvings > MOST_HALVINGS:
                        raise
                    continue
                slope = (found - places) / step
                share += step
                places = found
            yield float(goal), places

    def _free_energy(self, places: Array) -> tuple[float, Array]:
        """Return the total energy, and its gradient by the free coordinates alone."""
        energy, gradient = self.energy(places)
        return energy, gradient.ravel()[self.free]

    def _moved(self, places: Array, step: Array) -> Array:
        """Return a copy of the places with `step` added to their free coordinates."""
        moved = places.copy()
        moved.ravel()[self.free] += step
        return moved

    def _factor(self, places: Array) -> Array | None:
        """Return the tangent's Cholesky factor, or None if it has none.

        Where tissue is about to buckle, the tangent is stiffened until its step points downhill.
        """
        band = self.tangent(places)
        diagonal = np.abs(band[0])
        for stiffening in (0, 0.002, 0.02, 0.2, 2):
            band[0] = (1 + stiffening) * diagonal
            try:
                return np.asarray(linalg.cholesky_banded(band, lower=True, check_finite=False))
            except linalg.LinAlgError:
                continue
        return None


def _solved(factor: Array, secants: Sequence[_Secant], gradient: Array) -> Array:
    """Apply the inverse tangent to the gradient, by the two-loop recursion of limited-memory BFGS."""
    weights = []
    for secant in reversed(secants):
        weights.append(secant.step @ gradient / (secant.step @ secant.change))
        gradient = gradient - weights[-1] * secant.change
    solution = linalg.cho_solve_banded((factor, True), gradient, check_finite=False)
    for secant, weight in zip(secants, reversed(weights), strict=True):
        solution += (weight - secant.change @ solution / (secant.step @ secant.change)) * secant.step
    return np.asarray(solution)


def _pairs(coordinates: Array) -> tuple[Array, Array]:
    """Return the row and the column of every entry in the pieces' tangents."""
    size = coordinates.shape[1]
    return np.repeat(coordinates, size, axis=1).ravel(), np.tile(coordinates, size).ravel()


def _narrow_order(coordinates: Sequence[Array], free: Array) -> Array:
    """Order the free coordinates so that the tangent's band is narrow (reverse Cuthill-McKee)."""
    rows, columns = map(np.concatenate, zip(*map(_pairs, coordinates), strict=True))
    indices = np.flatnonzero(free)
    graph = sparse.csr_matrix((np.ones(len(rows), bool), (rows, columns)), (len(free), len(free)))[indices][:, indices]
    return np.asarray(indices[reverse_cuthill_mckee(graph, symmetric_mode=True)])
