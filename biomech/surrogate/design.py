"""Choose which activations to simulate, by the optimised multilevel binary replacement design extended to two sides."""

import numpy as np

from biomech.arrays import Array
from biomech.surrogate.pls import with_products

FACTORS = 18
LEVELS = 4
BASE_BITS = 7
PATTERNS = 5000
VALIDATION_SEED = 1  # every training run comes from seed 0


def binary_replacement(pattern: Array, base_bits: int = BASE_BITS) -> Array:
    """Build a design's levels (runs, factors), from 0 to 3.

    `pattern` (factors, 2) says which base columns are multiplied to give each of a factor's two bits.
    """
    bits = np.bitwise_count(np.arange(2**base_bits)[:, None, None] & pattern) & 1
    return np.asarray(bits @ (1, 2))


def merit(levels: Array) -> float:
    """Score a design by the share of all pairs of levels that occur, times how evenly it spreads quadratic information.

    The paper sums the information matrix's eigenvalues. That sum is the same for nearly every pattern, so their square
    roots are summed here, which is largest when they are equal.
    """
    occurs = np.eye(LEVELS)[levels].reshape(len(levels), -1)
    terms = with_products(levels / (LEVELS - 1) - 0.5)
    terms -= terms.mean(axis=0)
    pairs_share = np.mean(occurs.T @ occurs > 0)
    evenness = np.sqrt(np.linalg.eigvalsh(terms @ terms.T).clip(0)).sum()
    return float(pairs_share * evenness)


def optimised_design(patterns: int = PATTERNS, base_bits: int = BASE_BITS) -> Array:
    """Return the activations (runs, factors) of the best design among this many random confounding patterns."""
    random = np.random.default_rng(0)
    columns = np.arange(1, 2**base_bits)
    drawn = (random.choice(columns, (FACTORS, 2), replace=len(columns) < 2 * FACTORS) for _pattern in range(patterns))
    return max((binary_replacement(pattern, base_bits) for pattern in drawn), key=merit) / (LEVELS - 1)


def training_runs(patterns: int = PATTERNS, base_bits: int = BASE_BITS) -> Array:
    """Return the activations (runs, muscles, 2) to train on.

    Each run also stands for its mirror image, which need not be simulated.
    """
    design = optimised_design(patterns, base_bits)
    random = np.random.default_rng(0)

    def shuffled() -> Array:
        return random.permuted(design, axis=0)

    alone = np.eye(FACTORS)
    return np.concatenate(
        [
            np.dstack([alone, 0 * alone]),
            np.dstack([alone, alone]),
            np.dstack([design, design]),
            np.dstack([design, shuffled()]),  # each side goes its own way
            np.dstack([shuffled(), shuffled()]) * _few(random, len(design)),
        ]
    )


def validation_runs(count: int) -> Array:
    """Draw activations (count, muscles, 2) to validate on.

    Two kinds alternate: every muscle at random, as in the paper; and a few muscles with one side weak, as in a palsy.
    """
    random = np.random.default_rng(VALIDATION_SEED)
    runs = []
    for index in range(count):
        activations = random.uniform(size=(FACTORS, 2))
        if index % 2:
            activations = activations[:, :1] * _few(random, 1)[0] * random.permutation([1, random.uniform()])
        runs.append(activations)
    return np.array(runs)


def _few(random: np.random.Generator, count: int) -> Array:
    """Draw masks (count, muscles, 1) of the muscles in use, since a face uses only some at a time."""
    return np.asarray(random.uniform(size=(count, FACTORS, 1)) < random.uniform(0.3, 0.8, (count, 1, 1)))
