"""Greet the patient and see them off in their own garden, which grows with each day of practice."""

from collections.abc import Callable, Sequence
from functools import partial

from assets.text import _, ngettext
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.clinic.calendar import now, today
from game.clinic.care._concerns import resting_after_pain
from game.clinic.care._growth import growths
from game.clinic.care._journey import GIFTS, chapter_of
from game.clinic.care._week import Week
from game.clinic.results import Status
from game.scenery._journey.growing import DAILY_FLOWERS
from game.screens._destinations import PracticeDestinations
from game.screens.kiosk import _week_picture
from game.screens.kiosk._choosing import ArrangeScreen, ChooseScreen
from game.screens.kiosk._good_news import GoodNewsScreen
from game.screens.kiosk._unhurried import UnhurriedScreen
from game.screens.parts._guidance.narrator import repetitions
from game.screens.screen import BODY, BUTTON_HEIGHT, CHIP, HEADING, SMALL, TITLE, Style
from game.sounds import Sound

GREETING_S = 12.0
PARTING_S = 25.0
_MOST_NAMED = 3  # of a longer round, the voice gives only the count
_MOST_ROWS = 7
_GAP = 8


class GardenScreen(UnhurriedScreen):
    """This screen shows the patient's garden. It goes on by itself after `wait_s`, so a kiosk needs no touch screen."""

    wait_s = PARTING_S
    _notices: Sequence[str] = ()  # said after the rest, and before the last words

    def __init__(self, practice: PracticeDestinations) -> None:
        super().__init__(practice)
        visit = self.app.visit
        self._week = Week.of(visit.practice_days(), visit.prescription.dose.days_per_week, today())
        self._hint = self._foretold()

    def enter(self) -> None:
        self._garden = self._show_garden()

    def back(self) -> None:
        self.practice.leave()

    def frame(self, title: str) -> Box:
        """Draw the page with its title, the bar that shows the wait and the garden's sign. Return the page's room."""
        page, stage = self._page()
        self.canvas.text(page.row(0, 64).inset(0, -4), title, TITLE, palette.INK, bold=True)
        self._sign(stage, self._hint)
        return page

    def _list(self, room: Box, lines: Sequence[str]) -> None:
        """Write a list, with a dot before each line. One that is too long for that runs on as a paragraph."""
        if len(lines) > _MOST_ROWS:
            self.canvas.text(room, " · ".join(lines), SMALL + 2, palette.INK)
            return
        for line, row in zip(lines, room.rows(max(len(lines), 3), 0), strict=False):
            self.canvas.disc(row.left + 6, row.y, 5, palette.TEAL)
            self.canvas.text(row.column(22), line, BODY, palette.INK)


