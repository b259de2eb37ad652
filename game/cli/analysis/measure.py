"""`mimique measure`."""

from itertools import islice
from pathlib import Path

import cv2

from assets.text import N_, _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.measures.static import eye_open
from biomech.sides import Side
from engine.picture_files import load_picture, save_picture
from engine.sources.video_file import VideoFile
from engine.tracking.photo import PhotographedFace, photographed_face
from game.analysis._photo_set import measurable
from game.cli.analysis.annotation import annotated, table_of
from game.cli.output import keep_inputs, note, print_json, print_table
from game.clinic._remarks import covered_eye_remark

TURNED_DEG = 12.0
COARSE_MM_PER_PX = 0.8
VIDEO_SUFFIXES = {".mp4", ".mov", ".m4v", ".mkv", ".avi", ".mpg", ".mpeg", ".webm", ".wmv"}


def measure_photo(
    path: Path, frame: int | None, pupil_distance_mm: float | None, mirrored: bool, out: Path | None, as_json: bool
) -> None:
    keep_inputs(out, path)
    picture = picture_in(path, frame)
    face = photographed_face(cv2.flip(picture, 1) if mirrored else picture, pupil_distance_mm)
    face = measurable(face, path)
    measures, warnings = face.figure.measures(), _warnings(face, pupil_distance_mm is None)
    if out:
        save_picture(annotated(face, warnings), out)
    if as_json:
        values = {**measures.flat(), **vars(face.pose)}
        rounded = {name: None if value is None else round(value, 2) + 0.0 for name, value in values.items()}
        scale = {
            "mm_per_px": round(face.mm_per_px, 6),
            "scale_from": "pupil_distance" if pupil_distance_mm else "iris",
        }
        print_json({**scale, **rounded, "covered_eyes": face.anchor.covered.eyes, "warnings": warnings})
        return
    print_table(("", _("Left"), _("Right")), table_of(measures))
    for line in [*warnings, *([] if out else [_("Add --out PICTURE.png to see where these were taken.")])]:
        note(line)


def picture_in(path: Path, frame: int | None) -> Array:
    """A photo, or a frame of a video: by default its first."""
    if frame is None and path.suffix.lower() not in VIDEO_SUFFIXES:
        return load_picture(path)
    with VideoFile(path) as video:
        for _time_s, picture in islice(video, frame or 0, None):
            return picture
    raise InputError(_("{path} ends before frame {frame}. Choose an earlier one.").format(path=path, frame=frame))


def _warnings(face: PhotographedFace, by_iris: bool) -> list[str]:
    covered = face.anchor.covered.eyes
    closed = not any(eye_open(face.shape_mm, side) for side in Side if side not in covered)
    doubts = {
        N_("The head is turned, so the sides compare less well."): abs(face.pose.yaw_deg) > TURNED_DEG,
        N_("The face is small in the picture, so the measures are coarse."): face.mm_per_px > COARSE_MM_PER_PX,
        N_("No open eye is seen, so the scale is a guess. Give --pupil-distance-mm."): closed and by_iris,
    }
    return [_(doubt) for doubt, applies in doubts.items() if applies] + list(map(covered_eye_remark, covered))
