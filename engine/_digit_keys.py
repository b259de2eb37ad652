"""Read the digit keys on any keyboard layout. On AZERTY the top row gives other signs unless Shift is held."""

from panda3d.core import ButtonThrower, ClockObject

DIGITS = tuple("0123456789")
LINGER_FRAMES = 3  # a tap can be shorter than a frame, and a source does not check the keys in every frame


class DigitKeys:
    """Counts a digit as down for a moment after it is typed, or after its place in the top row is pressed."""

    def __init__(self, thrower: ButtonThrower) -> None:
        from direct.showbase.DirectObject import DirectObject  # importing it adds names to Python's builtins

        self._events = DirectObject()
        self._digit = ""
        self._frame = 0
        thrower.set_raw_button_down_event("key at place")
        self.listen("key at place")

    def listen(self, event: str) -> None:
        """Also take digits from the named event, which must come with a key's name or a typed character."""
        self._events.accept(event, self._press)

    def close(self) -> None:
        """Stop listening for keys."""
        self._events.ignore_all()

    def _press(self, key: str) -> None:
        if (digit := key.removeprefix("shift-")) in DIGITS:
            self._digit = digit
            self._frame = ClockObject.get_global_clock().get_frame_count()

    def is_down(self, key: str) -> bool:
        """Tell whether `key` is the last digit pressed, and was pressed within the last few frames."""
        return key == self._digit and ClockObject.get_global_clock().get_frame_count() - self._frame <= LINGER_FRAMES
