"""`mimique head-accuracy` prints how near fitted heads come to scanned ones."""

from pathlib import Path

import numpy as np

from biomech.formats.versioned_npz import packed
from biomech.formats.whole_files import write_whole
from game.cli.output import TERMINAL, print_json, print_table
from game.research.accuracy._head_fits import head_fit_errors


def measure_head_accuracy(folder: Path, correction: Path | None, as_json: bool) -> None:
    """Print the errors of heads fitted to the scans in `folder`, and save the learned `correction` if asked."""
    table, depth_mm = head_fit_errors(folder, TERMINAL)
    if correction:
        write_whole(correction, packed(1, depth_mm=depth_mm.astype(np.float16)))
    if as_json:
        print_json(table)
    else:
        print_table(("", *table["mean"]), ([name, *row.values()] for name, row in table.items()))
