"""Write the progress report, a PDF of up to two pages for the medical record."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.formats.whole_files import write_whole
from biomech.measures.movement import Exercise
from biomech.surrogate.muscles import GROUPS
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.calendar import day_of, today
from game.clinic.care._concerns import by_kind
from game.clinic.care.advice import advice_for
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import Measure, _days_of_practice, chart_of, latest_activations
from game.clinic.care.questionnaires import SCALES
from game.clinic.exchange.copies import note_copy
from game.clinic.patients import PHASE_NAMES, SIDE_NAMES, Patient
from game.clinic.reports import wording
from game.clinic.reports.charts import ActivationBars, draw_chart
from game.clinic.reports.face_maps import FaceMap, asymmetry_maps, synkinesis_maps
from game.clinic.reports.paper import PAGE, Paper
from game.clinic.storage.audit import Subject
from game.clinic.storage.heads_and_recordings import Faces
from game.clinic.storage.records import Records
from game.colour_maps import ASYMMETRY_SCALE, SYNKINESIS_SCALE, Scale, coloured

BODY = PAGE.inset(90, 70)
TYPE = 20  # the size of the body text
ROW = 28  # the height of one row of it
CHARTED = (
    Measure.ASSESSED,
    Measure.PLAYED,
    Measure.SYMMETRY,
    Measure.SYNKINESIS,
    Measure.STRAIN,
    Measure.ACTIVATION,
    Measure.ADHERENCE,
)


def write_report(records: Records, patient: Patient, path: Path) -> None:
    """Write a patient's progress report to `path`, and note the copy in the records."""
    dossier = Dossier.of(records, patient)
    faces = Faces(records)
    code = dossier.patient.code
    head = faces.head(code)
    report = _Report(dossier, records.actor)
    content = report.pdf(asymmetry_maps(dossier, head), synkinesis_maps(faces, code, head))
    write_whole(path, content)
    note_copy(records, path, Subject.REPORT, [patient.id])


