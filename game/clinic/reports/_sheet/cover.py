"""Lay out the sheet's first page: how often to practise, how, and when to stop and get help."""

from dataclasses import replace

from assets.text import _, ngettext
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.care.prescriptions import Dose
from game.clinic.patients import Patient
from game.clinic.reports._layout.drawing import DrawingPaper
from game.clinic.reports._layout.flow import Block, paragraph, stacked
from game.clinic.reports._sheet.style import BODY, TYPE, heading, listed

PADDING = 30


def cover(paper: DrawingPaper, title: str, patient: Patient, dose: Dose, movements: int) -> list[Block]:
    """Return the first page's blocks, for a round that has this many movements beside its guided steps."""
    return [
        *paragraph(paper, title, 76, BODY.width, palette.TEAL, bold=True),
        *paragraph(paper, patient.name or patient.code, 44, BODY.width, bold=True),
        Block(130, lambda box: _draw_dose(paper, box, dose), space_above=24),
        replace(listed(paper, _routine(dose, movements)), space_above=14),
        heading(paper, _("How to practise")),
        listed(paper, _technique(patient, movements)),
        _safety(paper),
    ]


def _draw_dose(paper: DrawingPaper, box: Box, dose: Dose) -> None:
    figures = (
        (dose.rounds_per_day, ngettext("round a day", "rounds a day", dose.rounds_per_day)),
        (dose.days_per_week, ngettext("day a week", "days a week", dose.days_per_week)),
    )
    for (figure, words), cell in zip(figures, box.columns(2, 24), strict=True):
        paper.panel(cell, palette.MINT, 24)
        paper.text(cell.column(10, 130), str(figure), 96, palette.INK, Align.CENTRE, bold=True)
        paper.text(cell.column(140), words, 46, palette.INK, bold=True)


def _routine(dose: Dose, movements: int) -> list[str]:
    """List what a round is, and the limits and rests that apply to this one."""
    sentences = [_("In each round, follow the numbered pictures in order.")]
    if dose.rounds_per_day > 1 and dose.break_min:
        pattern = ngettext(
            "Leave at least {count} minute between rounds.",
            "Leave at least {count} minutes between rounds.",
            dose.break_min,
        )
        sentences.append(pattern.format(count=dose.break_min))
    if movements > 1 and dose.rest_between_s:
        pattern = ngettext(
            "Rest for {count} second between exercises.",
            "Rest for {count} seconds between exercises.",
            dose.rest_between_s,
        )
        sentences.append(pattern.format(count=dose.rest_between_s))
    if movements:
        pattern = ngettext(
            "Exercise for no more than {count} minute a day.",
            "Exercise for no more than {count} minutes a day.",
            dose.minutes_per_day,
        )
        sentences.append(pattern.format(count=dose.minutes_per_day))
    return sentences


def _technique(patient: Patient, movements: int) -> list[str]:
    sentences = [_("Sit at a mirror, in good light. The pictures are like your mirror.")]
    if movements:
        sentences += [
            _("Move slowly, and only a little. Never force."),
            _("When both sides move, keep them even."),
            _("If another part of your face joins in, make the movement smaller."),
        ]
    elif not patient.may_exercise:
        sentences.append(_("For now, rest is best for your face. Your therapist will say when it is time to exercise."))
    return [*sentences, _("Keep using any eye drops, ointment and tape, every day.")]


def _safety(paper: DrawingPaper) -> Block:
    """Return the framed advice on pain, tiredness and the eye, which is the kiosk's own: see docs/care.md."""
    advice = {
        _("When to stop"): [
            _("If anything hurts, stop for the rest of the day."),
            _("If your face is tired, rest for a minute, or stop."),
        ],
        _("Contact your clinic"): [
            _("The same day, if your eye is sore, red or will not close."),
            _("If a pain is new or does not go away."),
        ],
        _("Get medical help at once"): [
            _("If your eye is red and painful, or your sight changes."),
            _("If a pain is severe."),
        ],
    }
    return framed_advice(paper, advice)


def framed_advice(paper: DrawingPaper, advice: dict[str, list[str]], *closing: Block) -> Block:
    """Return a red frame around headed lists of sentences, any closing blocks, and a line for the telephone."""
    width = BODY.width - 2 * PADDING
    blocks = []
    for title, sentences in advice.items():
        words = stacked(paragraph(paper, title, TYPE + 6, width, palette.RUST, bold=True))
        blocks += [replace(words, space_above=16), listed(paper, sentences, width)]

    def draw_telephone(box: Box) -> None:
        paper.text(box, _("Your clinic's telephone:"), TYPE, palette.INK, bold=True)
        paper.stroke([(box.x, box.bottom - 6), (box.right, box.bottom - 6)], 2, palette.INK)

    inside = stacked([*blocks, *closing, Block(56, draw_telephone, space_above=24)])

    def draw(box: Box) -> None:
        paper.stroke(box.outline(24), 5, palette.RUST, closed=True)
        inside.draw(box.inset(PADDING, 6))

    return Block(inside.height + PADDING, draw, space_above=36)
