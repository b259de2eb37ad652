"""`mimique accuracy` prints the figures of the tracker's test bench, or writes the norms."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.whole_files import write_whole
from game.cli.output import TERMINAL, note, print_json, print_table
from game.research.accuracy.tracker._bench import library_in, run_trials
from game.research.accuracy.tracker._people import people_in
from game.research.accuracy.tracker.readers import TRACKERS, Readers
from game.research.accuracy.tracker.trials import Figure
from game.research.rebuilders import _norms


def measure_accuracy(folders: Sequence[Path], only: Sequence[str], as_json: bool) -> None:
    """Run the trials, and print every figure as JSON, or else a table that sums up each figure's cases."""
    figures = run_trials(folders, only, TERMINAL)
    if as_json:
        print_json([{"figure": figure.trial, "case": figure.case, **_by_tracker(figure)} for figure in figures])
        return
    values = defaultdict(list)
    for figure in figures:
        values[figure.trial].append(figure.values)
    print_table(
        (_("Figure"), _("Cases"), *TRACKERS),
        ((name, len(rows), *map(_summary, np.transpose(rows))) for name, rows in values.items()),
    )


def _write_norms(folders: Sequence[Path], out: Path) -> None:
    """Measure the healthy range and the noise on the clips and portraits in `folders`, and write them to `out`."""
    library = library_in(folders)
    people = people_in(folders)
    if not (library._files.keys() >= _norms.FILES and any(person.has("side_lit.jpg") for person in people)):
        raise InputError(_("The norms need the folder of the clips and that of the portraits. Name both."))
    write_whole(out, _norms.measured_norms(Readers(), library, people).encoded())
    note(_("Written to {path}").format(path=out))


def _summary(values: Array) -> str:
    """Describe the range and the mean of a figure's cases. For a yes-or-no figure, the mean is the share of yes."""
    known = values[np.isfinite(values)]
    return f"{known.min():.3f} to {known.max():.3f}, mean {known.mean():.3f}" if known.size else ""


def _by_tracker(figure: Figure) -> dict[str, float | None]:
    """Return a figure's values by the name of the tracker, with None for a value that is not finite."""
    return {
        name: round(float(value), 4) if np.isfinite(value) else None
        for name, value in zip(TRACKERS, figure.values, strict=True)
    }
