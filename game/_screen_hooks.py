"""Declare the calls that the window makes to whichever screen is showing."""

from collections.abc import Sequence
from pathlib import Path

from biomech.face_meter import Reading
from engine.sources.source import Cue
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box


class ScreenHooks:
    """The window calls these methods, and each screen overrides those that it needs. By itself it shows nothing."""

    plays_recording = False  # whether a video source runs while this screen shows
    hands_free = False  # it is worked by the face, so the display must not sleep for want of a key or a click
    personal = True  # it follows the player's preferences, which a screen for staff or for passers-by does not
    musical = False  # whether the quiet music plays
    caption_room: Box | None = None  # where the voice's captions go, as `lay_out` has decided

    def enter(self) -> None:
        """Set the stage, just before the screen is first laid out."""

    def exit(self) -> None:
        """Save or stop whatever the screen has begun, because another takes its place."""

    def lay_out(self) -> None:
        """Draw everything on an empty canvas. It is called again when the window or the state changes."""

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        """Take one frame of the source, with what was measured in it."""

    def cue(self) -> Cue | None:
        """Return the movement that the screen asks of the face, or None for rest."""
        return None

    def back(self) -> None:
        """Answer the Escape key."""

    def typed(self, key: str) -> None:
        """Take a character or an editing key that no text field took."""

    def scroll(self, notches: int) -> None:
        """Answer a turn of the mouse wheel."""

    def follow_face(self, dt: float) -> None:
        """Move the drawn head toward the latest reading."""

    def update(self, dt: float) -> None:
        """Advance whatever moves by `dt` seconds. It is called once a frame."""

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        """Take the files and folders that have been dropped on the window. Most screens ignore them."""
