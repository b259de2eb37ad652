"""Compare a patient's assessments in the console."""

from collections.abc import Sequence
from functools import partial

from assets.text import N_, _
from biomech.errors import InputError
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.calendar import written
from game.clinic.care._home.wording import UNSUPERVISED, place_name
from game.clinic.reports.wording import comparison
from game.screens.console._standard_photos.comparing import open_photos
from game.screens.console.page import PatientPage
from game.screens.screen import BODY, CHIP

COLUMNS = ((14, 250), (280, 270), (562, 270), (846, 136))
_ROW_HEIGHT = 45


class AssessmentsPage(PatientPage):
    """This page shows any two assessments of one place side by side: at first, the earliest and the latest."""

    name = "assessments"
    title = N_("Assessments")
    _chosen = (0, -1)
    _at_home = False

    def lay_out_content(self, box: Box) -> None:
        self.act("photos", self.foot(240), _("Assess from photos"), self._from_photos)
        self.act("compare", self.foot(210), _("Standard photos"), partial(open_photos, self))
        if not self.dossier.assessments:
            self.canvas.text(box, _("No assessment has been made."), BODY, palette.SLATE, Align.CENTRE)
            return
        places = {assessment.at_home for assessment in self.dossier.assessments}
        at_home = self._at_home if self._at_home in places else not self._at_home
        if any(places):
            self._lay_out_places(box.row(0, CHIP), sorted(places), at_home)
            box = box.row(CHIP + 6, box.height - CHIP - 6)
        assessments = self.dossier._in_place(at_home).assessments
        pair = [assessments[index % len(assessments)] for index in self._chosen]
        top = box.row(0, CHIP)
        alone = len(assessments) == 1
        self.cells(
            top,
            (COLUMNS[0], COLUMNS[3]),
            (_("Left / right (affected over healthy)"), "" if alone else _("Affected side")),
            True,
        )
        # A single assessment fills only the later column: as an index, `alone` is 1.
        for place, assessment in enumerate(pair[alone:], alone):
            cell = top.column(COLUMNS[place + 1][0] - 10, 274)
            self.stepper(
                ("earlier", "later")[place], cell, written(assessment.taken_at)[:10], partial(self._step, place)
            )
        table = comparison(None if alone else pair[0], pair[1])
        height = min(_ROW_HEIGHT, (box.height - CHIP - 8) / len(table))
        for index, cells in enumerate(table):
            row = box.row(CHIP + 8 + height * index, height)
            if index % 2 == 0:
                self.canvas.panel(row, palette.WHITE, 12)
            self.cells(Box.around(row.x, row.y, row.width, _ROW_HEIGHT), COLUMNS, cells)  # a title may take two lines
        if self.complaining:  # the message needs this button's room
            return
        self.act(
            "grades",
            self.foot(380),
            _("Review the grades of {date}").format(date=written(pair[1].taken_at)[:10]),
            partial(self.desk.review, pair[1]),
        )

    def _lay_out_places(self, row: Box, places: Sequence[bool], at_home: bool) -> None:
        """Offer the clinic's assessments or the home's, which are never shown beside each other."""
        options = {place: place_name(place) for place in places}
        self.choice("at home", row.column(0, 200 * len(places)), options, at_home, self._choose_place)
        self.caption(row.column(200 * len(places) + 16), _(UNSUPERVISED))

    def _choose_place(self, at_home: bool) -> None:
        self._at_home = at_home
        self._chosen = (0, -1)

    def _from_photos(self) -> None:
        if self.dossier.patient.affected_side is None:
            raise InputError(_("State the affected side in the patient's details first. It is never guessed."))
        self.desk.assess_from_photos(self)

    def _step(self, place: int, way: int) -> None:
        """Show another assessment in the earlier (`place` is 0) or the later (1) column."""
        earlier, later = self._chosen
        self._chosen = (earlier, later + way) if place else (earlier + way, later)
