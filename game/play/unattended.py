"""Calibrate and play with no window, as fast as the source allows."""

import math
from collections.abc import Callable, Sequence
from itertools import islice

from assets.text import _
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.measures.rest import Rest
from engine.capture._rest_finding import find_rest
from engine.capture.recording import RecordingSource
from engine.capture.video import VideoSource
from engine.capture.video_file import VideoFile
from game.clinic.results import Status
from game.play._resting import rest_of
from game.play.attempt import Attempt
from game.play.calibration import Calibration
from game.play.guide import Guide
from game.play.player import Player

OPENING_REST_FRAMES = 6  # that are sought, when none are named
MOST_REST_FRAMES = 24  # a longer rest is sampled
ABANDONED_S = 60.0  # nobody can press Stop without a window


def rest_in_file(source: VideoSource | RecordingSource, frames: range | None) -> Rest:
    """A recording brings its own rest, unless frames are named."""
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
    """The rest in the given frames, or else wherever it is found. Leaves the source at its start."""
    frames = frames or _found_rest(source)
    values = {"path": source.path, "first": frames.start, "stop": frames.stop}
    faces, count = [], 0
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
    with VideoFile(source.path) as video:  # a mirror image rests in the same frames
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


def calibrate(player: Player, exercises: Sequence[Exercise], say: Callable[[str], object] | None = None) -> None:
    follow(Calibration(player, exercises), say)


def follow(guide: Guide, say: Callable[[str], object] | None = None) -> None:
    """Go through a guide's steps, and `say` each new instruction."""
    player = guide.player
    said, index, since_s = "", 0, None
    for frame, reading in player if guide.steps else ():
        guide.feed(frame, reading)
        guide.skip_seating()
        player.source.cue = guide.cue()
        if guide.done:
            return
        if say and said != (said := guide.instruction()):
            say(said)
        if since_s is None or guide.index != index:
            index, since_s = guide.index, frame.time_s
        if frame.time_s - since_s > ABANDONED_S:
            raise InputError(_("The face could not be measured. {advice}").format(advice=guide.instruction()))


def play(player: Player, attempt: Attempt, until: Callable[[], bool] = lambda: False) -> None:
    """Play until the attempt is over, the source ends, or `until` says so."""
    seen_s = None
    for frame, reading in player:
        attempt.feed(reading)
        player.source.cue = attempt.cue()
        if seen_s is None or not attempt.trouble:
            seen_s = frame.time_s
        if player.source.live and frame.time_s - seen_s > ABANDONED_S:
            attempt.finish(Status.STOPPED)
        if attempt.over or until():
            return
    attempt.finish(Status.SOURCE_ENDED)
