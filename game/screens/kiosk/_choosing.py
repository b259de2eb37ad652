"""Let the patient choose things for their garden, and where they stand. Left alone, each screen picks and goes on."""

from collections.abc import Callable
from functools import partial

from assets.text import N_, _
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.care._journey import GIFTS, SPOTS, Gift
from game.scenery._journey.painting import thumbnail
from game.screens._destinations import PracticeDestinations
from game.screens.kiosk._unhurried import UnhurriedScreen
from game.screens.patient._home_wording import as_said_here
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, Style
from game.sounds import Sound

TO_CHOOSE_S = 12.0  # of silence, after the question
TO_ADMIRE_S = 3.0
FIRST_SPOTS = 3  # a new gift is offered no more spots than these


class QuestionScreen(UnhurriedScreen):
    """This screen asks one question about the garden, and calls `then` when the patient has finished with it."""

    wait_s = after_speech_s = TO_CHOOSE_S

    def __init__(self, practice: PracticeDestinations, then: Callable[[], None]) -> None:
        super().__init__(practice)
        self._then = then

    def back(self) -> None:
        self.go_on()

    def go_on(self) -> None:
        self._then()

    def _ask(self, question: str, way_out: str) -> tuple[Box, Box]:
        """Draw the question and the button that passes it by. Return the room for the answers, and the stage's."""
        page, stage = self._page()
        self.canvas.text(page.row(0, 100), question, HEADING, palette.INK, bold=True)
        self._sign(stage, self._foretold())
        self.button("back", page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT), way_out, self.back)
        return page.row(108, page.height - 108 - BUTTON_HEIGHT - GAP), stage


class ChooseScreen(QuestionScreen):
    """This screen offers the options of one gift, each with its picture."""

    def __init__(self, practice: PracticeDestinations, gift: Gift, then: Callable[[], None]) -> None:
        super().__init__(practice, then)
        self._gift = gift
        self._new = gift is self._journey.on_offer(self.days)
        self._question = _("Which would you like in your garden?")

    def enter(self) -> None:
        self._pictures = {option: thumbnail(self.app.stage, option) for option in self._gift.options}
        self._show_garden()
        *first, last = map(_, self._gift.options.values())
        listed = _("{first}, or {last}?").format(first=", ".join(first), last=last).capitalize()
        how = as_said_here(self.app.visit, N_("Touch one, or wait and I will pick."))
        self.app.voice.say(self._question, listed, how if self._new else "")

    def go_on(self) -> None:
        if not self._new:
            self._then()
            return
        self._keep(self._journey.choosing(self._gift, self._journey.option_of(self._gift)))
        self.app.show(PlacedScreen(self.practice, self._gift, self._then, picked=True))

    def lay_out(self) -> None:
        room, _stage = self._ask(self._question, _("Pick for me") if self._new else _("Back"))
        for (option, title), row in zip(self._gift.options.items(), room.rows(3, 10), strict=False):
            chosen = not self._new and option == self._journey.option_of(self._gift)
            self.canvas.panel(row, palette.BUTTER if chosen else palette.MIST, 20)
            self.canvas.picture(row.column(0, row.height).inset(5), self._pictures[option], 16)
            self.canvas.text(row.column(row.height).inset(14, 4), _(title), HEADING - 2, palette.INK, bold=True)
            self.pressable(option, row, partial(self._choose, option))

    def _choose(self, option: str) -> None:
        self._keep(self._journey.choosing(self._gift, option))
        if self._gift.movable:
            self.app.show(PlaceScreen(self.practice, self._gift, self._then, FIRST_SPOTS if self._new else len(SPOTS)))
        else:
            self.app.show(PlacedScreen(self.practice, self._gift, self._then))


class PlaceScreen(QuestionScreen):
    """This screen offers a gift's present spot and some free ones, as numbers in the garden and in a list."""

    def __init__(self, practice: PracticeDestinations, gift: Gift, then: Callable[[], None], most: int) -> None:
        super().__init__(practice, then)
        self._gift = gift
        self._spots = self._journey.spots_for(gift, self.days)[:most]
        self._question = _("Where shall it stand?")

    def enter(self) -> None:
        self._garden = self._show_garden()
        names = (_(SPOTS[spot]) for spot in self._spots)
        how = as_said_here(self.app.visit, N_("Touch a place, or wait and it stays where it is."))
        self.app.voice.say(self._question, *names, how)

    def go_on(self) -> None:
        self._place(self._spots[0])

    def lay_out(self) -> None:
        room, stage = self._ask(self._question, _("Leave it there"))
        rows = room.rows(max(len(self._spots), 4), 10)
        for number, (spot, row) in enumerate(zip(self._spots, rows, strict=False), 1):
            self.canvas.panel(row, palette.MIST, 20)
            self.numbered(row.inset(16, 2), number, _(SPOTS[spot]))
            self.pressable(spot, row, partial(self._place, spot))
            right, up = self._garden.spot_seen_at(spot)
            marker = Box.around(stage.x + right * stage.height, stage.y - up * stage.height, 64, 64)
            self.canvas.disc(marker.x, marker.y, 32, palette.INK)
            self.canvas.disc(marker.x, marker.y, 28, palette.GOLD)
            self.canvas.text(marker, str(number), HEADING, palette.INK, Align.CENTRE, True)
            self.pressable(f"{spot}-marker", marker, partial(self._place, spot))

    def _place(self, spot: str) -> None:
        self._keep(self._journey.placing(self._gift, spot, self.days))
        self.app.show(PlacedScreen(self.practice, self._gift, self._then))


class PlacedScreen(QuestionScreen):
    """This screen points out a gift where it now stands. If the game has `picked` it, it says so."""

    wait_s = after_speech_s = TO_ADMIRE_S

    def __init__(
        self, practice: PracticeDestinations, gift: Gift, then: Callable[[], None], picked: bool = False
    ) -> None:
        super().__init__(practice, then)
        self._gift = gift
        title = _(gift.options[self._journey.option_of(gift)]).lower()
        self._words = (_("I have picked for you: {thing}.") if picked else _("Here it is: {thing}.")).format(
            thing=title
        )
        self._later = _("You can change it at any visit, under “My garden”.")

    def enter(self) -> None:
        self._show_garden().point_out(self._gift.name)
        self.app.speaker.play(Sound.CHIME)
        self.app.voice.say(self._words, self._later)

    def lay_out(self) -> None:
        room, _stage = self._ask(self._words, _("Continue"))
        self.canvas.text(room.row(0, 140), self._later, BODY, palette.INK)


class ArrangeScreen(QuestionScreen):
    """This screen lists the gifts that the patient has, so that one can be changed or moved."""

    def __init__(self, practice: PracticeDestinations, then: Callable[[], None]) -> None:
        super().__init__(practice, then)
        self._question = _("What would you like to change?")

    def enter(self) -> None:
        self._show_garden()
        self.app.voice.say(
            self._question, as_said_here(self.app.visit, N_("Touch it in the list, or wait to go back."))
        )

    def lay_out(self) -> None:
        room, _stage = self._ask(self._question, _("Back"))
        journey = self._journey
        for gift, row in zip(GIFTS, room.rows(len(GIFTS), 8), strict=True):
            if gift.day <= self.days:
                waiting = gift is journey.on_offer(self.days)
                title = _("Choose something new") if waiting else _(gift.options[journey.option_of(gift)])
                self.button(gift.name, row, title, partial(self._change, gift), Style.MAIN if waiting else Style.PLAIN)

    def _change(self, gift: Gift) -> None:
        self.app.show(ChooseScreen(self.practice, gift, self._then))
