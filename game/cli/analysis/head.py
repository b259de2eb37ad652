"""`mimique head`."""

import csv
import math
from itertools import islice
from pathlib import Path

import cv2

from assets.text import _
from biomech.errors import InputError
from biomech.formats.meshes import write_mesh
from biomech.measures.head_frame import locate_head
from biomech.muscles.anatomy import LINES, RINGS
from biomech.muscles.network import MuscleNetwork
from biomech.sides import Side
from engine.head_building.builder import STAGES, HeadBuilder
from engine.head_building.views import Views, views_among
from engine.picture_files import load_picture
from engine.render.export import head_parts, skull_parts
from engine.sources.video_file import VideoFile
from engine.tracking.frontalisation import Cutting
from engine.tracking.per_side.anchor import Sighting
from engine.tracking.tracker import LandmarkTracker
from game.cli.analysis.measure import VIDEO_SUFFIXES
from game.cli.output import note, replacing, with_progress
from game.clinic.storage.heads_and_recordings import Faces
from game.clinic.storage.records import Records
from game.clinic.storage.skull_model import clinic_skull_model
from game.play.likeness import Likeness

MOST_FRAMES = 90  # of a video are looked at
COLUMNS = ("muscle", "side", "rest_mm", "perturbed_mean_mm", "perturbed_sd_mm", "width_mm", "height_mm", "area_mm2")


def build_head(
    source: Path,
    out: Path | None,
    patient: str | None,
    rest: range | None,
    mirrored: bool,
    pupil_distance_mm: float | None,
) -> None:
    if out is None and patient is None:
        raise InputError(_("Give --out DIR to export the head, --patient CODE to store it, or both."))
    records = None if patient is None else Records()
    if records and patient is not None:
        known = records.patient(patient)
        pupil_distance_mm = pupil_distance_mm or known.pupil_distance_mm
    views = _views_in(source, rest, mirrored)
    try:
        head = HeadBuilder(clinic_skull_model()).build(views, pupil_distance_mm, lambda stage: note(_(STAGES[stage])))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if records and patient is not None:
        Faces(records).save_head(patient, head)
        note(_("Stored as the head of patient {code}.").format(code=patient))
    if out:
        likeness = Likeness(head)
        write_mesh(out / "head.glb", head_parts(likeness.looks))
        write_mesh(out / "skull.glb", skull_parts(head.skull))
        _write_muscles(out / "muscles.csv", likeness.muscles)
        message = _("Wrote head.glb, skull.glb and muscles.csv in {folder}. The skull and muscles are estimates.")
        note(message.format(folder=out))


def _views_in(path: Path, rest: range | None, mirrored: bool) -> Views:
    tracker, sightings, resting = LandmarkTracker(), list[Sighting](), list[int]()

    def look(picture: cv2.typing.MatLike) -> bool:
        picture = cv2.flip(picture, 1) if mirrored else picture
        if (landmarks := tracker.track(picture)) is None:
            return False
        cutting = Cutting.of(picture, locate_head(landmarks))  # a long 4K video must not fill the memory
        sightings.append(Sighting(cutting.picture.copy(), (landmarks - (*cutting.corner_px, 0)) / cutting.shrink))
        return True

    if path.suffix.lower() not in VIDEO_SUFFIXES:
        look(load_picture(path))
    else:
        with VideoFile(path) as video:
            stride = max(math.ceil(video.frame_count / MOST_FRAMES), 1)
            frames = with_progress(
                islice(video, 2 * MOST_FRAMES * stride if video.frame_count else 2000),
                _("Looking for views"),
                video.frame_count,
            )
            for index, (_time_s, picture) in enumerate(frames):
                at_rest = rest is not None and index in rest[:: max(len(rest) // 8, 1)]
                if (at_rest or index % stride == 0) and look(picture) and at_rest:
                    resting.append(len(sightings) - 1)
        if rest and sightings and not resting:
            raise InputError(_("No face was found in the --rest frames of {path}. Choose others.").format(path=path))
    if not sightings:
        raise InputError(_("No face was found in {path}. Use a well-lit face, seen from the front.").format(path=path))
    return views_among(sightings, resting)


def _write_muscles(path: Path, muscles: MuscleNetwork) -> None:
    """A ring's `rest_mm` is its width."""
    rest, perturbed = muscles.rest, muscles.perturbed_mm()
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