class _Report:
    """Lays out the report's sections, one below another."""

    def __init__(self, dossier: Dossier, author: str) -> None:
        self._dossier = dossier
        self._author = author
        self._paper = Paper(_("Facial rehabilitation: progress report"))
        self._top = 0.0  # how much of the page's body is filled

    def pdf(self, asymmetry: Sequence[FaceMap], synkinesis: Sequence[FaceMap]) -> bytes:
        self._letterhead(1)
        self._assessments()
        about = _(
            "At rest: the distance to the mirrored face. "
            "In a movement, which is played on a model of the head: how far the weaker side falls short."
        )
        self._maps(_("Asymmetry map"), asymmetry, ASYMMETRY_SCALE, about)
        if synkinesis:
            about = _(
                "How far the upper face moves with the mouth, in the first and the last recording. "
                "Below: how much the left and the right eye narrow."
            )
            self._maps(_("Synkinesis map"), synkinesis, SYNKINESIS_SCALE, about)
        self._programme()
        self._remarks()
        if self._dossier.results or self._dossier.assessments:
            self._paper.turn_page()
            self._letterhead(2)
            self._charts()
        return self._paper.finished()

    def _take(self, height: float) -> Box:
        """Reserve the next strip of the page, and return its box."""
        self._top += height
        return BODY.row(self._top - height, height)

    def _heading(self, text: str) -> None:
        box = self._take(58).row(16, 38)
        self._paper.text(box, text, 26, palette.TEAL, bold=True)
        self._paper.stroke([(box.left, box.bottom), (box.right, box.bottom)], 1.5, palette.MINT)

    def _line(self, text: str, rows: int = 1, faint: bool = False) -> None:
        """Write body text in the next `rows` rows of the page."""
        box = self._take(ROW + 24 * (rows - 1))
        size = TYPE - 2 if faint else TYPE
        colour = palette.SLATE if faint else palette.INK
        self._paper.text(box, text, size, colour)

    def _letterhead(self, page: int) -> None:
        """Start a page with the title, the date, the patient's details and the footer."""
        paper = self._paper
        dossier = self._dossier
        patient = dossier.patient
        self._top = 0
        top = BODY.row(0, 56)
        paper.text(
            self._take(60).column(0, 860), _("Facial rehabilitation: progress report"), 40, palette.INK, bold=True
        )
        paper.text(top, today().isoformat(), 24, palette.SLATE, Align.RIGHT)
        facts = (
            (_("Name"), patient.name, 330),
            (_("Code"), patient.code, 200),
            (_("Birth date"), patient.birth_date, 145),
            (_("Affected side"), patient.affected_side and _(SIDE_NAMES[patient.affected_side]), 145),
            (_("Onset"), patient.onset, 140),
            (_("Phase"), patient.phase and _(PHASE_NAMES[patient.phase]), 150),
        )
        box = self._take(100)
        left = 18
        paper.panel(box, palette.MIST, 14)
        for title, value, width in facts:
            cell = box.column(left, width - 12)
            left += width
            paper.text(cell.row(12, 26), title, 18, palette.SLATE)
            paper.text(cell.row(36, 56), str(value or wording.DASH), 24, palette.INK, bold=True)
        foot = BODY.row(-44, 50)
        caveat = _(
            "Mimique is a training aid, not a certified medical device. "
            "Computed grades, strains and noise bands are unvalidated estimates. Left and right are the patient's own."
        )
        paper.text(foot.column(0, 860), caveat, 16, palette.SLATE)
        pages = 2 if dossier.results or dossier.assessments else 1
        byline = _("By {name}\nPage {page} of {pages}").format(name=self._author, page=page, pages=pages)
        paper.text(foot.column(-260), byline, 16, palette.SLATE, Align.RIGHT)

    def _assessments(self) -> None:
        """Write the table that compares the first assessment with the latest, and the remarks on the latest."""
        self._heading(_("Assessment"))
        if not (assessments := self._dossier.assessments):
            self._line(_("No assessment has been made."))
            return
        first = assessments[0] if len(assessments) > 1 else None
        latest = assessments[-1]
        dates = [day_of(assessment.taken_at).isoformat() if assessment else "" for assessment in (first, latest)]
        rows = [
            (_("Left / right (affected over healthy)"), *dates, _("Affected side") if first else ""),
            *wording.comparison(first, latest),
        ]
        # Each column has a left edge and a width. With only one assessment, the second and the fourth are empty.
        places = ((8, 330), (360, 300), (660, 300), (960, 180)) if first else ((8, 330), (0, 1), (360, 400), (0, 1))
        for index, cells in enumerate(rows):
            box = self._take(ROW)
            if index % 2:
                self._paper.panel(box, palette.MIST, 4, 0.6)
            for text, place in zip(cells, places, strict=True):
                self._paper.text(box.column(*place), text, TYPE, palette.INK, bold=index == 0)
        if remarks := latest.remarks:  # unlike advice, remarks cannot be dismissed, so they always appear
            box = self._take(ROW * (1 + len(remarks) // 2)).inset(8, 0)
            self._paper.text(box, " ".join(remarks), TYPE, palette.RUST, bold=True)

    def _maps(self, title: str, maps: Sequence[FaceMap], scale: Scale, about: str) -> None:
        """Draw a row of face maps, with their colour scale and the explanation `about` beside them."""
        self._heading(title)
        if not maps:
            self._line(_("Nothing has been measured yet."))
            return
        paper = self._paper
        box = self._take(250)
        for index, face_map in enumerate(maps):
            cell = box.column(220 * index, 212)
            paper.picture(Box(cell.x - 84, cell.top + 4, 168, 210), face_map.picture)
            paper.text(cell.row(218, 28), face_map.caption, 18, palette.INK, Align.CENTRE)
            paper.text(cell.row(186, 28).inset(30, 0), _("R"), TYPE, palette.SLATE, bold=True)
            paper.text(cell.row(186, 28).inset(30, 0), _("L"), TYPE, palette.SLATE, Align.RIGHT, True)
        legend = box.column(220 * len(maps) + 20, 240)
        most_mm = scale[0][-1]
        swatches = legend.row(30, 18).columns(16, 1)
        colours = coloured(np.linspace(0, most_mm, 16), scale)
        for cell, colour in zip(swatches, colours, strict=True):
            paper.panel(cell, tuple(colour), 0)
        paper.text(legend.row(50, 26), "0", 18, palette.INK)
        paper.text(legend.row(50, 26), wording.millimetres(most_mm), 18, palette.INK, Align.RIGHT)
        paper.text(legend.row(80, 166), about, 18, palette.SLATE)

    def _programme(self) -> None:
        """Write the prescribed levels, the dose, and how much the patient has practised."""
        dossier = self._dossier
        prescription = dossier.prescription
        self._heading(_("Programme and practice"))
        if prescription.steps:
            self._line(" · ".join(wording._step_summary(step, dossier.steps) for step in prescription.steps))
        for number, item in enumerate(prescription.items, 1):
            self._line(f"{number}. {_(item.kind.title)} \N{EN DASH} {wording.item_summary(item)}")
        self._line(_("Nothing is prescribed.") if prescription.empty else wording.dose_summary(prescription.dose))
        if results := dossier.results:
            done = _(
                "Attempts: {attempts}. Repetitions: {repetitions}. Days of practice: {days}. From {first} to {last}."
            )
            counts = {
                "attempts": len(results),
                "repetitions": sum(result.score for result in results),
                "days": len(_days_of_practice(results, dossier.steps)),
            }
            self._line(done.format(**counts, first=day_of(results[0].started_at), last=day_of(results[-1].started_at)))
        elif days := _days_of_practice((), dossier.steps):
            done = _("Days of practice: {days}. From {first} to {last}.")
            self._line(done.format(days=len(days), first=days[0], last=days[-1]))

    def _remarks(self) -> None:
        """Write the questionnaire scores, warnings and notes that fit on the page, and a line to sign on."""
        dossier = self._dossier
        scores = []
        for name, scale in SCALES.items():
            if answers := [answer for answer in dossier.answers if answer.name == name]:
                ends = dict.fromkeys([answers[0], answers[-1]])
                course = " → ".join(_("{score:g} ({date})").format(score=end.score, date=end.day) for end in ends)
                scores.append(_("{title}: {text}").format(title=_(scale.title), text=course))
        stated = dossier.assessments[-1].remarks if dossier.assessments else []
        warnings = [
            f"{advice.title}. {advice.reason}"
            for advice in advice_for(dossier)
            if advice.warning and advice.reason not in stated
        ]
        self._heading(_("Questionnaires, flags and notes"))
        if dossier.concerns:  # like the remarks, these always appear
            box = self._take(ROW * (1 + len(by_kind(dossier.concerns)) // 3))
            self._paper.text(box, wording._concerns_summary(dossier.concerns), TYPE, palette.RUST, bold=True)
        notes = " ".join((dossier.patient.notes or "").split())
        paragraphs = (
            (" · ".join(scores), 2 if len(scores) > 2 else 1),
            *((warning, 1) for warning in warnings[:4]),
            (notes, min(1 + len(notes) // 130, 4)),
        )
        for text, rows in paragraphs:
            if text and self._top + ROW * rows < BODY.height - 110:
                self._line(text, rows)
        signature = BODY.row(-104, 40).column(-520)
        self._paper.text(signature, _("Signed"), 18, palette.SLATE)
        line_y = signature.bottom - 8
        self._paper.stroke([(signature.left + 80, line_y), (signature.right, line_y)], 1, palette.SLATE)

    def _charts(self) -> None:
        """Draw the charts of the exercise that has the most attempts, or of the smile if there are none."""
        trained = Counter(result.exercise for result in self._dossier.results)
        exercise = trained.most_common(1)[0][0] if trained else Exercise.SMILE
        self._heading(_("Progress: {movement}").format(movement=_(EXERCISE_NAMES[exercise])))
        self._line(
            _(
                "Shaded: how far the first value can vary with no real change. "
                "Only a value outside it is a change. Games ask for less than the full movement."
            ),
            faint=True,
        )
        strips = [self._take(352).row(14, 330) for _row in range(4)]
        *cells, last = (cell for strip in strips for cell in strip.columns(2, 40))
        for measure, cell in zip(CHARTED, cells, strict=True):
            draw_chart(self._paper, cell, chart_of(self._dossier, measure, exercise))
        self._paper.text(last.row(0, 32), _("Activation on the last day (%, estimated)"), 22, palette.INK, bold=True)
        if (activations := latest_activations(self._dossier, exercise)) is None:
            self._paper.text(last, _("Nothing has been measured yet."), 22, palette.SLATE, Align.CENTRE)
        else:
            ActivationBars(self._paper, last.row(34, last.height - 34), GROUPS).draw(activations)
