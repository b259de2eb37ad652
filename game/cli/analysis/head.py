"""`mimique head` builds a head, and exports it or stores it as a patient's."""

import csv
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import mimique
from assets.text import _
from biomech.errors import InputError
from biomech.formats.meshes import write_mesh
from biomech.muscles.anatomy import LINES, RINGS
from biomech.muscles.network import MuscleNetwork
from biomech.sides import Side
from engine.host import Host
from engine.picture_files import save_picture
from engine.render.export import head_parts, skull_parts
from engine.render.stage import Stage
from game.cli.output import TERMINAL, note, replacing
from game.clinic.storage.heads_and_recordings import Faces
from game.clinic.storage.records import Records
from game.clinic.storage.skull_model import clinic_skull_model
from game.play.likeness import Likeness
from game.scenery._people.close_up import close_ups

COLUMNS = ("muscle", "side", "rest_mm", "perturbed_mean_mm", "perturbed_sd_mm", "width_mm", "height_mm", "area_mm2")
PICTURE_YAWS_DEG = (-35.0, 0.0, 35.0)
PICTURE_PX = (400, 500)  # of each view


def build_head(
    source: Path,
    out: Path | None,
    patient: str | None,
    rest: range | None,
    mirrored: bool,
    pupil_distance_mm: float | None,
    insist: bool = False,
) -> None:
    """Build a head from a photo or video. Store it as the patient's, export it to the folder `out`, or do both.

    At a terminal, the head is stored only once its picture has been approved.
    """
    if out is None and patient is None:
        raise InputError(_("Give --out DIR to export the head, --patient CODE to store it, or both."))
    records = None if patient is None else Records()
    if records and patient is not None:
        known = records.patient(patient)
        pupil_distance_mm = pupil_distance_mm or known.pupil_distance_mm
    head = mimique.fit_head(
        source,
        rest,
        mirrored=mirrored,
        pupil_distance_mm=pupil_distance_mm,
        skull_model=clinic_skull_model(),
        listener=TERMINAL,
        insist=insist,
    )
    likeness = Likeness(head)
    if records and patient is not None:
        if _approved(likeness):
            Faces(records).save_head(patient, head)
            note(_("Stored as the head of patient {code}.").format(code=patient))
        else:
            note(_("The head of patient {code} was not changed.").format(code=patient))
    if out:
        write_mesh(out / "head.glb", head_parts(likeness.appearance))
        write_mesh(out / "skull.glb", skull_parts(head.skull))
        _write_muscles(out / "muscles.csv", likeness.muscles)
        _write_picture(out / "head.png", likeness)
        message = _(
            "Wrote head.png, head.glb, skull.glb and muscles.csv in {folder}. The skull and muscles are estimates."
        )
        note(message.format(folder=out))


def _approved(likeness: Likeness) -> bool:
    """Offer a picture of the head, and ask whether to store it. A script has nobody to ask, so its word holds."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return True
    with TemporaryDirectory() as folder:
        path = Path(folder) / "head.png"
        _write_picture(path, likeness)
        note(_("Look at {path} with the patient. Store this head? Type yes or no.").format(path=path))
        return sys.stdin.readline().strip().casefold() in {"y", "yes", _("yes"), _("yes")[0]}


def _write_picture(path: Path, likeness: Likeness) -> None:
    """Write a picture of the head as other people see it, from the front and from each side."""
    with closing(Host(offscreen=True, size_px=PICTURE_PX)) as host:
        as_in_a_mirror = np.hstack(close_ups(Stage(host), likeness, PICTURE_YAWS_DEG, PICTURE_PX))
    save_picture(as_in_a_mirror[:, ::-1], path)


def _write_muscles(path: Path, muscles: MuscleNetwork) -> None:
    """Write the muscles' resting sizes to a CSV file. For a ring muscle, `rest_mm` holds its width."""
    rest = muscles.rest
    perturbed = muscles.perturbed_mm()
    rows: list[tuple[object, ...]] = [
        (
            line.name,
            side,
            rest.lengths_mm[row, column],
            perturbed[:, row, column].mean(),
            perturbed[:, row, column].std(ddof=1),
        )
        for row, line in enumerate(LINES)
        for column, side in enumerate(Side)
    ]
    eye, mouth = RINGS
    for (ring, side), sizes in zip(((eye, "left"), (eye, "right"), (mouth, "both")), rest.ring_sizes, strict=True):
        rows.append((ring.name, side, sizes[0], "", "", *sizes))
    with replacing(path) as file:
        table = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        table.writeheader()
        table.writerows(
            {
                name: f"{value:.2f}" if isinstance(value, float) else value
                for name, value in zip(COLUMNS, row, strict=False)
            }
            for row in rows
        )
