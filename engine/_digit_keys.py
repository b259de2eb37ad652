"""The digit keys on any layout. On AZERTY the top row gives other signs unless Shift is held."""

from direct.showbase.DirectObject import DirectObject
from panda3d.core import ButtonThrower, ClockObject

DIGITS = tuple("0123456789")
LINGER_FRAMES = 3  # a tap can be shorter than a frame, and a source does not look in every frame


class DigitKeys(DirectObject):
    """A digit counts as down for a moment when its place in the top row is pressed, whatever sign that gives."""

    def __init__(self, thrower: ButtonThrower) -> None:
        super().__init__()
        self._digit, self._frame = "", 0
        thrower.set_raw_button_down_event("key at place")
        self.accept("key at place", self._press)

    def _press(self, key: str) -> None:
        if key in DIGITS:
            self._digit, self._frame = key, ClockObject.get_global_clock().get_frame_count()

    def is_down(self, key: str) -> bool:
        return key == self._digit and ClockObject.get_global_clock().get_frame_count() - self._frame <= LINGER_FRAMES
