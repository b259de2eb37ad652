"""Greet the patient and see them off in their own garden, which grows with each day of practice."""

from assets.text import _, ngettext
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic.care.progress import practice_days
from game.scenery.avatar import Casting
from game.scenery.flower_bed import FlowerBedView, days_to_next_visitor
from game.screens._destinations import PracticeDestinations
from game.screens.parts.gauges import ProgressBar
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, MARGIN, SMALL, TITLE, Screen, Style
from game.sounds import Sound

GREETING_S = 12.0
PARTING_S = 25.0


class GardenScreen(Screen):
    """This screen shows the patient's garden. It goes on by itself after `wait_s`, so a kiosk needs no touch screen."""

    wait_s = PARTING_S

    def __init__(self, practice: PracticeDestinations) -> None:
        super().__init__(practice.app)
        self.practice = practice
        self._waited_s = 0.0
        self.days = len(practice_days(self.app.visit.history))

    def enter(self) -> None:
        self.view = FlowerBedView(self.app.stage, self.days, Casting(self.app.visit.avatar))

    def back(self) -> None:
        self.practice.leave()

    def go_on(self) -> None:
        """Do what follows when the wait is over: by default, sign the patient out."""
        self.practice.leave()

    def update(self, dt: float) -> None:
        super().update(dt)
        self._waited_s += dt
        self._bar.show(min(self._waited_s / self.wait_s, 1))
        if self._waited_s > self.wait_s:
            self.go_on()

    def frame(self, title: str) -> Box:
        """Draw the page with its title, the bar that shows the wait and the garden's sign. Return the page's room."""
        page = self.page()
        self.canvas.text(page.row(0, 76), title, TITLE, palette.INK, bold=True)
        self._bar = ProgressBar(self.canvas, page.row(-2 * BUTTON_HEIGHT - GAP - 24, 8))
        stage = self.canvas.box.inset(MARGIN).column(2 * page.x)
        sign = self.card(stage.row(0, 92).inset(60, 0)).inset(20, 8)
        grown = ngettext("Your garden: {count} day of practice", "Your garden: {count} days of practice", self.days)
        heading = grown.format(count=self.days) if self.days else _("Your garden")
        self.canvas.text(sign.row(0, 44), heading, HEADING - 4, palette.INK, Align.CENTRE, True)
        hint = _("A flower grows for each day that you practise.")
        if self.days and (days := days_to_next_visitor(self.days)):
            hint = ngettext(
                "A visitor will come after {count} more day.", "A visitor will come after {count} more days.", days
            ).format(count=days)
        self.canvas.text(sign.row(44, 30), hint, SMALL, palette.SLATE, Align.CENTRE)
        self.source_badge()
        return page


class GreetingScreen(GardenScreen):
    """This screen greets the patient and lists their games, or says why they may not play now."""

    def __init__(self, practice: PracticeDestinations, waits: bool = False) -> None:
        """Set up the greeting. With `waits`, the patient has come back to it, so it starts no game by itself."""
        super().__init__(practice)
        self._refusal = self.app.visit.next_turn().refusal
        self._starts = not (waits or self._refusal)
        self.wait_s = GREETING_S if self._starts else PARTING_S

    def go_on(self) -> None:
        if self._starts:
            self.practice.set_up()
        else:
            self.practice.leave()

    def lay_out(self) -> None:
        visit = self.app.visit
        page = self.frame(_("Welcome"))
        name = (visit.owner and visit.owner.name) or ""
        self.canvas.text(page.row(72, 50), name, HEADING - 2, palette.TEAL, bold=True)
        if self._refusal:
            self.canvas.text(page.row(150, 240), self._refusal, HEADING - 2, palette.INK)
        else:
            items = visit.prescription.items
            pitch = min(64, 324 / len(items))
            for index, item in enumerate(items):
                self.numbered(page.row(140 + pitch * index, pitch - 4), index + 1, _(item.kind.title))
            self.button(
                "start",
                page.row(-2 * BUTTON_HEIGHT - GAP, BUTTON_HEIGHT),
                _("Start"),
                self.practice.set_up,
                Style.MAIN,
                Icon.PLAY,
            )
        leave, learn = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2, GAP)
        self.button("leave", leave, _("Sign out"), self.back)
        self.button("learn", learn, _("About the face"), self.practice.learn)


class SummaryScreen(GardenScreen):
    """This screen thanks the patient, lists what they played, and says whether it has been saved."""

    def __init__(self, practice: PracticeDestinations) -> None:
        super().__init__(practice)
        self._stored = self.app.visit.flush()
        self._storing = True

    def enter(self) -> None:
        super().enter()
        if self.view and any(attempt.level.score for attempt in self.practice.played):
            self.app.speaker.play(Sound.FINISH)
            self.view.celebrate()

    def update(self, dt: float) -> None:
        if self._storing and self._stored.done():
            self._storing = False
            self.app.redraw()
        super().update(dt)

    def lay_out(self) -> None:
        visit = self.app.visit
        played = self.practice.played
        page = self.frame(_("Thank you"))
        words = visit.next_turn().refusal or _("You can go on later today, from where you stopped.")
        self.canvas.text(page.row(76, 70), words, SMALL + 2, palette.INK)
        pitch = min(64, 312 / max(len(played), 1))
        for index, attempt in enumerate(played):
            row = page.row(156 + pitch * index, pitch - 6)
            self.canvas.panel(row, palette.MIST, 16)
            self.canvas.text(row.column(16, 240), _(attempt.level.title), BODY - 2, palette.INK, bold=True)
            score = attempt.level.score
            done = ngettext("{count} repetition", "{count} repetitions", score).format(count=score)
            self.canvas.text(row.inset(16, 0).column(-160), done, SMALL, palette.INK, Align.RIGHT)
        if self._storing:
            note = _("Saving…")
        elif visit.storage_error:
            note = _("This could not be saved. Please tell your therapist before you close the game.")
        elif visit.patient:
            note = _("Your practice has been saved.")
        else:
            note = _("A simulated face: this is no patient's result.")
        self.caption(page.row(-2 * BUTTON_HEIGHT - GAP, BUTTON_HEIGHT), note)
        self.button("leave", page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT), _("Sign out"), self.back, Style.MAIN)
