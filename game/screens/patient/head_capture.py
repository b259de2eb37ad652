"""Take the views of the player's head, and build a model of it from them."""

from collections.abc import Callable
from concurrent.futures import Future

from assets.text import N_, _
from biomech.errors import InputError
from biomech.face_meter import Reading
from engine.head_building.builder import STAGES
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.play.head_capture import LOST, STEPS, Capture, Workshop
from game.play.likeness import NEUTRAL, Likeness
from game.scenery._people.close_up import CloseUp
from game.screens.parts.gauges import ProgressBar
from game.screens.patient._head_approval import ApprovalScreen
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, SMALL, Screen, Style
from game.sounds import Sound

TURNING = 0.25  # the guide head moves at this fraction of the avatar's usual pace
GLASSES = N_("Take off your glasses, if you can see without them.")
MAY_INSIST = N_("If your face is already at rest, press “This is how I rest”.")


class CaptureScreen(Screen):
    """This screen turns a guide head for the player to follow, and builds their own head.

    It calls `then` once they have approved or refused the head, or have given up.
    """

    plays_recording = hands_free = True

    def __init__(self, app: App, then: Callable[[], None]) -> None:
        super().__init__(app)
        self._then = then
        self._capture = Capture()
        self._workshop = Workshop()
        self._building: Future[Likeness] | None = None
        self._complaint = ""
        self._shown: tuple[object, ...] = ()
        self._said: set[str] = set()
        self._introduced = False

    def enter(self) -> None:
        self.view = CloseUp(self.app.stage, NEUTRAL.as_avatar(self.app.visit.preferences.avatar))
        self._say_once(_(GLASSES), self._capture.instruction())

    def exit(self) -> None:
        self._workshop.close()

    def back(self) -> None:
        self._then()

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        self._introduced = self._introduced or not self.app.voice.busy
        if not self._introduced:  # or the front view might be taken with the glasses half off
            return
        index = self._capture.index
        self._capture.feed(frame, reading.movement)
        if self._capture.index != index:
            self.app.speaker.play(Sound.CHIME)

    def follow_face(self, dt: float) -> None:
        if self.view:
            self.view.avatar.turn_to(self._capture.wanted, TURNING * dt)

    def update(self, dt: float) -> None:
        super().update(dt)
        capture = self._capture
        if capture.lost:
            self._complaint = _(LOST)
        elif capture.done and not self._building:
            owner = self.app.visit.owner
            self._building = self._workshop.build(capture.views(), owner.pupil_distance_mm if owner else None)
        elif self._building and self._building.done() and not self._complaint:
            try:
                self.app.show(ApprovalScreen(self.app, self._building.result(), self._then, self._start_afresh))
                return
            except InputError as error:
                self._complaint = _("{reason} Nothing was changed.").format(reason=error)
        state = (capture.index, capture.instruction(), capture.may_insist, self._workshop.stage, self._complaint)
        if self._shown != state:
            self._shown = state
            self._speak()
            self.app.redraw()
        self._bar.show((self._workshop.stage + 0.5) / len(STAGES) if capture.done else capture.progress)

    def lay_out(self) -> None:
        page = self.page()
        canvas = self.canvas
        capture = self._capture
        canvas.text(page.row(0, 34), _("Making your head"), BODY, palette.SLATE)
        words = self._complaint or (_(STAGES[self._workshop.stage]) if capture.done else capture.instruction())
        canvas.text(page.row(40, 156), words, HEADING if self._complaint else 40, palette.INK, bold=True)
        self._bar = ProgressBar(canvas, page.row(208, 14))
        for index, (name, _instruction) in enumerate(STEPS):
            row = page.row(240 + 62 * index, 58)
            self.numbered(row, index + 1, _(name), active=index == capture.index, done=index < capture.index)
        canvas.text(page.row(498, 64), _(MAY_INSIST if capture.may_insist else GLASSES), SMALL, palette.SLATE)
        self._lay_out_buttons(*page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP))

    def _lay_out_buttons(self, left: Box, right: Box) -> None:
        self.button("back", left, _("Back"), self.back, icon=Icon.BACK)
        if self._complaint:
            self.button("again", right, _("Try again"), self._start_afresh, Style.MAIN)
        elif self._capture.may_insist:
            self.button("insist", right, _("This is how I rest"), self._capture.insist)
        elif 0 < self._capture.index < len(STEPS):
            self.button("skip", right, _("Skip this one"), self._capture.skip)

    def _speak(self) -> None:
        """Say what is asked for now, or what has gone wrong."""
        capture = self._capture
        if self._complaint:
            self._say_once(self._complaint)
        elif capture.done:
            self._say_once(_("Thank you. Your head is being made."))
        else:
            _title, instruction = STEPS[capture.index]
            self._say_once(capture.request or _(instruction), *([_(MAY_INSIST)] if capture.may_insist else []))

    def _say_once(self, *sentences: str) -> None:
        """Say those of the sentences that are new, in place of any that still wait."""
        if new := [sentence for sentence in sentences if sentence not in self._said]:
            self._said.update(new)
            self.app.voice.say_instead(*new)

    def _start_afresh(self) -> None:
        self.app.show(CaptureScreen(self.app, self._then))
