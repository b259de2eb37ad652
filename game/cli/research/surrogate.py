"""The work of `mimique surrogate`."""

from pathlib import Path

import numpy as np
import platformdirs

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.whole_files import write_whole
from biomech.head.atlas import atlas, resting_template
from biomech.head.template import template_head
from biomech.measures import landmarks as lm
from biomech.sides import Side
from biomech.surrogate.design import training_runs, validation_runs
from biomech.surrogate.inverse import Inverse
from biomech.surrogate.model import SHIPPED, Surrogate, Variant, fit_surrogate
from biomech.surrogate.muscles import EXPRESSIONS, GROUP_NAMES, expression, grouped
from biomech.surrogate.simulations import simulate_all
from biomech.surrogate.tissue import template_tissue
from engine.picture_files import save_picture
from engine.render.features import complexion
from engine.render.portrait import portrait
from game.cli.output import note, print_json, print_table, with_progress

TINY_COARSENESS, TINY_STRENGTH = 2.4, 0.2
LANDMARK_NOISE_MM = 0.3


def train_surrogate(out: Path | None, folder: Path | None, tiny: bool, jobs: int | None, as_json: bool) -> None:
    if tiny and not out:
        raise InputError(_("A tiny surrogate must not replace the shipped one. Give --out."))
    out, folder = out or SHIPPED, folder or platformdirs.user_cache_path("mimique", appauthor=False) / "simulations"
    coarseness, runs = (TINY_COARSENESS, TINY_STRENGTH * training_runs(20, 2)[:18]) if tiny else (1.0, training_runs())
    converged, moves_mm = _simulated(runs, coarseness, folder, jobs)
    note(_("Fitting, and cross-validating by run"))
    fitted = fit_surrogate(list(converged), list(moves_mm), coarseness)
    write_whole(out, fitted.encoded())
    report = {
        str(name): {"rank": len(each), "explained_variance": each.round(5).tolist()}
        for name, each in fitted.explained.items()
    }
    if as_json:
        print_json({"model": str(out), "runs": len(converged), "not_converged": len(runs) - len(converged), **report})
    else:
        print_table(
            ("", _("Rank"), _("Explained, in training")),
            ((name, len(each), f"{each[-1]:.2%}") for name, each in fitted.explained.items()),
        )
        note(_("Written to {path}").format(path=out))


def validate_surrogate(model: Path | None, count: int, jobs: int | None, as_json: bool) -> None:
    surrogate = Surrogate.load(model or SHIPPED)
    runs, moves_mm = _simulated(validation_runs(count), surrogate.coarseness, None, jobs)
    table = surrogate.compared(runs, moves_mm[:, -1])
    inverse, carried = Inverse(surrogate), template_tissue(surrogate.coarseness).carrying_template()
    noise_mm = np.random.default_rng(0).normal(0, LANDMARK_NOISE_MM, (len(runs), lm.SKIN_COUNT, 3))
    found = [
        inverse.activations(atlas().pins.on(carried.on(each[-1])) + noise)
        for each, noise in zip(moves_mm, noise_mm, strict=True)
    ]
    errors = dict(
        zip(GROUP_NAMES, np.sqrt(np.mean(grouped(found - runs) ** 2, axis=(0, 2))).round(3).tolist(), strict=True)
    )
    if as_json:
        table[Variant.QUADRATIC_SURFACE] |= {f"activation_rms_{name}": error for name, error in errors.items()}
        print_json(table)
        return
    rows = (
        (
            name,
            row["rank"],
            f"{row['explained_variance']:.2%}",
            f"{row['rmse_mm']:.3f}",
            f"{row['training_explained_variance']:.2%}",
        )
        for name, row in table.items()
    )
    print_table(("", _("Rank"), _("Explained"), _("Error, mm"), _("Explained, in training")), rows)
    print_table(("", _("Error of the activation")), errors.items())


def picture_expressions(out: Path) -> None:
    _runs, moves_mm = _simulated(np.array([expression(name) for name in EXPRESSIONS]), 1.0, None, 1)
    carried, colours = template_tissue().carrying_template(), complexion()
    save_picture(np.hstack([portrait(resting_template() + carried.on(each[-1]), colours) for each in moves_mm]), out)
    corner_mm = carried.on(moves_mm[0, -1])[template_head().mouth_corner(Side.LEFT)]
    print(
        _("In joy, the mouth's corner moves {whole:.1f} mm, and {seen:.1f} mm as seen from the front.").format(
            whole=np.linalg.norm(corner_mm), seen=np.hypot(*corner_mm[:2])
        )
    )


def _simulated(runs: Array, coarseness: float, folder: Path | None, jobs: int | None) -> tuple[Array, Array]:
    """The runs that converged, and their moves. The others are reported."""
    results = list(with_progress(simulate_all(runs, coarseness, folder, jobs), _("Simulating"), len(runs)))
    if failed := [str(number) for number, each in enumerate(results, 1) if each is None]:
        note(_("These runs did not converge, and are not used: {numbers}.").format(numbers=", ".join(failed)))
    if len(failed) > len(runs) / 2:
        raise InputError(_("Most runs did not converge, so nothing was changed."))
    return runs[[each is not None for each in results]], np.array([each for each in results if each is not None])
