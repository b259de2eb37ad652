"""Draw the large pictures that say, without words, what a concern or a passage of a guided step is about."""

from collections.abc import Callable

import numpy as np
import numpy.typing as npt

from biomech.arrays import Array
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.canvas import Canvas
from game import palette
from game.clinic.care._concerns import ConcernKind
from game.clinic.care._walkthrough import Focus

LINE = 0.07


class Pen:
    """Draws in a square from -1 to 1 that fits in a box, with y running down."""

    def __init__(self, canvas: Canvas, box: Box) -> None:
        self._canvas = canvas
        self._centre = np.array([box.x, box.y])
        self._radius = min(box.width, box.height) / 2

    def line(self, points: npt.ArrayLike, colour: Colour = palette.INK, width: float = LINE) -> None:
        """Draw a line with round ends."""
        placed = self._placed(points)
        self._canvas.stroke(placed, width * self._radius, colour)
        for x, y in placed[[0, -1]]:
            self._canvas.disc(x, y, width * self._radius / 2, colour)

    def shape(self, outline: npt.ArrayLike, colour: Colour, rim: bool = True) -> None:
        """Fill a convex outline, given clockwise."""
        placed = self._placed(outline)
        self._canvas.fill(placed, colour)
        if rim:
            self._canvas.stroke(placed, LINE * self._radius, palette.INK, closed=True)

    def disc(self, x: float, y: float, radius: float, colour: Colour, rim: bool = False) -> None:
        self.shape(_arc(x, y, radius, radius, 0, 360)[:-1], colour, rim)

    def _placed(self, points: npt.ArrayLike) -> Array:
        return np.asarray(self._centre + self._radius * np.asarray(points, dtype=float))


def _arc(x: float, y: float, across: float, down: float, from_deg: float, to_deg: float) -> Array:
    """Return points along an ellipse. Angles run clockwise from the right."""
    angles = np.radians(np.linspace(from_deg, to_deg, 2 + int(abs(to_deg - from_deg) / 9)))
    return np.column_stack([x + across * np.cos(angles), y + down * np.sin(angles)])


def _pain(pen: Pen) -> None:
    pen.disc(-0.14, 0.08, 0.76, palette.BLOSSOM, rim=True)
    for way in (-1, 1):
        pen.line([(-0.14 + way * x, y) for x, y in ((0.42, -0.24), (0.16, -0.09), (0.42, 0.04))])
    pen.line(_arc(-0.14, 0.56, 0.3, 0.22, 205, 335))
    pen.line([(0.9, -0.88), (0.62, -0.42), (0.92, -0.36), (0.68, 0.06)], palette.RUST, 0.12)


def _tiredness(pen: Pen) -> None:
    pen.disc(-0.14, 0.08, 0.76, palette.SKY, rim=True)
    for x in (-0.44, 0.16):
        pen.line(_arc(x, -0.12, 0.18, 0.14, 15, 165))
    pen.shape(_arc(-0.14, 0.42, 0.14, 0.19, 0, 360)[:-1], palette.INK, rim=False)
    for x, y, size in ((0.52, -0.74, 0.1), (0.85, -0.8, 0.14)):
        pen.line([(x + size * across, y + size * down) for across, down in ((-1, -1), (1, -1), (-1, 1), (1, 1))])


def _eye(pen: Pen, white: Colour = palette.WHITE, y: float = 0.0, size: float = 1.0) -> None:
    across = np.linspace(-0.92, 0.92, 21)
    lid = np.column_stack([across, -0.48 * (1 - (across / 0.92) ** 2)])
    pen.shape(size * np.vstack([lid[:-1], -lid[:-1]]) + (0, y), white)
    for radius, colour in ((0.36, palette.TEAL), (0.17, palette.INK)):
        pen.disc(0, y, size * radius, colour)
    pen.disc(0.12 * size, y - 0.13 * size, 0.07 * size, palette.WHITE)