class GreetingScreen(GardenScreen):
    """This screen greets the patient and lists what their round holds, or says why there is nothing to do now."""

    def __init__(self, practice: PracticeDestinations, waits: bool = False, again: bool = False) -> None:
        """Set up the greeting.

        With `waits`, the patient has broken off the round, so it starts nothing by itself. With `again`, they are back
        from their settings, their garden or the lessons, and have been welcomed already.
        """
        super().__init__(practice)
        self._again = again
        self._refusal = practice.refusal()
        self._starts = not (waits or self._refusal)
        self.wait_s = GREETING_S if self._starts else PARTING_S

    def enter(self) -> None:
        super().enter()
        welcome, week = ("", "") if self._again else (_("Welcome"), self._week.sentence)
        if self._refusal:
            self.app.voice.say(welcome, self._refusal, *self._notices)
        elif self._starts:
            self.app.voice.say(welcome, self._round_in_words(), week, *self._notices, _("We will begin in a moment."))
        else:
            self.app.voice.say(*self._notices, self._invitation())

    def go_on(self) -> None:
        self._after_good_news(self.practice.set_up if self._starts else self.practice.leave)

    def lay_out(self) -> None:
        visit = self.app.visit
        page = self.frame(_("Welcome"))
        name = (visit.owner and visit.owner.name) or ""
        self.canvas.text(page.row(62, 44), name, HEADING - 4, palette.TEAL, bold=True)
        if self._refusal:
            self.canvas.text(page.row(116, 380), self._refusal, HEADING - 2, palette.INK)
        else:
            self._list(page.row(108, 216), self.practice.agenda())
            _week_picture.draw_week(self.canvas, page.row(330, _week_picture.HEIGHT), self._week)
            start = partial(self._after_good_news, self.practice.set_up)
            self.button("start", page.row(452, BUTTON_HEIGHT), _("Start"), start, Style.MAIN, Icon.PLAY)
        self._lay_out_choices(page)

    def _invitation(self) -> str:
        """Tell a patient whose round does not start by itself how to start it."""
        return _("Touch Start to practise. Otherwise I will sign you out in a moment.")

    def _lay_out_choices(self, page: Box) -> None:
        """Draw the two rows of buttons at the foot of the page."""
        leave, learn = page.row(-CHIP, CHIP).columns(2, _GAP)
        self.chip("leave", leave, _("Sign out"), self.back)
        self.chip("learn", learn, _("About the face"), self.practice.learn)
        has_gifts = self.days >= GIFTS[0].day
        own = page.row(-2 * CHIP - _GAP, CHIP).columns(2 if has_gifts else 1, _GAP)
        self.chip("settings", own[0], _("My settings"), self.practice.personalise)
        if has_gifts:
            self.chip("garden", own[1], _("My garden"), self._arrange)

    def _round_in_words(self) -> str:
        agenda = self.practice.agenda()
        if len(agenda) > _MOST_NAMED:
            return _("Today there are {count} things to do, beginning with {first}.").format(
                count=len(agenda), first=agenda[0]
            )
        return _("Today: {things}.").format(things=", ".join(agenda))

    def _arrange(self) -> None:
        self.app.show(ArrangeScreen(self.practice, self._come_back))

    def _come_back(self) -> None:
        self.app.show(GreetingScreen(self.practice, again=True))

    def _after_good_news(self, then: Callable[[], None]) -> None:
        """Call `then`, but first tell of any growth that the patient has not heard of."""
        visit = self.app.visit
        if grown := growths(visit.assessments, visit.affected_side, self._journey.told):
            self.app.show(GoodNewsScreen(self.practice, grown, then))
        else:
            then()


