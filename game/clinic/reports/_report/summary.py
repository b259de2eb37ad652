"""Lay out the summary, which is the part of the report that a doctor reads."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from assets.text import _
from biomech.measures.movement import Exercise
from engine.ui.box import Box
from game import palette
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of, today
from game.clinic.care._caseload.course import open_eyes
from game.clinic.care._caseload.flags import Flag
from game.clinic.care._home.wording import UNSUPERVISED
from game.clinic.care.advice import advice_for
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import Measure, _days_of_practice, chart_of
from game.clinic.care.questionnaires import SCALES
from game.clinic.reports import wording
from game.clinic.reports._layout.drawing import DrawingPaper
from game.clinic.reports._layout.flow import Block, stacked
from game.clinic.reports._report.movements import has_a_course, practice_summary
from game.clinic.reports._report.style import BODY, ROW, TYPE, explanation, heading, lines
from game.clinic.reports.charts import draw_chart

SUNNYBROOK_HEIGHT = 410
FIRST_VISIT_HEIGHT = 330  # one score has no slope to show
ADHERENCE_WIDTH = 420
ADHERENCE_HEIGHT = 220


def summary(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """Return the summary's blocks, with what is urgent first and a line to sign on last."""
    blocks = [
        *_flags(paper, dossier),
        *_assessments(paper, dossier),
        *_programme(paper, dossier),
        *_questionnaires(paper, dossier),
    ]
    if notes := lines(paper, dossier.patient.notes or ""):
        blocks += [heading(paper, _("Notes")), *notes]
    blocks[-1] = replace(blocks[-1], with_next=True)  # a signature alone on a page signs nothing
    return [*blocks, Block(56, partial(_draw_signature, paper))]


def self_assessments(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """Compare the first self-assessment with the latest, in a section of their own if there are any."""
    if not (assessments := dossier._in_place(at_home=True).assessments):
        return []
    title = heading(paper, _("Self-assessments at home"))
    return [title, *explanation(paper, _(UNSUPERVISED)), _table(paper, assessments)]


def _flags(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """List what cannot be dismissed, which is remarks, open eyes and concerns, and then the warnings.

    A patient's message and the warning of a wrong clock are for the therapist, and stay out of the report.
    """
    in_clinic = dossier._in_place(at_home=False).assessments
    remarks = in_clinic[-1].remarks if in_clinic else []
    eyes_at_home = {alert.key: f"{alert.title}. {alert.reason}" for alert in open_eyes(dossier) if alert.at_home}
    warnings = [
        f"{advice.title}. {advice.reason}"
        for advice in advice_for(dossier)
        if advice.warning and advice.flag not in (Flag.HOME_MESSAGE, Flag.HOME_CLOCK)
        if advice.reason not in remarks and advice.key not in eyes_at_home
    ]
    remarks += eyes_at_home.values()
    urgent = lines(paper, *remarks, wording._concerns_summary(dossier.concerns), colour=palette.RUST, bold=True)
    flags = [*urgent, *lines(paper, *warnings)]
    return [heading(paper, _("Flags")), *flags] if flags else []


def _assessments(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """Compare the clinic's first assessment with its latest in a table, and chart the Sunnybrook score of them all."""
    title = heading(paper, _("Assessment"))
    if not dossier.assessments:
        return [title, *lines(paper, _("No assessment has been made."))]
    if not (in_clinic := dossier._in_place(at_home=False).assessments):
        return [title, *lines(paper, _("No assessment has been made in the clinic."))]
    blocks = [title, _table(paper, in_clinic)]
    if not (chart := chart_of(dossier, Measure.SUNNYBROOK, Exercise.SMILE)).empty:
        height = SUNNYBROOK_HEIGHT if len(chart.gradings) > 1 else FIRST_VISIT_HEIGHT
        blocks.append(Block(height, partial(draw_chart, paper, chart=chart), space_above=14))
    return blocks


def _table(paper: DrawingPaper, assessments: Sequence[GradedAssessment]) -> Block:
    """Compare the first of one place's assessments with the latest."""
    first = assessments[0] if len(assessments) > 1 else None
    latest = assessments[-1]
    dates = [day_of(assessment.taken_at).isoformat() if assessment else "" for assessment in (first, latest)]
    rows = [
        (_("Left / right (affected over healthy)"), *dates, _("Affected side") if first else ""),
        *wording.comparison(first, latest),
    ]
    # Each column has a left edge and a width. With only one assessment, the second and the fourth are empty.
    places = ((8, 330), (360, 300), (660, 300), (960, 180)) if first else ((8, 330), (0, 1), (360, 400), (0, 1))

    def draw_table(box: Box) -> None:
        for index, (cells, row) in enumerate(zip(rows, box.rows(len(rows), 0), strict=True)):
            if index % 2:
                paper.panel(row, palette.MIST, 4, 0.6)
            for text, place in zip(cells, places, strict=True):
                paper.text(row.column(*place), text, TYPE, palette.INK, bold=index == 0)

    return Block(ROW * len(rows), draw_table)


def _programme(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """Write what is prescribed and how much was practised, beside the chart of adherence."""
    prescription = dossier.prescription
    texts = [wording._step_summary(step, dossier.steps) for step in prescription.steps]
    for number, item in enumerate(prescription.items, 1):
        texts.append(f"{number}. {_(item.kind.title)} \N{EN DASH} {wording.item_summary(item)}")
    if prescription.items and not dossier.patient.may_exercise:
        texts.append(_("The games are withheld while the face is flaccid."))
    texts.append(_("Nothing is prescribed.") if prescription.empty else wording.dose_summary(prescription.dose))
    days = _days_of_practice(dossier.results, dossier.steps)
    texts.append(practice_summary(dossier.results, days))
    if (known_until := dossier.home.contact.known_until(today())) < today():
        texts.append(_("Practice at home is not known after {date}.").format(date=known_until))
    title = heading(paper, _("Programme and practice"))
    chart = chart_of(dossier, Measure.ADHERENCE, Exercise.SMILE)
    if chart.empty or not (days or has_a_course(chart)):
        return [title, *lines(paper, *texts)]
    words = stacked(lines(paper, *texts, width=BODY.width - ADHERENCE_WIDTH - 30))

    def draw(box: Box) -> None:
        words.draw(box)
        draw_chart(paper, box.column(-ADHERENCE_WIDTH).row(0, ADHERENCE_HEIGHT), chart)

    return [title, Block(max(words.height, ADHERENCE_HEIGHT), draw)]


def _questionnaires(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """Write the first and the latest score of each questionnaire that was answered, two to a row."""
    scores = []
    for name, scale in SCALES.items():
        if answers := [answer for answer in dossier.answers if answer.name == name]:
            ends = dict.fromkeys([answers[0], answers[-1]])
            course = " → ".join(_("{score:g} ({date})").format(score=end.score, date=end.day) for end in ends)
            scores.append(_("{title}: {text}").format(title=_(scale.title), text=course))

    def draw(box: Box) -> None:
        for index, score in enumerate(scores):
            paper.text(box.row(ROW * (index // 2), ROW).columns(2, 20)[index % 2], score, TYPE, palette.INK)

    return [heading(paper, _("Questionnaires")), Block(ROW * ((len(scores) + 1) // 2), draw)] if scores else []


def _draw_signature(paper: DrawingPaper, box: Box) -> None:
    line = box.row(-30, 30).column(-520)
    paper.text(line, _("Signed"), 18, palette.SLATE)
    paper.stroke([(line.left + 90, line.bottom - 4), (line.right, line.bottom - 4)], 1, palette.SLATE)
