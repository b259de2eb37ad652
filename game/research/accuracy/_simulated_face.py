"""Compare the surrogates with new simulations, and simulate the four expressions that the face's paper shows."""

from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.head.atlas import atlas, resting_template
from biomech.head.template import template_head
from biomech.measures import landmarks as lm
from biomech.sides import Side
from biomech.surrogate.design import validation_runs
from biomech.surrogate.inverse import Inverse
from biomech.surrogate.model import Surrogate, Variant
from biomech.surrogate.muscles import EXPRESSIONS, GROUP_NAMES, expression, grouped
from biomech.surrogate.simulations import simulate_all
from biomech.surrogate.tissue import template_tissue
from engine.render.features import complexion
from engine.render.portrait import portrait
from game.analysis._listener import Listener

LANDMARK_NOISE_MM = 0.3


def surrogate_errors(
    surrogate: Surrogate, count: int, jobs: int | None, listener: Listener
) -> tuple[dict[Variant, dict[str, float]], dict[str, float]]:
    """Simulate `count` new runs. Returns each surrogate's figures, and the error of each group's activation."""
    runs, moves_mm = converged_simulations(validation_runs(count), surrogate.coarseness, None, jobs, listener)
    table = surrogate.compared(runs, moves_mm[:, -1])
    inverse = Inverse(surrogate)
    carried = template_tissue(surrogate.coarseness).carrying_template()
    noise_mm = np.random.default_rng(0).normal(0, LANDMARK_NOISE_MM, (len(runs), lm.SKIN_COUNT, 3))
    found = [
        inverse.activations(atlas().pins.on(carried.on(steps[-1])) + noise)
        for steps, noise in zip(moves_mm, noise_mm, strict=True)
    ]
    rms_by_group = np.sqrt(np.mean(grouped(found - runs) ** 2, axis=(0, 2)))
    errors = dict(zip(GROUP_NAMES, rms_by_group.round(3).tolist(), strict=True))
    return table, errors


def simulated_expressions(listener: Listener) -> tuple[Array, Array]:
    """Simulate joy, sadness, a snarl and a kiss. Returns their picture, and the left mouth corner's move in joy."""
    runs = np.array([expression(name) for name in EXPRESSIONS])
    _runs, moves_mm = converged_simulations(runs, 1.0, None, 1, listener)
    carried = template_tissue().carrying_template()
    skin_moves_mm = [carried.on(steps[-1]) for steps in moves_mm]
    picture = np.hstack([portrait(resting_template() + moves, complexion()) for moves in skin_moves_mm])
    return picture, skin_moves_mm[0][template_head().mouth_corner(Side.LEFT)]


def converged_simulations(
    runs: Array, coarseness: float, folder: Path | None, jobs: int | None, listener: Listener
) -> tuple[Array, Array]:
    """Simulate the runs. Returns those that converged and their moves, and warns of the others."""
    results = list(listener.progress(simulate_all(runs, coarseness, folder, jobs), _("Simulating"), len(runs)))
    if failed := [str(number) for number, result in enumerate(results, 1) if result is None]:
        listener.warn(_("These runs did not converge, and are not used: {numbers}.").format(numbers=", ".join(failed)))
    if len(failed) > len(runs) / 2:
        raise InputError(_("Most runs did not converge, so nothing was changed."))
    converged = [result is not None for result in results]
    return runs[converged], np.array([result for result in results if result is not None])
