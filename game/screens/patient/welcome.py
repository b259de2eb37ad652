"""Show the game's first screen."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from engine.sources._opening import Opening
from engine.sources.simulated import HEALTHY_MM, DemoPatient, KeyboardFace
from engine.sources.source import Cue, Source
from engine.ui.icons import Icon
from game import palette
from game.play.rehearsal import model_player
from game.scenery.spa_view import SpaView
from game.screens._destinations import GameDestinations, OpenProgramme
from game.screens.screen import BUTTON_HEIGHT, GAP, MARGIN, SMALL, Screen, Style

GREETING = Cue(Exercise.SMILE, Sides(8.0, 8.0))
GREETING_EVERY_S = 8.0


class WelcomeScreen(Screen):
    """This screen looks for a camera, and offers to play with it, with the demo face or with the keyboard."""

    def __init__(
        self,
        route: GameDestinations,
        open_camera: Callable[[], Source] | None,
        open_programme: OpenProgramme | None = None,
    ) -> None:
        """Set up the screen. With `open_programme`, it takes a therapist's file, by a button or by a drop."""
        super().__init__(route.app)
        self._route = route
        self._open_camera = open_camera
        self._open_programme = open_programme
        self._greeter = model_player(HEALTHY_MM)
        self._opening: Opening | None = None
        self._complaint = ""

    def enter(self) -> None:
        self.view = SpaView(self.app.stage)
        if not self.app.visit.player.source.live:
            self._look_for_camera()

    def exit(self) -> None:
        if self._opening:
            self._opening.abandon()

    def lay_out(self) -> None:
        page = self.page()
        canvas = self.canvas
        canvas.text(page.row(0, 104), _("Mimique"), 84, palette.TEAL, bold=True)
        canvas.text(page.row(104, 72), _("Gentle games for retraining the face after a palsy."), 28, palette.INK)
        first, second, third = (page.row(318 + index * (BUTTON_HEIGHT + GAP), BUTTON_HEIGHT) for index in range(3))
        ready = self.app.visit.player.source.live
        status = page.row(196, 104)
        canvas.panel(status, palette.BUTTER if self._complaint else palette.MIST, 20)
        if not self._opening:
            icon = Icon.CHECK if ready else Icon.ALERT
            icon.draw(canvas, status.left + 32, status.y, 13, palette.INK)
        words = _("The camera is ready.") if ready else self._complaint or _("Looking for a camera…")
        canvas.text(status.inset(14, 4).column(46), words, SMALL + 2, palette.INK)
        left, right = second.columns(2, GAP)
        if ready:
            self.button("start", first, _("Start"), self._route.start, Style.MAIN, Icon.PLAY)
            self.button("demo", left, _("Demo face"), lambda: self._start_with(DemoPatient()))
        else:
            demo = _("Play with the demo face")
            self.button("demo", first, demo, lambda: self._start_with(DemoPatient()), Style.MAIN, Icon.PLAY)
            self.button("camera", left, _("Look again"), self._look_again)
        self.button("keyboard", right, _("Keyboard"), lambda: self._start_with(KeyboardFace(self.app.host.is_down)))
        left, right = third.columns(2, GAP)
        self.sound_button(left)
        self.button("exit", right, _("Exit"), self._route.leave)
        top = canvas.box.inset(MARGIN).row(0, 60)
        self.button(
            "set up",
            top.column(-200 - GAP - 260, 260),
            _("Camera and sound"),
            self._route.set_up_camera,
            Style.FLOATING,
        )
        if self._route.open_console:
            self.button("console", top.column(-200), _("Therapist"), self._route.open_console, Style.FLOATING)
        if self._open_programme:
            offer = canvas.box.inset(MARGIN).row(-BUTTON_HEIGHT, BUTTON_HEIGHT).column(-476)
            find = partial(self._open_programme, None)
            self.button("programme", offer, _("Open my therapist's file"), find, Style.FLOATING)
        canvas.text(page.row(-60, 60), _("A training aid, not a certified medical device."), SMALL, palette.SLATE)
        if patient := self.app.visit.patient:
            self.badge(self.corner(), _("Patient {code}").format(code=patient))

    def follow_face(self, dt: float) -> None:
        if self.view:
            self._greeter.source.cue = GREETING if self.view.time_s % GREETING_EVERY_S < 6 else None
            self._greeter.poll(dt)
            self.view.avatar.follow(self._greeter.reading, dt)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._opening and self._opening.done:
            opening = self._opening
            self._opening = None
            try:
                self.app.visit.use(opening.source())
            except InputError as error:
                self._complaint = str(error)
            self.app.redraw(keep_focus=False)

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        if self._open_programme and paths:
            self._open_programme(paths[0])

    def _look_for_camera(self) -> None:
        if self._open_camera and not self._opening:
            self._opening = Opening(self._open_camera)
            self._complaint = ""

    def _look_again(self) -> None:
        self._look_for_camera()
        self.app.redraw()

    def _start_with(self, source: Source) -> None:
        self.app.visit.use(source)
        self._route.start()
