"""A knob on a track, moved by dragging or by the arrow keys."""

from collections.abc import Callable

from engine.ui.box import Box
from game import palette
from game.screens.screen import Screen


class Slider:
    def __init__(
        self, screen: Screen, name: str, box: Box, value: float, moved: Callable[[float], object], step: float = 0.05
    ) -> None:
        """Its value runs from 0 to 1."""
        self._track, self._moved, canvas = Box.around(box.x, box.y, box.width - 48, 10), moved, screen.canvas
        canvas.panel(self._track, palette.LAGOON, 5)
        self._knob = canvas.disc(0, box.y, 17, palette.TEAL)
        self.show(value)
        control = screen.pressable(name, box, lambda: None)
        control.drag = lambda x, _y, _moved: self._move((x - self._track.left) / self._track.width)
        control.nudge = lambda way: self._move(self._value + way * step)

    def show(self, value: float) -> None:
        self._value = min(max(value, 0.0), 1.0)
        self._knob.set_x(self._track.left + self._value * self._track.width)

    def _move(self, value: float) -> None:
        self.show(value)
        self._moved(self._value)
