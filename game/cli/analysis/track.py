"""`mimique track` writes the measures of every frame of a video into a CSV file."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import mimique
from assets.text import N_, _
from biomech.arrays import Array
from biomech.formats.whole_files import keep_inputs
from biomech.sides import Side
from game.cli.output import TERMINAL, note, replacing

_COVERED_IN = {
    Side.LEFT: N_("Frames in which the left eye is covered, and not measured: {count}."),
    Side.RIGHT: N_("Frames in which the right eye is covered, and not measured: {count}."),
}


def write_track(
    video: Path, out: Path, rest: range | None, mirrored: bool, cutoff_hz: float, pupil_distance_mm: float | None = None
) -> None:
    keep_inputs(out, video)
    with replacing(out) as file:  # opened first, so that a wrong path is reported before the long work
        columns = mimique.track(
            video, rest, mirrored=mirrored, pupil_distance_mm=pupil_distance_mm, cutoff_hz=cutoff_hz, listener=TERMINAL
        )
        table = csv.writer(file, lineterminator="\n")
        table.writerow(columns)
        table.writerows(zip(*(_cells(name, column) for name, column in columns.items()), strict=True))
    for side in Side:
        if count := sum(f"{side}_eye" in covered for covered in columns["covered"]):
            note(_(_COVERED_IN[side]).format(count=count))
    message = _("Measured {tracked} of {frames} frames, into {path}.")
    note(message.format(tracked=columns["tracked"].sum(), frames=len(columns["frame"]), path=out))


def _cells(name: str, column: Array) -> Iterator[object]:
    """Return a column's values as the CSV file shows them: True as 1, False as 0, and NaN as an empty cell."""
    if column.dtype.kind != "f":
        return iter(column.astype(int) if column.dtype.kind == "b" else column)
    decimals = 4 if name == "time_s" else 3
    return ("" if math.isnan(value) else f"{value:z.{decimals}f}" for value in column)
