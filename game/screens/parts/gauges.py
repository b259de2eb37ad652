"""Draw a progress bar, and the meter that shows one side's effort against its target band."""

import math

from panda3d.core import PandaNode

from assets.text import _
from biomech.sides import Side
from engine._scene_graph import Node
from engine.easing import approach
from engine.ui.box import Box
from engine.ui.canvas import Align, Canvas
from engine.ui.icons import Icon
from game import palette
from game.clinic.reports.wording import millimetres
from game.levels.rules.level import Level
from game.screens.screen import BODY, SMALL

READOUT_EVERY_S = 0.25  # digits that change faster cannot be read


def side_name(side: Side) -> str:
    """Return "Left" or "Right" in the present language."""
    return _("Left") if side is Side.LEFT else _("Right")


class ProgressBar:
    """This bar fills from left to right."""

    def __init__(self, canvas: Canvas, box: Box) -> None:
        self._box = box
        radius = box.height / 2
        canvas.panel(box, palette.MINT, box.height)
        with canvas.grouped() as self._fill:  # its parts are only moved, since making a shape costs a millisecond
            canvas.disc(box.left + radius, box.y, radius, palette.TEAL)
            self._middle = canvas.panel(Box(0, box.top, box.width, box.height), palette.TEAL, 0)
            self._end = canvas.disc(0, box.y, radius, palette.TEAL)
        self._middle.set_x(box.left + radius)
        self.show(0.0)

    def show(self, fraction: float) -> None:
        """Fill a fraction of the bar, from 0 to 1."""
        box = self._box
        between_ends = max(fraction * box.width - box.height, 0.01)
        self._middle.set_sx(between_ends / box.width)
        self._end.set_x(box.left + between_ends)
        if fraction * box.width >= 0.5:
            self._fill.show()
        else:
            self._fill.hide()


class BandMeter:
    """This meter shows a knob that rises with one side's effort, and the band to keep it in.

    A tick or an arrow on the knob repeats what its colour says.
    """

    def __init__(self, canvas: Canvas, box: Box, level: Level, side: Side, numbers: bool = True) -> None:
        """Draw the meter. With `numbers`, the millimetres and the muscle's strain stand under it."""
        self._canvas = canvas
        self._numbers = numbers
        self._level = level
        self._side = side
        band = level.bands[side]
        self._top_effort = 1.25 * max(1.0, band.low, band.high if math.isfinite(band.high) else 0)
        self._track = Box(box.x - 9, box.top + 72, 18, box.height - (190 if numbers else 116))
        canvas.text(box.row(6, 44).inset(4, 0), side_name(side), BODY, palette.INK, Align.CENTRE, True)
        self._readout = canvas.text(box.row(-92, 30).inset(4, 0), "", SMALL, palette.INK, Align.CENTRE)
        self._strain = canvas.text(box.row(-60, 50).inset(4, 0), "", SMALL - 4, palette.SLATE, Align.CENTRE)
        canvas.panel(self._track.inset(0, -9), palette.SAND, 9)
        self._band = canvas.group()
        self._knobs = {
            state: self._knob(colour, icon)
            for state, colour, icon in (
                ("away", palette.INK, None),
                ("in", palette.TEAL, Icon.CHECK),
                ("over", palette.INK, Icon.DOWN),
                ("too strong", palette.RUST, Icon.DOWN),
            )
        }
        self._effort = level.effort[side]
        self._span = self._wanted_span()
        self._drawn = (0, 0), False
        self._readout_age_s = READOUT_EVERY_S

    def update(self, excursion_mm: float | None, strain: float | None, dt: float) -> None:
        """Move the knob and the band, and refresh the readouts. The knob is hidden while the excursion is unknown."""
        level = self._level
        side = self._side
        low, high = self._wanted_span()
        self._span = approach(self._span[0], low, 0.12, dt), approach(self._span[1], high, 0.12, dt)
        self._effort = approach(self._effort, level.effort[side], 0.04, dt)
        asked = level.targets()[side]
        self._draw_band(resting=asked is None)
        if asked is None:
            state = "away"
        elif level.effort[side] in asked:
            state = "in"
        elif level.effort[side] < low:
            state = "away"
        else:
            state = "too strong" if level.effort[side] > level.bands[side].high else "over"
        for name, knob in self._knobs.items():
            knob.set_z(self._y(self._effort))
            if name == state and excursion_mm is not None:
                knob.show()
            else:
                knob.hide()
        self._readout_age_s += dt
        if self._numbers and self._readout_age_s >= READOUT_EVERY_S:
            self._readout_age_s = 0.0
            self._readout.show(millimetres(excursion_mm))
            self._strain.show("" if strain is None else _("Muscle\n{strain:+z.0%}").format(strain=strain))

    def _wanted_span(self) -> tuple[float, float]:
        """Return the lowest and highest effort of the band to draw: the target, or else the zone of rest."""
        asked = self._level.targets()[self._side]
        release = self._level.bands[self._side].release
        return (asked.low, min(asked.high, self._top_effort)) if asked else (-0.09, min(release, 0.5))

    def _y(self, effort: float) -> float:
        """Return the place on the canvas's y axis that stands for an effort."""
        return self._track.bottom - min(max(effort / self._top_effort, 0), 1) * self._track.height

    def _draw_band(self, resting: bool) -> None:
        low, high = self._span
        edges = round(self._y(high)), round(self._y(low) + (22 if low < 0 else 0))
        if (edges, resting) != self._drawn:
            self._drawn = edges, resting
            self._band.node().remove_all_children()
            box = Box(self._track.x - 42, edges[0], 84, max(edges[1] - edges[0], 8))
            fill, rim, width = (palette.MINT, palette.TEAL, 3) if resting else (palette.GOLD, palette.INK, 7)
            self._canvas.panel(box, fill, 12).reparent_to(self._band)
            self._canvas.stroke(box.outline(12), width, rim, closed=True).reparent_to(self._band)

    def _knob(self, colour: tuple[float, float, float], icon: Icon | None) -> "Node[PandaNode]":
        knob = self._canvas.group()
        x = self._track.x
        self._canvas.disc(x, 0, 27, palette.WHITE).reparent_to(knob)
        self._canvas.disc(x, 0, 24, colour).reparent_to(knob)
        if icon:
            icon.draw(self._canvas, x, 0, 14, palette.WHITE).reparent_to(knob)
        return knob
