"""Let the user choose a camera by its live picture, check its left and right, and try the loudspeaker."""

from collections.abc import Callable
from functools import partial

import cv2
import numpy as np
from panda3d.core import Texture

from assets.text import N_, _
from biomech.face_meter import Reading, Trouble
from engine.render.textures import texture_of
from engine.sources._attached_cameras import Camera
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.play import _camera_check as check
from game.play._camera_choice import CameraChoice
from game.play.guide import TROUBLE_ADVICE
from game.screens.parts.listing import Listing
from game.screens.screen import BODY, CHIP, GAP, HEADING, ROUNDING, SMALL, Style
from game.sounds import Sound

PICTURE_WIDTH, PICTURE_HEIGHT = 736, 414
TEXTURE_PX = (1024, 512)  # the software renderer takes only powers of two
STEADY_S = 0.7  # findings stay at least this long, so that they can be read
FINDINGS = (N_("Frame rate"), N_("Light"), N_("Face size"))
UNKNOWN = check.Finding("\N{EM DASH}", "", None)
CAMERAS_SHOWN = 3


class CameraScreen(Listing):
    """This is the *Camera and sound* screen. It calls `then` when the user leaves it."""

    hands_free = True

    def __init__(self, app: App, then: Callable[[], None]) -> None:
        super().__init__(app)
        self._then = then
        self._choice = CameraChoice(app.visit)
        self._texture = texture_of(np.zeros((*TEXTURE_PX[::-1], 3), np.uint8), Texture("camera"))
        self._frame: FaceFrame | None = None
        self._turning: check.TurnCheck | None = None
        self._findings: tuple[check.Finding, ...] = (UNKNOWN,) * 3
        self._findings_s = 0.0
        self._gave_up = self._sounded = False
        self._shown = self._state()

    def exit(self) -> None:
        self._choice.close()

    def back(self) -> None:
        if self._turning:
            self.attempting(partial(setattr, self, "_turning", None))()
        else:
            self._then()

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        if not self._choice.source:
            return
        self._frame = frame
        if self._turning:
            self._follow_turn(self._turning, frame)
        elif frame.picture is not None:
            self._show_picture(frame)

    def update(self, dt: float) -> None:
        self._choice.update(dt)
        self._findings_s += dt
        if not self._choice.source:
            self._frame = self._turning = None
        if self._findings_s > STEADY_S:
            self._findings = self._judge()
            self._findings_s = 0.0
            self._draw_findings()
        if self._state() != self._shown:
            self.app.redraw()

    def lay_out(self) -> None:
        self._shown = self._state()
        sheet = self.sheet().inset(20, 4)
        top = sheet.row(8, CHIP)
        self.canvas.text(top.column(0, 420), _("Camera and sound"), HEADING + 2, palette.INK, bold=True)
        self.show_message(top.column(430, sheet.width - 640))
        body = sheet.row(CHIP + 20, sheet.height - CHIP - 20)
        left, right = body.column(0, PICTURE_WIDTH), body.column(PICTURE_WIDTH + 24)
        self._lay_out_picture(left.row(0, PICTURE_HEIGHT))
        self._findings_box = left.row(PICTURE_HEIGHT + GAP, left.height - PICTURE_HEIGHT - GAP)
        self._lay_out_findings()
        self._lay_out_cameras(right.row(0, 216))
        self._lay_out_sides(right.row(226, 188))
        self._lay_out_sound(right.row(PICTURE_HEIGHT + GAP, right.height - PICTURE_HEIGHT - GAP))
        self.button("done", top.column(-200), _("Done"), self.attempting(self._finish), Style.MAIN, Icon.CHECK)

    def _state(self) -> tuple[object, ...]:
        """Return what the layout depends on, so that a change in it can be noticed."""
        choice = self._choice
        return choice.cameras, choice.selected, choice.mirrored, self._in_place_of_picture(), self._gave_up

    def _in_place_of_picture(self) -> str:
        """Return the words to show in place of the picture, or an empty text if the picture is to be shown."""
        choice = self._choice
        frame = self._frame
        if frame and frame.trouble in (Trouble.NO_PICTURE, Trouble.FROZEN):
            return _(TROUBLE_ADVICE[frame.trouble])
        if self._turning and frame and frame.landmarks is None:
            return _(TROUBLE_ADVICE[Trouble.NO_FACE])
        if self._turning:  # the picture is hidden: a person would follow it, and it may be the wrong way round
            if self._turning.step is check.Step.AHEAD:
                return _("Look at the screen, and keep still.")
            return _("Turn your head toward your own left, until the chime.")
        if frame:
            return ""
        if choice.cameras == [] and not choice.selected:
            return _("No camera was found. Plug one in, and it will appear here.")
        return choice.complaint or _("Looking for a camera…")

    def _lay_out_picture(self, box: Box) -> None:
        if not (words := self._in_place_of_picture()):
            # It is drawn in the texture's own proportions, and then stretched back to the camera's.
            whole = Box.around(box.x, box.y, box.width, box.width * TEXTURE_PX[1] / TEXTURE_PX[0])
            picture = self.canvas.picture(whole, self._texture, ROUNDING)
            picture.set_sz(box.height / whole.height)
            picture.set_z(box.y * (1 - box.height / whole.height))
            return
        self.canvas.panel(box, palette.BUTTER if self._choice.complaint else palette.MIST, ROUNDING)
        if self._turning and self._turning.step is check.Step.TURN:
            # The arrow points left, because whoever faces the screen has their own left on its left.
            for line in ([(110, 0), (-110, 0)], [(-45, -65), (-110, 0), (-45, 65)]):
                self.canvas.stroke(np.add(line, (box.x, box.top + 130)), 24, palette.TEAL)
            box = box.row(200, box.height - 200)
        self.canvas.text(box.inset(48, 24), words, HEADING, palette.INK, Align.CENTRE, True)

    def _lay_out_findings(self) -> None:
        """Draw a tile for each finding: the frame rate, the light and the size of the face.

        Their words change often, so each has labels of its own, and the screen is not laid out again for them.
        """
        self._labels = []
        for title, tile in zip(FINDINGS, self._findings_box.columns(3, 12), strict=True):
            self.canvas.panel(tile, palette.WHITE, 16)
            inside = tile.inset(16, 10)
            self.caption(inside.row(0, 28), _(title))
            value = self.canvas.text(inside.row(28, 40).column(40), "", BODY + 2, palette.INK, bold=True)
            advice = self.canvas.text(inside.row(70, inside.height - 70), "", SMALL - 2, palette.INK)
            self._labels.append((value, advice))
        self._marks = self.canvas.group()
        self._draw_findings()

    def _draw_findings(self) -> None:
        with self.canvas.redrawn(self._marks):
            for finding, (value, advice) in zip(self._findings, self._labels, strict=True):
                value.show(finding.value)
                advice.show(finding.advice)
                self._mark(value.box.left - 24, value.box.y, finding.good)

    def _mark(self, x: float, y: float, good: bool | None) -> None:
        """Draw a tick if `good` is true, a warning if it is false, and an empty disc if it is unknown."""
        if good is None:
            self.canvas.disc(x, y, 16, palette.MIST)
        elif good:
            self.canvas.disc(x, y, 16, palette.TEAL)
            Icon.CHECK.draw(self.canvas, x, y, 10, palette.WHITE)
        else:
            self.canvas.disc(x, y, 16, palette.GOLD)
            Icon.ALERT.draw(self.canvas, x, y, 10, palette.INK)

    def _lay_out_cameras(self, box: Box) -> None:
        cameras = self._choice.cameras or []
        heading = box.row(0, 32)
        self.canvas.text(heading, _("Cameras"), BODY, palette.INK, bold=True)
        rows = box.row(36, 3 * (CHIP + 4))
        self.footer = box.row(-CHIP - 4, CHIP)
        if len(cameras) > CAMERAS_SHOWN:
            rows = rows.row(0, 2 * (CHIP + 4))  # the last row turns the pages
        for camera, row in self.listed(rows, cameras):
            alike = [other for other in cameras if other.name == camera.name]
            name = f"{camera.name} ({alike.index(camera) + 1})" if len(alike) > 1 else camera.name
            style = Style.CHOSEN if camera == self._choice.selected else Style.PLAIN
            self.act(f"camera {camera.number}", row, name, partial(self._select, camera), style)
        if not cameras:
            self.caption(rows.row(0, CHIP), _("None is plugged in."))

    def _lay_out_sides(self, box: Box) -> None:
        mirrored = self._choice.mirrored
        if self._gave_up:
            words = _("No turn was seen. Try again, and turn a little further.")
        elif mirrored is None:
            words = _("Some cameras swap left and right. A turn of the head will show it.")
        elif mirrored:
            words = _("This camera swaps them, and Mimique puts that right.")
        else:
            words = _("This camera has them the right way round.")
        good = mirrored is not None and not self._gave_up
        button = self._section(box, _("Left and right"), words, good if self._choice.source else None)
        if self._turning:
            self.act("turn", button, _("Cancel"), self.back)
        elif self._choice.source:
            self.act("turn", button, _("Check left and right"), self._start_turn)

    def _lay_out_sound(self, box: Box) -> None:
        speaker = self.app.speaker
        if not speaker.audible:
            words = _("No loudspeaker was found. Plug one in, then start Mimique again.")
        elif self._sounded:
            words = _("If you heard no chime, turn up the volume, or check the loudspeaker's cable.")
        else:
            words = _("The games are muted.") if speaker.muted else _("The games guide by sound too.")
        button = self._section(box, _("Sound"), words, None if speaker.audible else False)
        label = _("Turn it on, and play a chime") if speaker.muted else _("Play a chime")
        self.act("chime", button, label, self._chime)

    def _section(self, box: Box, title: str, words: str, good: bool | None) -> Box:
        """Draw a card with its title and words, and return the room for its button."""
        self.canvas.panel(box, palette.WHITE, 16)
        inside = box.inset(16, 10)
        self.canvas.text(inside.row(0, 34).column(0, inside.width - 40), title, BODY, palette.INK, bold=True)
        if good is not None:
            self._mark(inside.right - 16, inside.top + 19, good)
        self.canvas.text(inside.row(36, inside.height - 40 - CHIP), words, SMALL - 2, palette.INK)
        return inside.row(-CHIP, CHIP)

    def _show_picture(self, frame: FaceFrame) -> None:
        """Copy the camera's whole picture into the texture, flipped as in a mirror.

        The bars beside a narrow picture are part of the texture.
        """
        assert frame.picture is not None
        width, height = frame.size_px
        scale = min(PICTURE_WIDTH / width, PICTURE_HEIGHT / height)
        across, down = scale * TEXTURE_PX[0] / PICTURE_WIDTH, scale * TEXTURE_PX[1] / PICTURE_HEIGHT
        shift_x = (TEXTURE_PX[0] + across * width) / 2 - 1
        shift_y = (TEXTURE_PX[1] - down * height) / 2
        placing = np.array([[-across, 0, shift_x], [0, down, shift_y]])
        bars = np.multiply(palette.MIST, 255).tolist()
        texture_of(cv2.warpAffine(frame.picture, placing, TEXTURE_PX, borderValue=bars), self._texture)

    def _judge(self) -> tuple[check.Finding, ...]:
        """Return the findings on the frame rate, the light and the size of the face."""
        source = self._choice.source
        frame = self._frame
        if not (source and frame) or frame.trouble in (Trouble.NO_PICTURE, Trouble.FROZEN):
            return (UNKNOWN,) * 3
        return check.rate_finding(source.pictures_per_s), check.light_finding(frame), check.size_finding(frame)

    def _select(self, camera: Camera) -> None:
        self._choice.select(camera)
        self._frame = None
        self._turning = None
        self._gave_up = False

    def _start_turn(self) -> None:
        self._turning = check.TurnCheck()
        self._gave_up = False

    def _follow_turn(self, turning: check.TurnCheck, frame: FaceFrame) -> None:
        """Pass a frame to the check of left and right, and act on its outcome once it has one."""
        turning.feed(frame)
        if turning.step is check.Step.DONE:
            self._turning = None
            self.app.speaker.play(Sound.CHIME)
            self.attempting(partial(self._choice.settle, turning.swapped))()
        elif turning.step is check.Step.GAVE_UP:
            self._turning = None
            self._gave_up = True

    def _chime(self) -> None:
        if self.app.speaker.muted:
            self.app.toggle_sound()
        self._sounded = True
        self.app.speaker.play(Sound.FINISH)

    def _finish(self) -> None:
        self._choice.keep()
        self._then()
