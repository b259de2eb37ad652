"""Tell the patient that an assessed movement has really grown, in words and one picture."""

from collections.abc import Callable, Sequence

from assets.text import N_, _
from biomech.measures.movement import Exercise
from biomech.sides import Side
from engine.ui.canvas import Align
from game import palette
from game.clinic.care._growth import Growth
from game.clinic.reports.wording import millimetres
from game.scenery._journey.then_and_now import ThenAndNowView
from game.scenery.avatar import Casting
from game.screens._destinations import PracticeDestinations
from game.screens.kiosk._unhurried import UnhurriedScreen
from game.screens.parts.gauges import ProgressBar
from game.screens.screen import BODY, BUTTON_HEIGHT, HEADING, MARGIN, TITLE, Style
from game.sounds import Sound

GROWN = {
    Exercise.SMILE: N_("Your smile has grown {on_side}."),
    Exercise.PUCKER: N_("Your lips move further {on_side}."),
    Exercise.BROW: N_("Your eyebrow lifts higher {on_side}."),
    Exercise.EYE: N_("Your eye closes further {on_side}."),
    Exercise.SNARL: N_("Your upper lip lifts higher {on_side}."),
}
ON_SIDE = {Side.LEFT: N_("on your left side"), Side.RIGHT: N_("on your right side")}


class GoodNewsScreen(UnhurriedScreen):
    """This screen shows the clearest of the `growths`, and calls `then`. News that nobody heard is told next time."""

    wait_s = 12.0
    after_speech_s = 4.0

    def __init__(self, practice: PracticeDestinations, growths: Sequence[Growth], then: Callable[[], None]) -> None:
        super().__init__(practice)
        self._growths = growths
        self._then = then
        clearest = growths[0]
        self._news = _(GROWN[clearest.exercise]).format(on_side=_(ON_SIDE[clearest.side]))
        self._details = [
            _("Your last assessment shows it."),
            *([_("That is not all that has grown.")] if len(growths) > 1 else []),
            _("Go on gently, as you have been."),
        ]

    def enter(self) -> None:
        self.view = ThenAndNowView(self.app.stage, self._growths[0], Casting(self.app.visit.avatar))
        self.app.speaker.play(Sound.CHIME)
        self.app.voice.say(_("Good news"), self._news, *self._details)

    def update(self, dt: float) -> None:
        if self._hearing(self._news):
            self._note_as_told()
        super().update(dt)

    def follow_face(self, dt: float) -> None:
        """Do nothing: the two faces show the assessments, and not the patient as they sit here."""

    def back(self) -> None:
        self._note_as_told()
        self.go_on()

    def go_on(self) -> None:
        self._then()

    def _note_as_told(self) -> None:
        journey = self._journey
        told = journey.told | {growth.key: growth.after.day for growth in self._growths}
        if told != journey.told:
            self._keep(journey, told=told)

    def lay_out(self) -> None:
        page, stage = self._page()
        self.canvas.text(page.row(0, 76), _("Good news"), TITLE, palette.INK, bold=True)
        self.canvas.text(page.row(90, 180), self._news, HEADING + 2, palette.TEAL, bold=True)
        self.canvas.text(page.row(280, 260), "\n".join(self._details), BODY, palette.INK)
        self.button("continue", page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT), _("Continue"), self.back, Style.MAIN)
        growth = self._growths[0]
        stronger_mm = max(mm or 0.0 for mm in growth.now.excursion_mm.both)
        cards = stage.inset(MARGIN).row(-124, 124).columns(2, MARGIN)
        self.caption_room = stage.inset(MARGIN).row(0, 96)
        for card, title, point in zip(cards, (_("Before"), _("Now")), (growth.before, growth.after), strict=True):
            inside = self.card(card).inset(24, 12)
            words = f"{title}\n{millimetres(point.value)}" if self.app.visit.preferences.numbers else title
            self.canvas.text(inside.row(0, 68), words, HEADING, palette.INK, Align.CENTRE, True)
            ProgressBar(self.canvas, inside.row(-26, 22)).show(max(point.value, 0) / stronger_mm)
