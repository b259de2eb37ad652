"""Hang a mirror beside the stage, in which the camera shows the player's healthy side on both sides."""

from typing import Self

from panda3d.core import TransparencyAttrib

from assets.text import _
from biomech.face_meter import Reading
from biomech.sides import Side
from engine._mirror.glass import Glass
from engine.quality import Quality
from engine.render.textures import _LivePicture
from engine.sources.camera import CameraSource
from engine.sources.source import Source
from engine.sources.video import VideoSource
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import LEAST_SIZE
from game import palette
from game.app import App
from game.levels.rules.parameters import Parameters, _MirrorShows
from game.screens.screen import MARGIN

WALL_WIDTH = 512  # leaves the stage enough of the narrowest window for the widest level
METER_WIDTH, METER_HEIGHT = 108, 430
_HEIGHT, _BELOW_MIDDLE = 500, 26  # so that it hangs between the score and the source's badge
_FRAME, _ROUNDING = 12, 44


def announcement(parameters: Parameters, source: Source) -> str:
    """Return what to tell a player for whom the camera's mirror is prescribed, or else an empty text."""
    if parameters.mirror_shows is not _MirrorShows.CAMERA:
        return ""
    if not _has_pictures(source):
        return _("There is no camera picture, so the avatar shows your stronger side on both sides.")
    if parameters.mirror_blend < 1:
        return _("In this mirror, your stronger side helps the other.")
    return _("This mirror shows your stronger side on both sides.")


def stage_beside(window: Box) -> Box:
    """Return the room for the stage. In a tall window the wall runs above and below it, or its sides would be lost."""
    room = window.column(WALL_WIDTH)
    return Box.around(room.x, room.y, room.width, min(room.height, window.width * LEAST_SIZE[1] / LEAST_SIZE[0]))


def _has_pictures(source: Source) -> bool:
    return isinstance(source, CameraSource | VideoSource)


class RealMirror:
    """Draws the framed mirror on a wall at the left of the window. Its picture goes to the screen and nowhere else."""

    def __init__(self, app: App, healthy: Side, blend: float) -> None:
        self._app = app
        self._healthy = healthy
        self._blend = blend
        self._glass: Glass | None = None

    @classmethod
    def prescribed(cls, app: App, parameters: Parameters) -> Self | None:
        """Return the mirror that the parameters ask for, or None if they ask for none or the source has no pictures."""
        healthy = parameters.mirror.side
        if healthy and parameters.mirror_shows is _MirrorShows.CAMERA and _has_pictures(app.visit.player.source):
            return cls(app, healthy, parameters.mirror_blend)
        return None

    def lay_out(self) -> dict[Side, Box]:
        """Draw the wall and the mirror, and return the room for the meter of the side that the mirror hides.

        That meter stands beside its own half of the face.
        """
        canvas = self._app.canvas
        wall = canvas.box.column(0, WALL_WIDTH)
        canvas.panel(Box(-10, -10, WALL_WIDTH + 11, wall.height + 20), palette.TEAL, 0)
        if (margin := stage_beside(canvas.box).top) > 0:
            for band in (canvas.box.row(0, margin), canvas.box.row(-margin, margin)):
                canvas.panel(band.inset(-2), palette.TEAL, 0)
        room = Box(MARGIN, wall.y + _BELOW_MIDDLE - _HEIGHT / 2, WALL_WIDTH - 1.5 * MARGIN, _HEIGHT)
        width = room.width - METER_WIDTH - MARGIN / 2
        affected = self._healthy.other
        if affected is Side.LEFT:
            meter = room.column(0, METER_WIDTH)
            frame = room.column(-width)
        else:
            meter = room.column(-METER_WIDTH)
            frame = room.column(0, width)
        self._lay_out_glass(frame.inset(_FRAME))
        canvas.stroke(frame.inset(_FRAME / 2).outline(_ROUNDING + _FRAME / 2), _FRAME, palette.OAK, closed=True)
        canvas.stroke(frame.inset(_FRAME).outline(_ROUNDING), 3, palette.BARK, closed=True)
        return {affected: Box.around(meter.x, meter.y, METER_WIDTH, METER_HEIGHT)}

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        if self._glass:
            self._glass.feed(frame, reading)

    def update(self, dt: float) -> None:
        if self._glass and (picture := self._glass.update(dt)) is not None:
            self._picture.show(picture)

    def close(self) -> None:
        """Forget the picture. The mirror begins blank if it is laid out again."""
        if self._glass:
            self._glass.close()
            self._picture.show(self._glass.blank)
            self._glass = None

    def _lay_out_glass(self, box: Box) -> None:
        """Draw the picture, with a pixel for each of the window's as far as its texture allows."""
        host = self._app.host
        canvas = self._app.canvas
        px = min(canvas.px, _LivePicture.MOST_PX / box.height)
        size_px = max(round(box.width * px), 1), max(round(box.height * px), 1)
        if self._glass is None or self._glass.size_px != size_px:
            self.close()
            self._glass = Glass(self._healthy, self._blend, size_px, palette.MIST, waits=host.offscreen)
            self._picture = _LivePicture(self._glass.blank, smooth=host.quality is not Quality.LOW or px < canvas.px)
        node = canvas.picture(box, self._picture.texture, _ROUNDING)
        node.set_transparency(TransparencyAttrib.M_none)  # blending is slow, and the frame hides the edge
        self._picture.fit(node)
