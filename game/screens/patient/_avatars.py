"""Let the player choose who they are on the stage."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from panda3d.core import Texture

from assets.text import N_, _
from engine._workers import Worker
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.play._avatars.catalogue import LOOKS
from game.play.likeness import NEUTRAL, Likeness
from game.scenery._people.portrait_view import PortraitView, take_portrait
from game.scenery.avatar import Casting
from game.screens.patient._home_wording import as_said_here
from game.screens.screen import BUTTON_HEIGHT, GAP, MARGIN, ROUNDING, TITLE, Screen, Style

PANEL_WIDTH = 800
COLUMNS, ROWS = 4, 3
CAPTION_HEIGHT = 130


class AvatarScreen(Screen):
    """This screen shows a portrait of each avatar. The chosen one is live on the stage, is described, and is stored."""

    musical = True

    def __init__(self, app: App, then: Callable[[], None]) -> None:
        super().__init__(app)
        self._then = then
        self._worker = Worker("avatars")
        self._awaited: dict[str, Future[Likeness]] = {}
        self._portraits: dict[str, Texture] = {}
        self._portrait_px = 0.0

    def enter(self) -> None:
        self._awaited = {name: self._worker.submit(NEUTRAL.as_avatar(name).ready) for name in LOOKS}
        self._seat()
        self.app.voice.say(as_said_here(self.app.visit, N_("Touch a picture to choose how you look in the game.")))

    def exit(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def back(self) -> None:
        self._then()

    def update(self, dt: float) -> None:
        super().update(dt)
        # Faces are made in the background, and one is photographed in each frame, so the screen stays responsive.
        if name := next((name for name, made in self._awaited.items() if made.done()), None):
            self._portraits[name] = take_portrait(self.app.stage, self._awaited.pop(name).result(), self._portrait_px)
            self._seat()
            self.app.redraw()

    def lay_out(self) -> None:
        page = self._wide_page()
        visit = self.app.visit
        self.canvas.text(page.row(0, 68), _("Choose how you look"), TITLE - 6, palette.INK, bold=True)
        cells = [cell for row in page.row(78, 506).rows(ROWS, GAP) for cell in row.columns(COLUMNS, GAP)]
        for name, cell in zip(LOOKS, cells, strict=True):
            self._portrait(name, cell, name == visit.avatar.look.name)
        done, own_face = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        if visit.player.likeness.head:
            shown = visit.avatar.head is not None
            style, icon = (Style.CHOSEN, Icon.CHECK) if shown else (Style.PLAIN, Icon.MINUS)
            self.button("own_face", own_face, _("My own face"), partial(self._show_own_face, not shown), style, icon)
        self.button("back", done, _("Back"), self.back, Style.MAIN, Icon.BACK)

    def _wide_page(self) -> Box:
        """Draw a page that is wider than the usual one, with the stage beside it, and return the room to write in."""
        window = self.canvas.box
        width = PANEL_WIDTH + 0.25 * (window.width - 1280)
        self.app.stage.frame(width / window.width, PortraitView.width)
        self.canvas.panel(Box(-10, -10, width + 11, window.height + 20), palette.CREAM, 0)
        self.caption_room = window.column(width).inset(MARGIN).row(-CAPTION_HEIGHT, CAPTION_HEIGHT)
        return Box.around(width / 2, window.y, PANEL_WIDTH - 64, 720 - 48)

    def _portrait(self, name: str, box: Box, chosen: bool) -> None:
        canvas = self.canvas
        self._portrait_px = box.width * canvas.px
        if chosen:
            canvas.panel(box.inset(-3), palette.TEAL, ROUNDING + 3)
        frame = box.inset(6) if chosen else box
        if picture := self._portraits.get(name):
            canvas.picture(frame, picture, ROUNDING - 4)
        else:
            canvas.panel(frame, palette.MIST, ROUNDING - 4)
        if chosen:
            canvas.disc(box.left + 26, box.top + 26, 24, palette.TEAL)
            Icon.CHECK.draw(canvas, box.left + 26, box.top + 26, 13, palette.WHITE)
        self.pressable(f"avatar={name}", box, partial(self._choose, name))

    def _choose(self, name: str) -> None:
        self.app.visit.keep_settings(avatar=name)
        self._show_change(_(LOOKS[name].description))

    def _show_own_face(self, shown: bool) -> None:
        self.app.visit.choose_neutral_avatar(not shown)
        self._show_change(_("The game shows your own face.") if shown else _("The game shows the face in the picture."))

    def _show_change(self, sentence: str) -> None:
        self._seat()
        self.app.redraw()
        self.app.voice.hush()
        self.app.voice.say(sentence)

    def _seat(self) -> None:
        """Put the chosen avatar on the stage, already in the player's pose."""
        self.view = PortraitView(self.app.stage, Casting(self.app.visit.avatar))
        self.view.settle(self.app.visit.player.reading)
