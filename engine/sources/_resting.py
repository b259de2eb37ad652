"""Make the rest that movements are measured from, out of frames that a source has given."""

import math
from collections.abc import Sequence
from itertools import islice

from assets.text import _
from biomech.errors import InputError
from biomech.measures.movement import Covered
from biomech.measures.rest import Rest
from engine.sources._pictures_in_memory import opened_video
from engine.sources.recording import RecordingSource
from engine.sources.video import VideoSource
from engine.tracking._rest_finding import find_rest
from engine.tracking.face_frame import FaceFrame

OPENING_REST_FRAMES = 6  # how many resting frames are sought, when the user names none
MOST_REST_FRAMES = 24  # a longer rest is sampled


def rest_of(frames: Sequence[FaceFrame]) -> Rest:
    """Take the resting face from frames of it, with its scale and whatever was covered in most of them."""
    landmarks = [frame.landmarks for frame in frames if frame.landmarks is not None]
    return Rest.of(landmarks, frames[-1].iris_mm, Covered.mostly([frame.covered for frame in frames]))


def rest_in_file(source: VideoSource | RecordingSource, frames: range | None) -> Rest:
    """Return the resting face of a video or a recording. A recording brings its own, unless frames are named."""
    if isinstance(source, VideoSource):
        return rest_in_video(source, frames)
    if frames is None:
        return source.recording.rest
    faces = [
        face
        for index in range(source.frame_count)[frames.start : frames.stop]
        if (face := source.recording.frame(index)).landmarks is not None
    ]
    if not faces or frames.stop > source.frame_count:
        raise InputError(_("The recording has no face in those frames. Leave out --rest, and its own rest is used."))
    return rest_of(faces)


def rest_in_video(source: VideoSource, frames: range | None) -> Rest:
    """Return the resting face from the given frames, or else from wherever it is found, and rewind the source."""
    frames = frames or _found_rest(source)
    values = {"path": source.path, "first": frames.start, "stop": frames.stop}
    faces = []
    count = 0
    for count, frame in enumerate(islice(source, frames.start, frames.stop), 1):
        if count % math.ceil(len(frames) / MOST_REST_FRAMES) == 0 and frame.sighting:
            faces.append(frame)
    if count < len(frames):
        message = _("{path} ends before the rest frames {first}:{stop} do. Choose earlier frames for --rest.")
        raise InputError(message.format(**values))
    if not faces:
        message = _("No face was found in frames {first}:{stop} of {path}. Give --rest frames of a resting face.")
        raise InputError(message.format(**values))
    rest = source.rest_on(faces)
    source.rewind()
    source.rest_frames = frames
    return rest


def _found_rest(source: VideoSource) -> range:
    """Search a video for its resting frames. Raises InputError if it shows no face, or none that rests."""
    with opened_video(source.path) as video:  # a mirror image rests in the same frames
        found = find_rest(video, OPENING_REST_FRAMES)
    if found is None:
        message = _("No face was found in {path}. Use a video of a well-lit face, seen from the front.")
        raise InputError(message.format(path=source.path))
    if found.doubtful:
        message = _(
            "The face never seems to rest in {path}. Name frames in which it does with --rest, or film it again."
        )
        raise InputError(message.format(path=source.path))
    source.more_relaxed_frames = found.more_relaxed
    return found.frames
