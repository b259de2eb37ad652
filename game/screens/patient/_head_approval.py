"""Show the player the head that has been built, before it is stored or worn."""

import math
from collections.abc import Callable

from assets.text import _
from biomech.geometry.rigid import Pose
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.play.likeness import Likeness
from game.scenery._people.close_up import CloseUp
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, TITLE, Screen, Style

SWAY_DEG, SWAY_S = 22.0, 12.0


class ApprovalScreen(Screen):
    """This screen turns a new head slowly, with the player's own expression, and asks whether to use it.

    It never answers for the player: without a yes, whatever they had before stays as it was.
    """

    plays_recording = hands_free = True

    def __init__(self, app: App, likeness: Likeness, then: Callable[[], None], again: Callable[[], None]) -> None:
        super().__init__(app)
        self._likeness = likeness
        self._then = then
        self._again = again
        self._title = _("Here is your head")
        self._words = (
            _("It moves as you do. Would you like to use it in the games?"),
            _("It is only kept if you say so."),
        )

    def enter(self) -> None:
        as_worn = self._likeness.as_avatar(self.app.visit.preferences.avatar)
        self.view = self._close_up = CloseUp(self.app.stage, as_worn)
        self.app.voice.say(self._title, *self._words)

    def back(self) -> None:
        self._then()

    def follow_face(self, dt: float) -> None:
        yaw_deg = SWAY_DEG * math.sin(math.tau * self._close_up.time_s / SWAY_S)
        self._close_up.pose(self.app.visit.player.reading, Pose(yaw_deg), dt)

    def lay_out(self) -> None:
        page = self.page()
        question, promise = self._words
        self.canvas.text(page.row(0, 130), self._title, TITLE, palette.INK, bold=True)
        self.canvas.text(page.row(140, 150), question, BODY + 6, palette.INK)
        self.canvas.text(page.row(300, 90), promise, BODY, palette.SLATE)
        use, again, keep = (page.row(-rows * (BUTTON_HEIGHT + GAP) + GAP, BUTTON_HEIGHT) for rows in (3, 2, 1))
        self.button("use", use, _("Use this head"), self._use, Style.MAIN, Icon.CHECK)
        self.button("again", again, _("Try again"), self._again)
        earlier = _("Keep my earlier head") if self.app.visit.avatar.head else _("Keep the avatar")
        self.button("keep", keep, earlier, self.back)

    def _use(self) -> None:
        self.app.visit.keep_likeness(self._likeness)
        self.app.visit.choose_neutral_avatar(False)
        self._then()
