"""Show the kiosk while no patient is signed in: its waiting screen, its keypad and the staff's menu."""

import math
from collections.abc import Callable
from functools import partial

from assets.text import LANGUAGES, _, language, use_language
from biomech.face_meter import Reading, Trouble
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic.people.cards import NUMBER_DIGITS, PREFIX
from game.clinic.people.staff import in_groups
from game.levels import LEVELS
from game.play.guide import TROUBLE_ADVICE
from game.play.rehearsal import Rehearsal
from game.scenery.staging import view_of
from game.screens._destinations import KioskDestinations
from game.screens.parts._guidance.prompter import Prompter
from game.screens.parts.form import Form, KeypadForm
from game.screens.screen import BUTTON_HEIGHT, CHIP, GAP, MARGIN, SMALL, TITLE, Screen, Style

EACH_GAME_S = 14.0
MESSAGE_S = 10.0
_NOTICED_S = 2.0  # somebody who only walks past is not spoken to
_GONE_S = 10.0


class AttractScreen(Form):
    """This screen waits for a patient's card, while the demo face plays one game after another."""

    def __init__(self, kiosk: KioskDestinations) -> None:
        super().__init__(kiosk.app)
        self._kiosk = kiosk
        self._shown = 0
        self._said_s = self._absent_s = 0.0
        self._prompter = Prompter(self.app.voice)

    def enter(self) -> None:
        self._rehearsal = Rehearsal(LEVELS[self._shown % len(LEVELS)])
        self._rehearsal.advance(0.2)
        self.view = view_of(self.app.stage, self._rehearsal.level)

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        if frame.trouble in (Trouble.NO_PICTURE, Trouble.FROZEN, Trouble.DARK) and not self.message:
            self.attempting(partial(self.say, _(TROUBLE_ADVICE[frame.trouble]), True))()
        if frame.picture is not None and (token := self._kiosk.card_in(frame.picture)).startswith(PREFIX):
            self._kiosk.admit(self, lambda cards: cards.by_token(token))

    def follow_face(self, dt: float) -> None:
        self._rehearsal.advance(dt)
        if self.view:
            self.view.avatar.follow(self._rehearsal.player.reading, dt)

    def update(self, dt: float) -> None:
        self._speak(dt)
        self._said_s = self._said_s + dt if self.message else 0.0
        if self._said_s > MESSAGE_S:
            self.redrawing(partial(self.say, ""))()
        if self.view and self.view.time_s > EACH_GAME_S:
            self._shown += 3  # skipping ahead shows a balance game after the first bubble game
            self.enter()
            self.app.redraw()
        super().update(dt)

    def _speak(self, dt: float) -> None:
        """Say what went wrong, or what to do, to somebody who stands before the kiosk. An empty room hears nothing."""
        self._absent_s = self._absent_s + dt if self.app.visit.player.reading.trouble else 0.0
        if self._absent_s > _GONE_S:
            self._prompter.forget()
        elif self.complaining and self.message:
            self._prompter.offer(self.message, 0.0, MESSAGE_S)
        else:
            invitation = "" if self._absent_s or self._kiosk.complaint else _("Show your card to the camera")
            self._prompter.offer(invitation, _NOTICED_S, math.inf)

    def lay_out(self) -> None:
        page = self.page()
        canvas = self.canvas
        canvas.text(page.row(0, 96), _("Mimique"), 78, palette.TEAL, bold=True)
        canvas.text(page.row(96, 108), _("Show your card to the camera"), 42, palette.INK, bold=True)
        picture = page.row(222, 250)
        complaint = self._kiosk.complaint
        if self.message:
            self.show_message(picture.inset(0, 50))
        elif complaint:
            canvas.panel(picture.inset(0, 50), palette.BUTTER, 16)
            canvas.text(picture.inset(20, 56), complaint, SMALL + 2, palette.INK)
        else:
            self._draw_card(Box.around(picture.x, picture.y, 190, 240))
        self.button(
            "number",
            page.row(-CHIP - GAP - BUTTON_HEIGHT, BUTTON_HEIGHT),
            _("Type my number instead"),
            lambda: self.app.show(NumberScreen(self._kiosk)),
            Style.MAIN,
        )
        self.choice("language", page.row(-CHIP, CHIP), LANGUAGES, language(), use_language)
        self.chip(
            "staff",
            canvas.box.inset(MARGIN).row(0, CHIP).column(-150),
            _("Staff"),
            self._kiosk.ask_for_pin,
            Style.FLOATING,
        )
        self.badge(self.corner(), _("How to play, by the demo face"))

    def _draw_card(self, box: Box) -> None:
        """Draw a simplified picture of a card, which no camera can mistake for a QR code."""
        code = self.card(box, palette.WHITE).inset(30).row(0, 130)
        cells = [cell for row in code.rows(3, 8) for cell in row.columns(3, 8)]
        for index, cell in enumerate(cells):
            if index in (0, 2, 6):
                self.canvas.stroke(cell.inset(3).outline(6), 6, palette.INK, closed=True)
            self.canvas.panel(cell.inset(11), palette.INK if index in (0, 2, 6) else palette.LAGOON, 4)
        for group in box.inset(30).row(-24, 12).columns(3, 10):
            self.canvas.panel(group, palette.STONE, 6)


class NumberScreen(KeypadForm):
    """This keypad signs a patient in by the number that is printed on their card."""

    longest = NUMBER_DIGITS

    def __init__(self, kiosk: KioskDestinations) -> None:
        super().__init__(kiosk.app)
        self._kiosk = kiosk

    def enter(self) -> None:
        super().enter()
        self.app.voice.say(_("Type the nine digits that are printed on your card."))

    def say(self, message: str, complaining: bool = False) -> None:
        super().say(message, complaining)
        if complaining:
            self.app.voice.say_instead(message)

    def back(self) -> None:
        self._kiosk.attract()

    def lay_out(self) -> None:
        self.frame(
            _("Your number"), _("Type the nine digits that are printed on your card."), partial(in_groups, size=3)
        )

    def submit(self, digits: str) -> None:
        self._kiosk.admit(self, lambda cards: cards.by_number(digits))


class StaffScreen(Screen):
    """This menu lets a therapist open the console, set up the camera or close the kiosk."""

    personal = False

    def __init__(self, kiosk: KioskDestinations, open_console: Callable[[], None]) -> None:
        super().__init__(kiosk.app)
        self._kiosk = kiosk
        self._open_console = open_console

    def back(self) -> None:
        self._kiosk.attract()

    def lay_out(self) -> None:
        page = self.sheet().inset(380, 110)
        self.canvas.text(page.row(0, 70), _("For therapists"), TITLE, palette.INK, Align.CENTRE, True)
        console, set_up, leave, back = page.row(110, 4 * BUTTON_HEIGHT + 3 * GAP).rows(4, GAP)
        self.button("console", console, _("Open the console"), self._open_console, Style.MAIN)
        self.button("set up", set_up, _("Camera and sound"), self._kiosk.set_up_camera)
        self.button("exit", leave, _("Close the kiosk"), self.app.host.stop)
        self.button("back", back, _("Back"), self.back, icon=Icon.BACK)
