"""`mimique animation-accuracy` prints the papers' experiments, and `mimique exertion-train` learns a model."""

from collections.abc import Sequence
from pathlib import Path

from assets.text import _
from biomech.animation.exertion import WEIGHTS, generated_captures, read_capture, train
from biomech.animation.metabolism import PUBLISHED
from biomech.formats.whole_files import keep_inputs, write_whole
from game.analysis._markers import as_usable_capture
from game.cli.output import TERMINAL, note, print_json, print_table
from game.research.accuracy._animation_tables import animation_tables


def compare_methods(paths: Sequence[Path], as_json: bool) -> None:
    """Print the tables that compare the animation methods, on the template and on the given marker files."""
    captures = {path.name: as_usable_capture("captures", path, TERMINAL).markers.steadied()[0] for path in paths}
    tables = animation_tables(captures, TERMINAL)
    if as_json:
        print_json(tables)
        return
    for title, table in tables.items():
        if table:
            columns = next(iter(table.values()))
            rows = ((name, *(f"{value:.3g}" for value in row.values())) for name, row in table.items())
            print_table((title, *columns), rows)


def train_model(paths: Sequence[Path], out: Path) -> None:
    """Train the exertion model on the captures, or on generated data if there are none, and write it to `out`."""
    keep_inputs(out, *paths)
    if paths:
        model, errors = train([read_capture(path) for path in paths])
    else:
        model, errors = train(generated_captures(), PUBLISHED)
    write_whole(out, model.encoded())
    print_table(("", _("Cross-validated error")), zip(WEIGHTS, errors.round(3).tolist(), strict=True))
    note(_("Written to {path}").format(path=out))
