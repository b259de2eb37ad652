"""Open the source that `--source` names. A new kind of camera gets its name here."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.errors import InputError, unknown_name
from engine.host import Host
from engine.sources.kinect import KinectSource
from engine.sources.simulated import DemoPatient, KeyboardFace
from engine.sources.source import Source
from game.analysis._videos import open_file
from game.cli.options import LIVE_SOURCES, camera_number
from game.play._chosen_camera import open_chosen_camera


def camera_opener(name: str, mirrored: bool) -> Callable[[], Source] | None:
    """Return a function that opens the named webcam or Kinect, or None if the name is not a camera's."""
    if name == "kinect":
        return partial(KinectSource, mirrored)
    number = camera_number(name)
    if number is None:
        return None
    return partial(open_chosen_camera, number if ":" in name else None, mirrored)


def open_source(name: str, mirrored: bool, window: Host | None) -> Source:
    """Open the named camera, simulated face, video or recording. Only the keyboard face needs the `window`."""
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
