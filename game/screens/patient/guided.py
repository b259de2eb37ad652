"""Provide the screen that leads the player step by step, which calibration and assessment share."""

from collections.abc import Callable
from typing import ClassVar, Generic, TypeVar

import cv2
import numpy as np
from panda3d.core import Texture

from assets.text import N_, _
from biomech.face_meter import Reading
from engine.render.textures import texture_of
from engine.sources.source import Cue
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.app import App
from game.play.guide import Guide, Stage
from game.scenery._people.portrait_view import PortraitView
from game.scenery.avatar import Casting
from game.screens.parts._guidance.usher import Usher
from game.screens.parts.gauges import ProgressBar
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, MARGIN, Screen
from game.sounds import Sound

STAGE_NAMES = {Stage.SEATING: N_("Get comfortable"), Stage.REST: N_("Rest")}
CHECKS = (N_("Light"), N_("Distance"), N_("Pose"))
STEADY_S = 0.4  # advice stays at least this long, so that it cannot flicker
OUTLINE_PX = (256, 256)  # the texture is square, but it is shown at 4:3
PICTURE_HEIGHT_PX = 192

G = TypeVar("G", bound=Guide)


class GuidedScreen(Screen, Generic[G]):
    """This screen shows a guide's steps, its instruction and its progress, and feeds it the player's face."""

    heading: ClassVar[str]
    hands_free = True

    def __init__(self, app: App, guide: G, back: Callable[[], None]) -> None:
        super().__init__(app)
        self._follow(guide)
        self._back = back
        self._shown = self._state()
        self._shown_s = 0.0
        self._position = texture_of(np.zeros((*OUTLINE_PX[::-1], 3), np.uint8), Texture("position"))

    def enter(self) -> None:
        self.view = PortraitView(self.app.stage, Casting(self.app.visit.avatar))

    def back(self) -> None:
        self._back()

    def cue(self) -> Cue | None:
        return None if self.guide.done or self._usher.demonstration else self.guide.cue()

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        index = self.guide.index
        self._usher.feed(frame, reading)
        if self.guide.step.stage is Stage.SEATING:
            self._draw_position(frame)
        if self.guide.index != index:
            self.app.idle_s = 0.0  # or the kiosk would sign the patient out in the middle of a long calibration
            if self.guide.step.stage is not Stage.MOVE:
                self.app.speaker.play(Sound.CHIME)

    def follow_face(self, dt: float) -> None:
        if self._usher.demonstration and self.view:
            self.view.avatar.follow(self._usher.demonstration.advance(dt), dt)
        else:
            super().follow_face(dt)

    def update(self, dt: float) -> None:
        super().update(dt)
        self._usher.update(dt)
        self._shown_s += dt
        if self._state() != self._shown and (self._shown_s > STEADY_S or self._state()[0] != self._shown[0]):
            self._shown = self._state()
            self._shown_s = 0.0
            self.app.redraw(keep_focus=not self.guide.done)
        elif not self.guide.done:
            self._bar.show(self.guide.progress)

    def lay_out(self) -> None:
        self._lay_out_step(self.page())
        self.source_badge()

    def _follow(self, guide: G) -> None:
        self.guide = guide
        self._usher = Usher(self.app.voice, guide)

    def _state(self) -> tuple[object, ...]:
        """Return what the layout depends on, so that a change in it can be noticed. The step's index comes first."""
        guide = self.guide
        return guide.index, self._usher.words, guide.faults, guide.can_skip_seating

    def _lay_out_step(self, page: Box) -> None:
        guide = self.guide
        canvas = self.canvas
        canvas.text(page.row(0, 34), _(self.heading), BODY, palette.SLATE)
        canvas.text(page.row(40, 162), self._usher.words, 40, palette.INK, bold=True)
        self._bar = ProgressBar(canvas, page.row(208, 14))
        self._bar.show(guide.progress)
        listed = [(index, step) for index, step in enumerate(guide.steps) if step.stage is not Stage.RELAX]
        pitch = min(72, 322 / len(listed))
        for number, (index, step) in enumerate(listed):
            name = EXERCISE_NAMES[step.exercise] if step.exercise else STAGE_NAMES[step.stage]
            row = page.row(240 + pitch * number, min(pitch, 66))
            done = index < guide.index
            missed = done and step.exercise is not None and not guide.saw(step.exercise)
            self.numbered(row, number + 1, _(name), index == guide.index, done, missed)
        left, right = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("back", left, _("Back"), self.back, icon=Icon.BACK)
        self._lay_out_choice(right)
        if guide.step.stage is Stage.SEATING:
            self._lay_out_checks()

    def _lay_out_choice(self, box: Box) -> None:
        """Draw the button beside Back, if the present step offers one."""
        if self.guide.can_skip_seating:
            self.button("skip", box, _("Go on anyway"), self.guide.skip_seating)

    def _lay_out_checks(self) -> None:
        """Draw the face's position in the picture, and whether the light, the distance and the pose are good."""
        canvas = self.canvas
        faults = self.guide.faults
        box = self.card(canvas.box.inset(MARGIN).row(0, 300).column(-216)).inset(14)
        canvas.picture(box.row(0, 141), self._position, 12)
        for index, name in enumerate(CHECKS):
            row = box.row(150 + 42 * index, 38)
            good = faults is not None and faults[index] is None
            canvas.disc(row.left + 18, row.y, 16, palette.TEAL if good else palette.GOLD)
            icon, colour = (Icon.CHECK, palette.WHITE) if good else (Icon.ALERT, palette.INK)
            icon.draw(canvas, row.left + 18, row.y, 10, colour)
            canvas.text(row.column(46), _(name), BODY, palette.INK)

    def _draw_position(self, frame: FaceFrame) -> None:
        """Draw where the face is in the picture as a plain shape, because seeing one's own face can be distressing."""
        picture = np.full((*OUTLINE_PX[::-1], 3), np.multiply(palette.MIST, 255), np.uint8)
        if frame.landmarks is not None:
            scale = PICTURE_HEIGHT_PX / frame.size_px[1]
            centred = (frame.landmarks[:, :2] - np.divide(frame.size_px, 2)) * (-scale, scale)
            # OpenCV is given whole sixteenths of a pixel, as the shift of 4 bits below tells it.
            points = ((centred + np.divide(OUTLINE_PX, 2)) * 16).astype(np.int32)
            outline = cv2.convexHull(points)
            cv2.fillConvexPoly(picture, outline, np.multiply(palette.LAGOON, 255).tolist(), cv2.LINE_AA, 4)
        middle = (OUTLINE_PX[0] // 2, OUTLINE_PX[1] // 2)
        cv2.ellipse(picture, middle, (54, 70), 0, 0, 360, np.multiply(palette.TEAL, 255).tolist(), 2, cv2.LINE_AA)
        texture_of(picture, self._position)
