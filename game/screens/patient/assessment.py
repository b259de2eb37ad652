"""Ask the therapist which side is affected, and then guide the player through the assessment."""

from functools import partial

from assets.text import N_, _
from engine.sources.recording import RecordingSource
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.clinic.assessments import GradedAssessment
from game.clinic.patients import SIDE_NAMES, AffectedSide
from game.play._photographer.photographer import Photographer
from game.play.guided_assessment import GuidedAssessment
from game.play.visit import Visit
from game.scenery.spa_view import SpaView
from game.screens._destinations import GameDestinations
from game.screens.patient.guided import GuidedScreen
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, MARGIN, SMALL, TITLE, Screen, Style


class AffectedSideScreen(Screen):
    """This screen asks which side is affected, and offers to start the assessment once that is known."""

    def __init__(self, route: GameDestinations) -> None:
        super().__init__(route.app)
        self._route = route
        self._side = self.app.visit.affected_side

    def enter(self) -> None:
        self.view = SpaView(self.app.stage)

    def back(self) -> None:
        self._route.browse()

    def lay_out(self) -> None:
        page = self.page()
        canvas = self.canvas
        canvas.text(page.row(0, 64), _("Assessment"), TITLE, palette.INK, bold=True)
        about = _("The resting face and five movements, in about a minute. Any movement can be skipped.")
        canvas.text(page.row(72, 104), about, BODY, palette.INK)
        canvas.text(page.row(216, 30), _("For the therapist"), SMALL, palette.SLATE)
        canvas.text(page.row(246, 48), _("Which side is affected?"), HEADING, palette.INK, bold=True)
        for side, box in zip(AffectedSide, page.row(308, BUTTON_HEIGHT).columns(3, 10), strict=True):
            style, icon = (Style.CHOSEN, Icon.CHECK) if side is self._side else (Style.PLAIN, None)
            self.button(side, box, _(SIDE_NAMES[side]), partial(self._choose, side), style, icon)
        canvas.text(page.row(384, 36), _("The patient's own left and right."), SMALL, palette.SLATE)
        if self._side:
            box = page.row(-2 * BUTTON_HEIGHT - GAP, BUTTON_HEIGHT)
            self.button("start", box, _("Start"), partial(self._route.assess, self._side), Style.MAIN, Icon.PLAY)
        self.button(
            "back", page.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).column(0, 150), _("Back"), self.back, icon=Icon.BACK
        )
        self.source_badge()
        _tell_of_photos(self, page)

    def _choose(self, side: AffectedSide) -> None:
        self._side = side
        self.app.redraw()


class AssessmentScreen(GuidedScreen[GuidedAssessment]):
    """This screen leads the player through rest and the five movements, and then goes on to the review."""

    heading = N_("Assessment")

    def __init__(self, route: GameDestinations, side: AffectedSide | None) -> None:
        visit = route.app.visit
        self._photographer = Photographer() if _keeps_photos(visit) else None
        super().__init__(route.app, GuidedAssessment(visit.player, self._photographer), route.browse)
        self._route = route
        self._side = side
        self._thanked = False

    def update(self, dt: float) -> None:
        if self.guide.done and not self._thanked:
            self._thanked = True
            self.app.voice.say(_("Thank you. The assessment is finished."))
        if not self.guide.done or self.app.voice.busy:
            super().update(dt)
            return
        source = self.guide.player.source
        assessment = GradedAssessment.of(self.guide.assessment(), self._side, source.kind, source.simulated)
        self._route.review(assessment)  # this stores it, which has to come before its photos
        if self._photographer:
            self.app.visit._keep_photos(assessment, self._photographer)

    def _lay_out_step(self, page: Box) -> None:
        super()._lay_out_step(page)
        _tell_of_photos(self, page)

    def _lay_out_choice(self, box: Box) -> None:
        if self.guide.can_skip_movement:
            self.button("skip", box, _("Skip this one"), self.guide.skip_movement)
        else:
            super()._lay_out_choice(box)


def _keeps_photos(visit: Visit) -> bool:
    """Say whether the patient has consented to photos, and the source has pictures of them."""
    source = visit.player.source
    return _expects_photos(visit) and not source.simulated and source.kind != RecordingSource.kind


def _expects_photos(visit: Visit) -> bool:
    """Say whether the patient has consented to photos. That is a consent for the clinic, and not for their home."""
    return visit._consents_to_photos and not visit.home


def _tell_of_photos(screen: Screen, page: Box) -> None:
    """Tell a patient who has consented whether photos are being kept, in a badge on the stage beside the page."""
    visit = screen.app.visit
    if _expects_photos(visit):
        kept = _("Photos of your face are kept, as you agreed.")
        none = _("No photos: this face comes from no camera.")
        box = Box(page.right + 44 + MARGIN, MARGIN + 8, 470, 48)
        screen.badge(box, kept if _keeps_photos(visit) else none)
