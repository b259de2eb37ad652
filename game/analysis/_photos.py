"""Take the static measures of the face in one photo."""

import math
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import cv2

from assets.text import N_, _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.face_meter import Trouble
from biomech.measures.static import StaticMeasures, eye_open
from biomech.sides import Side
from engine.picture_files import load_picture, save_picture
from engine.sources._pictures_in_memory import Footage, PicturesInMemory, opened_video
from engine.tracking._framing import out_of_picture
from engine.tracking.photo import PhotographedFace, photographed_face
from game.analysis._report import Report, report_of
from game.clinic._remarks import covered_eye_remark

TURNED_DEG = 12.0  # a head that is turned further than this gets a warning
TOO_TURNED_DEG = 35.0
COARSE_MM_PER_PX = 0.8
VIDEO_SUFFIXES = {".mp4", ".mov", ".m4v", ".mkv", ".avi", ".mpg", ".mpeg", ".webm", ".wmv"}
NO_FACE = N_("No face was found in {path}. Use a well-lit face, seen from the front.")
TROUBLES = {
    Trouble.TURNED: N_("The head in {path} is turned too far. Use a face seen from the front."),
    Trouble.COVERED: N_("Something is in front of the mouth in {path}. Use another photo."),
    Trouble.OUT_OF_PICTURE: N_("The face in {path} is partly out of the picture. Use one that shows all of it."),
}


def photo_report(
    photo: Footage, frame: int | None, mirrored: bool, pupil_distance_mm: float | None, annotated_path: Path | None
) -> Report[StaticMeasures]:
    """Measure the nearest face, and save the picture with its measures drawn on it if there is a path for that."""
    picture = picture_in(photo, frame)
    if mirrored:
        picture = cv2.flip(picture, 1)
    face = measurable(photographed_face(picture, pupil_distance_mm), photo)
    measures = face.figure.measures()
    warnings = _warnings(face, scaled_by_iris=pupil_distance_mm is None)
    if annotated_path:
        from game.analysis._annotation import annotated  # its palette loads Panda3D, which nothing else here needs

        save_picture(annotated(face, warnings), annotated_path)
    numbers = {**measures.flat(), **vars(face.pose)}
    values = {
        "mm_per_px": round(face.mm_per_px, 6),
        "scale_from": "pupil_distance" if pupil_distance_mm else "iris",
        **{name: None if value is None else round(value, 2) + 0.0 for name, value in numbers.items()},
        "covered_eyes": face.anchor.covered.eyes,
        "warnings": warnings,
    }
    return report_of(values, measures)


def is_video(footage: Footage) -> bool:
    if isinstance(footage, PicturesInMemory):
        return not footage.is_photo
    return footage.suffix.lower() in VIDEO_SUFFIXES


def picture_in(path: Footage, frame: int | None = None) -> Array:
    """Read a photo, or one frame of a video: by default its first. Raises InputError."""
    if frame is None and isinstance(path, Path) and not is_video(path):
        return load_picture(path)
    with opened_video(path) as video:
        for _time_s, picture in islice(video, frame or 0, None):
            return picture
    raise InputError(_("{path} ends before frame {frame}. Choose an earlier one.").format(path=path, frame=frame))


def all_pictures(footage: Footage, most: int) -> Sequence[Array]:
    """Read a photo, or up to `most` pictures spread evenly over those that are in memory."""
    if isinstance(footage, PicturesInMemory):
        return footage.pictures[:: math.ceil(footage.frame_count / most)]
    return [load_picture(footage)]


def measurable(face: PhotographedFace | None, photo: Footage) -> PhotographedFace:
    """Return the face of a photo, or raise InputError with what is wrong with it."""
    if face is None:
        raise InputError(_(NO_FACE).format(path=photo))
    if out_of_picture(face.sighting.landmarks, face.sighting.picture.shape[1::-1]):
        raise InputError(_(TROUBLES[Trouble.OUT_OF_PICTURE]).format(path=photo))
    if max(abs(face.pose.yaw_deg), abs(face.pose.pitch_deg)) > TOO_TURNED_DEG:
        raise InputError(_(TROUBLES[Trouble.TURNED]).format(path=photo))
    return face


def _warnings(face: PhotographedFace, scaled_by_iris: bool) -> list[str]:
    """Return the translated warnings about whatever makes this face's measures less certain."""
    covered = face.anchor.covered.eyes
    closed = not any(eye_open(face.shape_mm, side) for side in Side if side not in covered)
    doubts = {
        N_("The head is turned, so the sides compare less well."): abs(face.pose.yaw_deg) > TURNED_DEG,
        N_("The face is small in the picture, so the measures are coarse."): face.mm_per_px > COARSE_MM_PER_PX,
        N_("No open eye is seen, so the scale is a guess. Give --pupil-distance-mm."): closed and scaled_by_iris,
    }
    return [_(doubt) for doubt, applies in doubts.items() if applies] + list(map(covered_eye_remark, covered))
