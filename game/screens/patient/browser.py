"""Let the player choose a level by its picture."""

import math
from functools import partial

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.levels import LEVELS
from game.levels.rules.level import Level
from game.scenery.gallery import ASPECT
from game.screens._destinations import GameDestinations
from game.screens.parts._guidance.prompter import Prompter
from game.screens.screen import BODY, SMALL, TITLE, Screen

PAGE_LEVELS = 15
_ROWS = 3
CARD_GAP = 16
CARD_PADDING = 8
CAPTION_HEIGHT = 44
_DWELL_S = 0.4  # a card that keeps the focus for this long is described aloud


class BrowserScreen(Screen):
    """This screen shows a card for each level, with buttons for the calibration, the assessment and the lab."""

    def __init__(self, route: GameDestinations) -> None:
        super().__init__(route.app)
        self._route = route
        self._first = 0
        self._prompter = Prompter(self.app.voice)
        self._picture_px = 0

    def enter(self) -> None:
        self.app.voice.say(_("Choose a game"))

    def back(self) -> None:
        self._route.welcome()

    def update(self, dt: float) -> None:
        focused = self.app.controls.focused
        titles = {kind.name: f"{_(kind.title)}. {_(kind.summary)}." for kind in LEVELS}
        if self._prompter.offer(title := titles.get(focused.name, "") if focused else "", _DWELL_S, math.inf):
            self._prompter.forget(*set(titles.values()) - {title})
        # Only one picture is taken in each frame, so that the screen stays responsive.
        if kind := next((kind for kind in LEVELS if kind not in self.app.gallery.pictures), None):
            self.app.stage.dimmed = False  # the picture is kept, and must outlast high contrast
            self.app.gallery.take(kind, self._picture_px)
            self.app.redraw()

    def lay_out(self) -> None:
        canvas = self.canvas
        canvas.panel(canvas.box.inset(-10), palette.CREAM, 0)
        page = Box.around(canvas.box.x, canvas.box.y, 1200, 680)
        canvas.text(page.row(0, 64).column(0, 400), _("Choose a game"), TITLE - 6, palette.INK, bold=True)
        self.source_badge(page.row(8, 48).column(-350))
        columns = math.ceil(min(len(LEVELS), PAGE_LEVELS) / _ROWS)
        cells = [cell for row in page.row(70, 536).rows(_ROWS, CARD_GAP) for cell in row.columns(columns, CARD_GAP)]
        for kind, cell in zip(LEVELS[self._first :], cells, strict=False):
            self._level_card(kind, cell)
        self.caption_room = page.row(0, 64).column(400, 440)
        back, calibrate, assess, lab, settings, sound, leave = page.row(-60, 60).columns(7, 8)
        self.button("back", back, _("Back"), self.back, icon=Icon.BACK)
        self.button("calibrate", calibrate, _("Measure again"), self._route.recalibrate)
        self.button("assess", assess, _("Assessment"), self._route.ask_affected_side)
        self.button("lab", lab, _("Face lab"), self._route.open_lab)
        if len(LEVELS) > PAGE_LEVELS:
            self.button("more", page.row(2, 60).column(600, 220), _("More games"), self._turn_page)
        self.button("settings", settings, _("My settings"), self._route.personalise)
        self.sound_button(sound)
        self.button("exit", leave, _("Exit"), self._route.leave)

    def _level_card(self, kind: type[Level], box: Box) -> None:
        canvas = self.canvas
        inside = self.card(box, palette.WHITE).inset(CARD_PADDING)
        frame = inside.row(0, min(inside.width / ASPECT, inside.height - CAPTION_HEIGHT))
        self._picture_px = round(frame.width * canvas.px)
        if picture := self.app.gallery.pictures.get(kind):
            canvas.picture(frame, picture, 14)
        else:
            canvas.panel(frame, palette.MIST, 14)
        caption = inside.row(frame.height + 2, inside.height - frame.height)
        canvas.text(caption, _(kind.title), BODY, palette.INK, Align.CENTRE, True)
        if self.app.visit.saved(kind):
            tag = frame.inset(8).row(0, 34).column(-96)
            canvas.panel(tag, palette.BUTTER, 17)
            canvas.text(tag, _("Saved"), SMALL, palette.INK, Align.CENTRE, True)
        self.pressable(kind.name, box, partial(self._route.brief, kind))

    def _turn_page(self) -> None:
        self._first = self._first + PAGE_LEVELS if self._first + PAGE_LEVELS < len(LEVELS) else 0
        self.app.redraw()