def _drop(pen: Pen, x: float, y: float, radius: float) -> None:
    pen.shape([(x, y - 2 * radius), *_arc(x, y, radius, radius, -30, 210)], palette.SKY)


def _sore_eye(pen: Pen) -> None:
    _eye(pen, palette.CORAL)
    for x in (-0.45, 0.0, 0.45):
        pen.line([(x, -0.66 + 0.2 * abs(x)), (1.3 * x, -0.9 + 0.2 * abs(x))], palette.RUST, 0.1)
    _drop(pen, 0.6, 0.76, 0.16)


def _drops(pen: Pen) -> None:
    _eye(pen, y=0.5, size=0.85)
    _drop(pen, 0, -0.38, 0.26)


def _closed_eye(pen: Pen, y: float = 0.0) -> None:
    pen.line(_arc(0, y - 0.2, 0.85, 0.5, 15, 165), width=0.1)
    for root, tip in zip(
        *(_arc(0, y - 0.2, *radii, 45, 135)[::2] for radii in ((0.85, 0.5), (1.05, 0.76))), strict=True
    ):
        pen.line([root, tip])


def _blink(pen: Pen) -> None:
    _closed_eye(pen, 0.3)
    pen.line([(0, -0.8), (0, 0.1)], palette.TEAL, 0.14)
    pen.line([(-0.3, -0.2), (0, 0.12), (0.3, -0.2)], palette.TEAL, 0.14)


def _night(pen: Pen) -> None:
    pen.disc(0, 0, 0.92, palette.INK)
    pen.disc(-0.08, 0.04, 0.58, palette.GOLD)
    pen.disc(0.2, -0.14, 0.5, palette.INK)
    for x, y in ((0.3, -0.3), (0.56, 0.06)):
        pen.disc(x, y, 0.06, palette.WHITE)


def _glasses(pen: Pen) -> None:
    pen.disc(0.45, -0.58, 0.3, palette.GOLD)
    pen.line([(-1, 0), (1, 0)], width=0.1)
    for x in (-0.5, 0.5):
        pen.shape(_arc(x, 0, 0.4, 0.58, 0, 180), palette.TEAL)


def _hand(pen: Pen) -> None:
    """Draw a hand whose three middle fingertips are gold, like the marks on the head."""
    fingers = [[(-0.3, 0.2), (-0.36, -0.62)], [(0, 0.2), (-0.02, -0.78)], [(0.28, 0.2), (0.32, -0.66)]]
    others = [[(0.42, 0.42), (0.64, -0.26)], [(-0.25, 0.62), (-0.76, 0.12)]]
    for colour, more in ((palette.INK, 2 * LINE), (palette.SAND, 0.0)):
        pen.disc(0.04, 0.44, 0.47 + more / 2, colour)
        for finger in (*others, *fingers):
            pen.line(finger, colour, 0.22 + more)
    for _knuckle, (x, y) in fingers:
        pen.disc(x, y, 0.145, palette.GOLD, rim=True)


PICTURES: dict[ConcernKind | Focus, Callable[[Pen], None]] = {
    ConcernKind.PAIN: _pain,
    ConcernKind.TIREDNESS: _tiredness,
    ConcernKind.SORE_EYE: _sore_eye,
    ConcernKind.OPEN_EYE: _eye,
    Focus.EYE: _eye,
    Focus.DROPS: _drops,
    Focus.BLINK: _blink,
    Focus.NIGHT: _night,
    Focus.GLASSES: _glasses,
    Focus.CLINIC: _sore_eye,
    **dict.fromkeys((Focus.HANDS, Focus.FOREHEAD, Focus.TEMPLE, Focus.CHEEK, Focus.JAW), _hand),
}


def draw_pictogram(canvas: Canvas, box: Box, subject: ConcernKind | Focus) -> None:
    """Draw a subject's picture as large as the box allows, if it has one."""
    if subject in PICTURES:
        PICTURES[subject](Pen(canvas, box))
