"""List the benchmark's trials, and run each in a process of its own, so that none leaves memory or caches behind."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.errors import InputError, unknown_name
from engine._process import claim_process
from engine.host import NoDisplayError
from game.analysis._listener import Listener
from game.research.benchmarks._flag_errors import flag_figures
from game.research.benchmarks._home_year import home_figures
from game.research.benchmarks.frame_stages import rule_figures, stage_figures
from game.research.benchmarks.head_building import building_figures
from game.research.benchmarks.large_clinic import records_figures
from game.research.benchmarks.live_play import live_figures
from game.research.benchmarks.many_kiosks import crowd_figures
from game.research.benchmarks.scaling import scaling_figures
from game.research.benchmarks.soak import soak_figures
from game.research.benchmarks.startup import startup_figures


def run_trials(
    only: Sequence[str], clip: Path | None, peer: Path | None, database: str, listener: Listener
) -> dict[str, float]:
    """Run the named trials, and return their figures.

    If none is named, all of them run except "flags" and "soak", and except "crowd" if there is no `database`.
    "records" and "home" use the `database` only if they are named.
    """
    trials: dict[str, Callable[[], dict[str, float]]] = {
        "stages": partial(stage_figures, clip, peer),
        "rules": rule_figures,
        "live": partial(live_figures, clip),
        "startup": startup_figures,
        "building": building_figures,
        "scaling": scaling_figures,
        "records": partial(records_figures, database if only else ""),
        "home": partial(home_figures, database if only else ""),
        "flags": flag_figures,
        "crowd": partial(crowd_figures, database),
        "soak": soak_figures,
    }
    for name in set(only) - set(trials):
        raise InputError(unknown_name(_("Unknown trial “{name}”."), name, list(trials)))
    if "crowd" in only and not database:
        raise InputError(_("The benchmark needs an empty database of its own."))
    figures: dict[str, float] = {}
    by_default = [name for name in trials if name not in ("flags", "soak") and (name != "crowd" or database)]
    for name in only or by_default:
        listener.note(_("Timing: {name}").format(name=name))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=claim_process) as alone:
            try:
                figures |= {figure: round(value, 2) for figure, value in alone.submit(trials[name]).result().items()}
            except NoDisplayError:
                listener.note(_("It needs a display, and is left out."))
    return figures