class SummaryScreen(GardenScreen):
    """This screen says what the patient did, what it has brought to the garden, and whether it has been saved."""

    def __init__(self, practice: PracticeDestinations) -> None:
        super().__init__(practice)
        visit = self.app.visit
        self._stored = visit.flush()
        self._storing = True
        self._tried = [attempt for attempt in practice.played if attempt.result().tried]
        self._practised = bool(self._tried or practice.steps_done)
        self._next_words = practice.refusal() or self._going_on_later()
        self._in_pain = resting_after_pain(visit.concerns, now())
        journey = self._journey
        self._gift = journey.on_offer(self.days) if self._practised and not self._in_pain else None
        if self._gift:  # a long silence would sound like the end of the visit
            self.wait_s = GREETING_S
        self._grew = self._practised and min(self.days, DAILY_FLOWERS) > journey.announced
        self._arrival = journey.news(self.days) if self._grew else None
        self._goal_is_new = self._practised and self._week.met and journey.celebrated != self._week.monday
        self._garden_news = ""
        if self._arrival:
            self._garden_news = _("New in your garden: {thing}.").format(thing=_(self._arrival.title))
        elif self._grew:
            self._garden_news = _("A new flower has opened in your garden.")
        self._hint = self._garden_news or self._hint

    def enter(self) -> None:
        super().enter()
        voice = self.app.voice
        if not self._practised:
            voice.say(_("Thank you"), self._nothing_done(), self._next_words, *self._notices)
            return
        if not self._in_pain:
            self.app.speaker.play(Sound.FINISH)
            self._garden.celebrate()
        voice.say(_("Thank you"), *self._results_in_words())
        voice.say(_("This is day {count} of your practice.").format(count=self.days))
        if self._grew:
            if chapter_of(self.days) != chapter_of(self._journey.announced):
                voice.say(_("A new chapter: {title}.").format(title=_(chapter_of(self.days))))
            voice.say(self._garden_news, "" if self._gift or self._in_pain else self._foretold())
        if self._goal_is_new:
            voice.say(self._week.sentence, _("That is lovely to see."))
        elif not (self._week.met or self._in_pain):  # nobody is urged on after pain
            voice.say(self._week.sentence)
        voice.say(self._next_words, *self._notices)
        voice.say(_("Before you go, there is something to choose.") if self._gift else _("Goodbye for now."))

    def go_on(self) -> None:
        if self._gift:
            self.app.show(ChooseScreen(self.practice, self._gift, self.practice.leave))
        else:
            self.practice.leave()

    def update(self, dt: float) -> None:
        if self._storing and self._stored.done():
            self._storing = False
            self.app.redraw()
            if self.app.visit.storage_error:
                self.app.voice.say(self._storage_note())
        self._follow_the_voice()
        super().update(dt)

    def lay_out(self) -> None:
        page = self.frame(_("Thank you"))
        self.canvas.text(page.row(66, 104), self._next_words, SMALL + 2, palette.INK)
        if self._practised:
            self._list(page.row(172, 216), self._results_in_lines())
            _week_picture.draw_week(self.canvas, page.row(394, _week_picture.HEIGHT), self._week)
        else:
            self.canvas.text(page.row(180, 240), self._nothing_done(), HEADING - 4, palette.INK)
        self._lay_out_choices(page)

    def _lay_out_choices(self, page: Box) -> None:
        """Say whether the practice is saved, and draw the buttons at the foot of the page."""
        self.caption(page.row(508, 70), self._storage_note())
        buttons = page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).columns(2 if self._gift else 1, _GAP)
        self.button("leave", buttons[0], _("Sign out"), self.back, Style.PLAIN if self._gift else Style.MAIN)
        if self._gift:
            self.button("continue", buttons[1], _("Continue"), self.go_on, Style.MAIN)

    def _follow_the_voice(self) -> None:
        """Act on a piece of news as it is said. News that the patient leaves too soon to hear is kept for next time."""
        saying = self.app.voice.caption
        if self._hearing(self._garden_news):
            self._garden_news = ""
            self._garden.point_out(self._arrival.name if self._arrival else "")
            self._keep(self._journey, announced=self.days)
        elif self._goal_is_new and self._hearing(self._week.sentence):
            self._goal_is_new = False
            self.app.speaker.play(Sound.CHIME)
            self._garden.celebrate()
            self._keep(self._journey, celebrated=self._week.monday)
        elif self._hint != saying == self._foretold():
            self._hint = saying
            self.app.redraw()

    def _going_on_later(self) -> str:
        if any(attempt.status is Status.SAVED for attempt in self.practice.played):
            return _("You can go on later today, from where you stopped.")
        return _("You can practise later today, if you like.")

    def _nothing_done(self) -> str:
        """Say that the visit brought no practice. A patient who sat through a whole game may have tried, unseen."""
        if any(attempt.status is Status.TIMED_OUT for attempt in self.practice.played):
            return _("The camera saw too little movement to count. If you were trying, please tell your therapist.")
        return _("There was no practice this time, and that is all right. Your garden will wait for you.")

    def _results_in_lines(self) -> list[str]:
        lines = []
        for attempt in self.practice.played:
            if count := attempt.level._repetitions_done:
                outcome = repetitions(count)
            else:
                outcome = _("tried") if attempt in self._tried else _("left out")
            lines.append(_("{title}: {outcome}").format(title=_(attempt.level.title), outcome=outcome))
        steps = ", ".join(self.practice.steps_done)
        return [steps, *lines] if steps else lines

    def _results_in_words(self) -> list[str]:
        sentences = []
        if count := sum(attempt.level._repetitions_done for attempt in self._tried):
            words = ngettext("You did {count} gentle repetition.", "You did {count} gentle repetitions.", count)
            sentences.append(words.format(count=count))
        elif self._tried:
            sentences.append(_("You kept trying, and that is practice too."))
        if count := len(self.practice.steps_done):
            words = ngettext("You followed {count} guided step.", "You followed {count} guided steps.", count)
            sentences.append(words.format(count=count))
        return sentences

    def _storage_note(self) -> str:
        visit = self.app.visit
        if self._storing:
            return _("Saving…")
        if visit.storage_error:
            return _("This could not be saved. Please tell your therapist before you close the game.")
        if not visit.patient:
            return _("A simulated face: this is no patient's result.")
        return _("Your practice has been saved.") if self._practised else ""
