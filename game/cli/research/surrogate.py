"""`mimique surrogate` trains the surrogates, validates them, or pictures the simulated face."""

from pathlib import Path

import numpy as np

from assets.text import _
from biomech.errors import InputError
from biomech.formats.whole_files import write_whole
from biomech.surrogate.model import SHIPPED, Surrogate, Variant
from engine.picture_files import save_picture
from game.cli.output import TERMINAL, print_json, print_table
from game.cli.research._rebuilt import default_output, say_how_to_install
from game.research.accuracy._simulated_face import simulated_expressions, surrogate_errors
from game.research.rebuilders.surrogate import trained_surrogate


def train_surrogate(out: Path | None, folder: Path | None, tiny: bool, jobs: int | None, as_json: bool) -> None:
    """Train the surrogates, write them to `out`, and print each one's rank and the variance that it explains."""
    if tiny and not out:
        raise InputError(_("A tiny surrogate must not replace the shipped one. Give --out."))
    out = out or default_output(SHIPPED)
    fitted, converged, failed = trained_surrogate(folder, tiny, jobs, TERMINAL)
    write_whole(out, fitted.encoded())
    report = {
        str(name): {"rank": len(explained), "explained_variance": explained.round(5).tolist()}
        for name, explained in fitted.explained.items()
    }
    if as_json:
        print_json({"model": str(out), "runs": converged, "not_converged": failed, **report})
    else:
        print_table(
            ("", _("Rank"), _("Explained, in training")),
            ((name, len(explained), f"{explained[-1]:.2%}") for name, explained in fitted.explained.items()),
        )
        say_how_to_install(out, SHIPPED)


def validate_surrogate(model: Path | None, count: int, jobs: int | None, as_json: bool) -> None:
    """Print the errors of the surrogates and of the estimated activations, on `count` new simulations."""
    table, errors = surrogate_errors(Surrogate.load(model or SHIPPED), count, jobs, TERMINAL)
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
    """Save a picture of the four simulated expressions, and print how far the mouth's corner moves in joy."""
    picture, corner_mm = simulated_expressions(TERMINAL)
    save_picture(picture, out)
    print(
        _("In joy, the mouth's corner moves {whole:.1f} mm, and {seen:.1f} mm as seen from the front.").format(
            whole=np.linalg.norm(corner_mm), seen=np.hypot(*corner_mm[:2])
        )
    )
