"""Assess a patient from a folder of photos, and see what each was taken for before anything is stored."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from assets.text import N_, _
from engine.ui.box import Box
from game import palette
from game.analysis._photo_set import SUFFIXES, PhotoSet, photos_in
from game.clinic._photos.album import keep_photos
from game.clinic._photos.consent import consent_of
from game.clinic._photos.photo import Photo
from game.clinic.assessments import GradedAssessment
from game.clinic.people import _scale
from game.screens.console._folders import FolderPage
from game.screens.console.page import ConsoleDestinations, PatientPage
from game.screens.screen import SMALL, Style


class PhotosPage(FolderPage):
    """This page measures a folder of photos, lists what each was taken for, and stores the assessment on request."""

    name = "photos"
    title = N_("Assess from photos")
    menu = False
    suffixes = SUFFIXES
    nothing_here = N_("This folder holds no photo.")

    def __init__(self, desk: ConsoleDestinations, opener: PatientPage) -> None:
        super().__init__(desk)
        self._opener = opener
        self._dossier = opener.dossier
        self._mirrored = False
        self._album: dict[str, Photo] | None = None  # the standard photos of what was measured, if the patient consents
        self._measured: tuple[GradedAssessment, list[str]] | None = None  # the assessment, and remarks on its photos

    def leave(self) -> None:
        if self._measured:
            self._measured = self._album = None
            self.first = 0
            self.app.redraw()
        else:
            self.desk.show(self._opener)

    def lay_out_content(self, box: Box) -> None:
        self._name_patient(self._dossier.patient)
        cancel, go_on = self.foot(500).columns(2, 10)
        self.act("back", cancel, _("Back"), self.leave)
        if self._measured is None:
            self.act("measure", go_on, _("Measure this folder"), lambda: self._measure(self._typed_path()), Style.MAIN)
            super().lay_out_content(box)
            return
        assessment, lines = self._measured
        self.act("keep", go_on, _("Save and review"), partial(self._keep, assessment), Style.MAIN)
        self.caption(box.row(0, 34), _("Check what each photo was taken for. Its name can say so, as in smile.jpg."))
        if self._album is not None:
            lines = [_("The patient has consented, so a photo of each pose is kept."), *lines]
        for line, row in self.listed(box.row(44, box.height - 44), lines):
            self.canvas.text(row.inset(18, 0), line, SMALL + 2, palette.INK)

    def _lay_out_options(self, box: Box) -> None:
        self.caption(box.column(0, 290), _("The photos show the face"))
        options = {False: _("As others see it"), True: _("As in a mirror")}
        self.choice("mirrored", box.column(290), options, self._mirrored, partial(setattr, self, "_mirrored"))

    def _open_file(self, path: Path) -> None:
        self._measure(path.parent if path.is_file() else path)

    def _measure(self, folder: Path) -> None:
        def work() -> tuple[GradedAssessment, list[str]]:
            patient = self._dossier.patient
            lines = list[str]()
            photos = [(None, path) for path in photos_in(folder)]
            self._album = {} if consent_of(self.records, patient.id) else None
            scale_mm = self._dossier.pupil_distance_mm
            photo_set = PhotoSet(self._mirrored, scale_mm, lines.append, lines.append, self._album)
            measured = photo_set.assess(photos)
            assessment = GradedAssessment.of(measured, patient.affected_side, "photos")
            return replace(assessment, patient=patient.code), lines

        def show(measured: tuple[GradedAssessment, list[str]]) -> None:
            self._measured = measured
            self.first = 0

        self.run(work, show)

    def _keep(self, assessment: GradedAssessment) -> None:
        """Store the assessment, and go on to the review of its grades."""

        def store() -> None:
            patient_id = self._dossier.patient.id
            _scale.keep_first_estimate(self.records, patient_id, assessment.measured.rest.pupil_distance_mm)
            self.records.save_assessment(assessment)
            keep_photos(self.records, patient_id, assessment.id, self._album or {})

        def go_on(_stored: None) -> None:
            self.desk.show(self._opener)
            self.desk.review(assessment)

        self.run(store, go_on)
