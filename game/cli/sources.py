"""From `--source` to a source."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.errors import InputError, unknown_name
from biomech.face_meter import Reading
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from biomech.measures.rest import Rest
from engine.host import Host
from engine.sources._resting import rest_in_file
from engine.sources.kinect import KinectSource
from engine.sources.recording import SUFFIX, RecordingSource
from engine.sources.simulated import DemoPatient, KeyboardFace
from engine.sources.source import Source
from engine.sources.video import VideoSource
from game.cli.options import LIVE_SOURCES, camera_number
from game.cli.output import note, with_progress
from game.play._chosen_camera import open_chosen_camera
from game.play.player import Player


def camera_opener(name: str, mirrored: bool) -> Callable[[], Source] | None:
    """None if the name is not a camera's."""
    if name == "kinect":
        return partial(KinectSource, mirrored)
    number = camera_number(name)
    return None if number is None else partial(open_chosen_camera, number if ":" in name else None, mirrored)


def measure_video(
    path: Path,
    rest: range | None,
    mirrored: bool,
    cutoff_hz: float = DEFAULT_CUTOFF_HZ,
    pupil_distance_mm: float | None = None,
) -> tuple[Rest, list[Reading]]:
    """Its rest, and a reading of every frame."""
    with open_file(path, mirrored) as source:
        player = Player(source, cutoff_hz)
        player.pupil_distance_mm = pupil_distance_mm
        _take_rest(player, source, rest)
        return player.rest, [reading for _frame, reading in with_progress(player, _("Tracking"), source.frame_count)]


def _take_rest(player: Player, source: VideoSource | RecordingSource, frames: range | None) -> None:
    """Give the player the file's rest, and say where it was found if that is not the opening, or is in doubt."""
    player.rest_at(rest_in_file(source, frames))
    if frames is not None or not isinstance(source, VideoSource):
        return
    if (found := source.rest_frames) and found.start:
        message = _("The rest of {path} is taken from frames {first}:{stop}. Choose others with --rest.")
        note(message.format(path=source.path, first=found.start, stop=found.stop))
    if later := source.more_relaxed_frames:
        message = _("{path} may open on a faint smile. If it does, give --rest {first}:{stop}.")
        note(message.format(path=source.path, first=later.start, stop=later.stop))


def open_source(name: str, mirrored: bool, window: Host | None) -> Source:
    if opener := camera_opener(name, mirrored):
        return opener()
    if name == "demo":
        return DemoPatient()
    if name == "keyboard":
        if window is None:
            raise InputError(_("The keyboard needs a window. Leave out --headless, or use --source demo."))
        return KeyboardFace(window.is_down)
    if name.isalpha() and not Path(name).exists():
        raise InputError(unknown_name(_("“{name}” is neither a source nor a file that was found."), name, LIVE_SOURCES))
    return open_file(Path(name), mirrored)


def open_file(path: Path, mirrored: bool) -> VideoSource | RecordingSource:
    if path.suffix.lower() != SUFFIX:
        return VideoSource(path, mirrored)
    if mirrored:
        raise InputError(_("A recording knows its own left and right. Leave out --mirrored."))
    return RecordingSource.of_file(path)
