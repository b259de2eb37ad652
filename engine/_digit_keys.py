"""The digit keys on any layout. On AZERTY the top row gives other signs unless Shift is held."""

from panda3d.core import ButtonThrower, ClockObject

DIGITS = tuple("0123456789")
LINGER_FRAMES = 3  # a tap can be shorter than a frame, and a source does not look in every frame


class DigitKeys:
    """A digit counts as down for a moment when it is typed, or its place in the top row is pressed."""

    def __init__(self, thrower: ButtonThrower) -> None:
        from direct.showbase.DirectObject import DirectObject  # importing it adds names to Python's builtins

        self._events = DirectObject()
        self._digit, self._frame = "", 0
        thrower.set_raw_button_down_event("key at place")
        self.listen("key at place")

    def listen(self, event: str) -> None:
        """Take the digits of an event that comes with a key's name or a typed character."""
        self._events.accept(event, self._press)

    def close(self) -> None:
        self._events.ignore_all()

    def _press(self, key: str) -> None:
        if (digit := key.removeprefix("shift-")) in DIGITS:
            self._digit, self._frame = digit, ClockObject.get_global_clock().get_frame_count()

    def is_down(self, key: str) -> bool:
        return key == self._digit and ClockObject.get_global_clock().get_frame_count() - self._frame <= LINGER_FRAMES
