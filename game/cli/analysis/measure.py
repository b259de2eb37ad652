"""`mimique measure` prints the static measures of the face in a photo."""

from pathlib import Path

import mimique
from assets.text import _
from game.analysis._annotation import table_of
from game.cli.output import note, print_json, print_table


def measure_photo(
    path: Path, frame: int | None, pupil_distance_mm: float | None, mirrored: bool, out: Path | None, as_json: bool
) -> None:
    report = mimique.measure(path, frame=frame, mirrored=mirrored, pupil_distance_mm=pupil_distance_mm, annotated=out)
    if as_json:
        print_json(report)
        return
    print_table(("", _("Left"), _("Right")), table_of(report.details))
    for warning in report["warnings"]:
        note(warning)
    if not out:
        note(_("Add --out PICTURE.png to see where these were taken."))
