"""Build a person's head from their pictures, and estimate the skull inside any head."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import cv2
import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.meshes import read_mesh
from biomech.measures.head_frame import locate_head
from biomech.patient_head import PatientHead
from biomech.skull.generic import Skull
from biomech.skull.prediction import predict_skull
from biomech.skull.regression import SkullModel, load_model
from biomech.skull.solids import MeshSolid
from engine.head_building._repose import ReposeJudge, calmest, commonest_unrest, held_at_rest
from engine.head_building.builder import STAGES, HeadBuilder
from engine.head_building.views import Views, views_among
from engine.sources._pictures_in_memory import Footage, opened_video
from engine.tracking._expression import surely_moving
from engine.tracking.frontalisation import Cutting
from engine.tracking.per_side.anchor import Sighting
from engine.tracking.tracker import LandmarkTracker
from game.analysis._arguments import as_array, as_path, is_path
from game.analysis._listener import Listener
from game.analysis._photos import NO_FACE, is_video, picture_in

MOST_FRAMES = 90  # about this many frames of a video are searched for views
MOST_REST_FRAMES = 8
UNCOUNTED_FRAMES = 2000  # this many frames are read if a video's header gives no length


def as_mesh(name: str, value: object) -> tuple[Array, Array]:
    """Read points (n, 3) and triangles (m, 3) from a file, a pair of arrays, a trimesh or a fitted head."""
    if is_path(value):
        return read_mesh(as_path(name, value))
    match value:
        case PatientHead():
            return value.points_mm, value.triangles
        case object(vertices=vertices, faces=faces) | [vertices, faces]:  # type: ignore[misc]
            points = as_array(f"{name}[0]", vertices, None, 3)
            triangles = as_array(f"{name}[1]", faces, None, 3)
            if np.isin(triangles, np.arange(len(points))).all() and np.ptp(points, axis=0).any():
                return points, triangles.astype(int)
    message = _("{name} must be a mesh: a file, or its points (n, 3) and the numbers (m, 3) of its triangles' points.")
    raise InputError(message.format(name=name))


def as_skull_model(value: object) -> SkullModel | None:
    """Read a skull model, or load one from its path. None stays None."""
    if value is None or isinstance(value, SkullModel):
        return value
    return load_model(as_path("skull_model", value))


def head_in(
    footage: Footage,
    rest: range | None,
    mirrored: bool,
    pupil_distance_mm: float | None,
    skull_model: SkullModel | None,
    listener: Listener,
    insist: bool = False,
) -> PatientHead:
    """Build the head of the nearest face in a photo, or in a video in which the head turns.

    A face that is never at rest raises InputError, unless the caller says to `insist`.
    """
    views = _views_in(footage, rest, mirrored, listener, insist)
    try:
        return HeadBuilder(skull_model).build(views, pupil_distance_mm, lambda stage: listener.note(_(STAGES[stage])))
    except InputError as error:
        raise InputError(f"{footage}: {error}") from None


def skull_in(head: object, skull_model: SkullModel | None) -> Skull:
    """Estimate the skull inside anything that `as_mesh` reads."""
    solid = MeshSolid(*as_mesh("head", head))
    try:
        return predict_skull(solid, skull_model)
    except InputError as error:
        raise InputError(f"{head}: {error}" if is_path(head) else str(error)) from None


def _views_in(footage: Footage, rest: range | None, mirrored: bool, listener: Listener, insist: bool) -> Views:
    """Find the face in a photo or in samples of a video, and choose the views to build the head from."""
    tracker = LandmarkTracker()
    sightings: list[Sighting] = []
    times_s: list[float] = []
    named: list[int] = []
    pictures = _sampled(footage, rest, listener) if is_video(footage) else [(0.0, picture_in(footage), False)]
    for time_s, picture, at_rest in pictures:
        if sighting := _cut_out_face(tracker, cv2.flip(picture, 1) if mirrored else picture):
            if at_rest:
                named.append(len(sightings))
            sightings.append(sighting)
            times_s.append(time_s)
    if not sightings:
        raise InputError(_(NO_FACE).format(path=footage))
    if rest and is_video(footage) and not named:
        raise InputError(_("No face was found in the --rest frames of {path}. Choose others.").format(path=footage))
    return views_among(sightings, _resting(footage, sightings, times_s, named, insist, listener))


def _resting(
    footage: Footage,
    sightings: Sequence[Sighting],
    times_s: Sequence[float],
    named: Sequence[int],
    insist: bool,
    listener: Listener,
) -> list[int]:
    """Return the indices of the sightings that may serve as the front view, or raise InputError if none is at rest.

    Frames that the user has `named` as the rest get the benefit of any doubt.
    """
    judge = ReposeJudge()
    demeanours = [judge.demeanour(sighting.landmarks) for sighting in sightings]
    searched = named or range(len(sightings))
    resting = [index for index in named if not demeanours[index].unrest] if named else held_at_rest(demeanours, times_s)
    unrest = commonest_unrest([demeanours[index] for index in searched])
    if resting or unrest is None:
        return calmest(demeanours, resting or searched)
    allowed = searched if insist else [index for index in named if not surely_moving(judge(sightings[index].landmarks))]
    if not allowed:
        raise InputError(_refusal(footage, bool(named)).format(path=footage, cause=_(unrest.cause)))
    warning = _("The face seems not at rest in {path}, so the head may keep an expression. Look at it before use.")
    listener.warn(warning.format(path=footage))
    return calmest(demeanours, allowed)


def _refusal(footage: Footage, named: bool) -> str:
    """Return the message that refuses a face, with places for its `path` and the `cause`."""
    if named:
        fault = _("The face is not at rest in the --rest frames of {path}: {cause}. Choose others.")
    elif is_video(footage):
        fault = _(
            "The face is not at rest anywhere in {path}: mostly, {cause}. "
            "Film a few seconds of a relaxed, silent face with open eyes."
        )
    else:
        fault = _("The face is not at rest in {path}: {cause}. Take a photo of a relaxed face with open eyes.")
    return f"{fault} {_('If this is how the face rests, add --insist.')}"


def _sampled(footage: Footage, rest: range | None, listener: Listener) -> Iterator[tuple[float, Array, bool]]:
    """Yield times and pictures from all through a video and from its `rest`, each with True if it is of the rest."""
    rest_frames = rest[:: max(len(rest) // MOST_REST_FRAMES, 1)] if rest else range(0)
    with opened_video(footage) as video:
        stride = max(math.ceil(video.frame_count / MOST_FRAMES), 1)
        frames = islice(video, 2 * MOST_FRAMES * stride if video.frame_count else UNCOUNTED_FRAMES)
        with_progress = listener.progress(frames, _("Looking for views"), video.frame_count)
        for frame, (time_s, picture) in enumerate(with_progress):
            if frame in rest_frames or frame % stride == 0:
                yield time_s, picture, frame in rest_frames


def _cut_out_face(tracker: LandmarkTracker, picture: Array) -> Sighting | None:
    """Find the face and return the part of the picture around it, or None if there is no face.

    Only that part is kept, so that a long 4K video does not fill the memory.
    """
    if (landmarks := tracker.track(picture)) is None:
        return None
    cutting = Cutting.of(picture, locate_head(landmarks))
    return Sighting(cutting.picture.copy(), (landmarks - (*cutting.corner_px, 0)) / cutting.shrink)
