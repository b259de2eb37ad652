"""Simulate the face, and fit the surrogates to the runs."""

from pathlib import Path

import platformdirs

from assets.text import _
from biomech.surrogate.design import training_runs
from biomech.surrogate.model import Surrogate, fit_surrogate
from game.analysis._listener import Listener
from game.research.accuracy._simulated_face import converged_simulations

TINY_COARSENESS, TINY_STRENGTH = 2.4, 0.2


def trained_surrogate(
    folder: Path | None, tiny: bool, jobs: int | None, listener: Listener
) -> tuple[Surrogate, int, int]:
    """Fit the surrogates. Returns them, with how many runs converged and how many did not.

    Finished runs are kept in `folder`, by default in the account's cache, so that a stopped training can go on.
    """
    folder = folder or platformdirs.user_cache_path("mimique", appauthor=False) / "simulations"
    coarseness = TINY_COARSENESS if tiny else 1.0
    runs = TINY_STRENGTH * training_runs(20, 2)[:18] if tiny else training_runs()
    converged, moves_mm = converged_simulations(runs, coarseness, folder, jobs, listener)
    listener.note(_("Fitting, and cross-validating by run"))
    return fit_surrogate(list(converged), list(moves_mm), coarseness), len(converged), len(runs) - len(converged)
