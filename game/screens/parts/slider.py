"""Provide a slider: a knob on a track, which is moved by dragging or by the arrow keys."""

from collections.abc import Callable

from engine.ui.box import Box
from game import palette
from game.screens.screen import Screen


class Slider:
    """A slider lets the user set a value from 0 to 1."""

    def __init__(
        self, screen: Screen, name: str, box: Box, value: float, moved: Callable[[float], object], step: float = 0.05
    ) -> None:
        """Draw the slider at `value`. It calls `moved` with each new value, and an arrow key moves it by `step`."""
        self._track = Box.around(box.x, box.y, box.width - 48, 10)
        self._moved = moved
        canvas = screen.canvas
        canvas.panel(self._track, palette.LAGOON, 5)
        self._knob = canvas.disc(0, box.y, 17, palette.TEAL)
        self.show(value)
        control = screen.pressable(name, box, lambda: None)
        control.drag = lambda x, _y, _moved: self._move((x - self._track.left) / self._track.width)
        control.nudge = lambda way: self._move(self._value + way * step)

    def show(self, value: float) -> None:
        """Put the knob at a value, without calling `moved`."""
        self._value = min(max(value, 0.0), 1.0)
        self._knob.set_x(self._track.left + self._value * self._track.width)

    def _move(self, value: float) -> None:
        self.show(value)
        self._moved(self._value)
