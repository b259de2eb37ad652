"""Lay out rectangles on the canvas, where y runs down as on a page."""

from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array

_ANGLES = (np.arange(4)[:, None] + np.linspace(0, 1, 8)) * np.pi / 2
_ARCS = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=-1)


@dataclass(frozen=True)
class Box:
    """Describes a rectangle, in the canvas's units."""

    left: float
    top: float
    width: float
    height: float

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> "Box":
        """Make a box whose centre is at (x, y)."""
        return cls(x - width / 2, y - height / 2, width, height)

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def x(self) -> float:
        """Return the x of the centre."""
        return self.left + self.width / 2

    @property
    def y(self) -> float:
        """Return the y of the centre."""
        return self.top + self.height / 2

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def inset(self, across: float, down: float | None = None) -> "Box":
        """Return the box less a margin on every side. `down` is the same as `across` unless it is given."""
        down = across if down is None else down
        return Box.around(self.x, self.y, self.width - 2 * across, self.height - 2 * down)

    def row(self, top: float, height: float) -> "Box":
        """Return a strip across the box, which starts `top` below its top, or above its bottom if negative."""
        return Box(self.left, (self.top if top >= 0 else self.bottom) + top, self.width, height)

    def column(self, left: float, width: float | None = None) -> "Box":
        """Return a strip down the box, which starts `left` from its left edge, or from its right if negative.

        With no `width`, the strip runs to the right edge.
        """
        start = (self.left if left >= 0 else self.right) + left
        return Box(start, self.top, self.right - start if width is None else width, self.height)

    def columns(self, count: int, gap: float) -> list["Box"]:
        """Split the box into equal columns, `gap` apart."""
        width = (self.width - gap * (count - 1)) / count
        return [self.column(index * (width + gap), width) for index in range(count)]

    def rows(self, count: int, gap: float) -> list["Box"]:
        """Split the box into equal rows, `gap` apart."""
        height = (self.height - gap * (count - 1)) / count
        return [self.row(index * (height + gap), height) for index in range(count)]

    def outline(self, rounding: float) -> Array:
        """Return the points (n, 2) around the box, clockwise on the screen, with corners of radius `rounding`."""
        radius = max(min(rounding, self.width / 2 - 0.01, self.height / 2 - 0.01), 0.01)
        core = self.inset(radius)
        corners = [(core.right, core.bottom), (core.left, core.bottom), (core.left, core.top), (core.right, core.top)]
        return np.asarray((np.array(corners)[:, None] + radius * _ARCS).reshape(-1, 2))
