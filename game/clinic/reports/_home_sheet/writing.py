"""Write one page in large type: the passcode, the last day, three steps, and when to stop and get help."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from biomech.formats.whole_files import keep_inputs, write_whole
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.calendar import today
from game.clinic.exchange._home.issuing import Issued
from game.clinic.exchange.copies import note_copy
from game.clinic.people.typed_dates import _in_words
from game.clinic.reports._layout.drawing import DrawingPaper
from game.clinic.reports._layout.flow import Block, flowed, paragraph, stacked
from game.clinic.reports._layout.language import in_language_of
from game.clinic.reports._sheet.cover import PADDING, framed_advice
from game.clinic.reports._sheet.style import BODY, LABEL, TYPE
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records

_STEP_INDENT = 88


def check_place(path: Path, programme: Path) -> None:
    """Raise InputError if a sheet cannot be written to `path`, or would replace the programme's file."""
    keep_inputs(path, programme)
    try:
        if path.is_dir():
            raise InputError(_("{path} is a folder. Name a PDF file for the sheet.").format(path=path))
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        message = _("{path} cannot be written: {reason}. Choose another place.")
        raise InputError(message.format(path=path, reason=error.strerror)) from None


def write_home_sheet(records: Records, issued: Issued, path: Path) -> None:
    """Write the sheet of a programme in the patient's language, for its owner's eyes only, and note the copy."""
    with in_language_of(records, issued.patient):
        content = _sheet(issued)
    write_whole(path, content, private=True)
    note_copy(records, path, Subject.HOME, [issued.patient.id])


def _sheet(issued: Issued) -> bytes:
    title = _("Practise at home")
    paper = DrawingPaper(title)
    opening = _(
        "Start Mimique, click “{button}”, and click the file. Then type the passcode. "
        "If you have a programme already, begin with “{menu}”, then “{new}”."
    ).format(button=_("Open my therapist's file"), menu=_("Menu"), new=_("Open a new programme"))
    sending = _("Click “{button}”, then “{write}”. E-mail that file, or bring it on a USB stick.")
    steps = {
        _("The first time: open your file"): opening,
        _("On your days of practice: go gently"): _("Start Mimique, and it leads you through the day's programme."),
        _("Each week: send your results"): sending.format(button=_("Send to my therapist"), write=_("Write the file")),
    }
    blocks = [
        Block(140, partial(_draw_heading, paper, title, issued)),
        Block(250, partial(_draw_passcode, paper, issued.passcode), space_above=30),
        *(_step(paper, number, *step) for number, step in enumerate(steps.items(), 1)),
        replace(_safety(paper), space_above=32),
    ]
    return flowed(paper, BODY, blocks, lambda _page, _pages: _draw_foot(paper, issued))


def _draw_heading(paper: DrawingPaper, title: str, issued: Issued, box: Box) -> None:
    """Write the title and whose sheet it is, with the last day beside them."""
    words = box.column(0, box.width - 400)
    paper.text(words.row(0, 88), title, 70, palette.TEAL, bold=True)
    paper.text(words.row(86, 54), issued.patient.name or issued.patient.code, 42, palette.INK, bold=True)
    until = box.column(-390).inset(0, 8)
    paper.panel(until, palette.MIST, 24)
    paper.text(until.row(12, 44), _("Valid until"), LABEL, palette.INK, Align.CENTRE)
    paper.text(until.row(54, 56).inset(12, 0), _in_words(issued.last_day), 42, palette.INK, Align.CENTRE, bold=True)


def _draw_passcode(paper: DrawingPaper, passcode: str, box: Box) -> None:
    paper.panel(box, palette.MINT, 24)
    inside = box.inset(20, 12)
    paper.text(inside.row(0, 54).inset(10, 0), _("Your passcode"), TYPE + 6, palette.INK, bold=True)
    groups = passcode.split("-")
    for group, tile in zip(groups, inside.row(60, 116).columns(len(groups), 16), strict=True):
        paper.panel(tile, palette.WHITE, 18)
        paper.text(tile.inset(4, 0), group, 66, palette.INK, Align.CENTRE, bold=True)
    advice = _("Small letters will do. Keep this sheet, and never send it with the file.")
    paper.text(inside.row(-44, 44).inset(10, 0), advice, LABEL, palette.INK)


def _step(paper: DrawingPaper, number: int, title: str, words: str) -> Block:
    width = BODY.width - _STEP_INDENT
    rows = stacked([*paragraph(paper, title, TYPE + 6, width, bold=True), *paragraph(paper, words, TYPE, width)])

    def draw(box: Box) -> None:
        dot = Box(box.left, box.top + 14, 68, 68)
        paper.disc(dot.x, dot.y, dot.width / 2, palette.TEAL)
        paper.text(dot, str(number), 46, palette.WHITE, Align.CENTRE, bold=True)
        rows.draw(box.column(_STEP_INDENT))

    return Block(rows.height, draw, space_above=26)


def _safety(paper: DrawingPaper) -> Block:
    advice = {
        _("When to stop"): [_("If anything hurts, stop for the rest of the day.")],
        _("Contact your clinic"): [
            _("The same day, if your eye is sore, red or will not close."),
            _("If a pain is new or does not go away."),
        ],
        _("Get medical help at once"): [
            _("If your eye is red and painful, or your sight changes."),
            _("If a pain is severe, or you have sudden new weakness."),
        ],
    }
    alone = _("Nobody watches while you practise. Your file may not be read for days, so it is not for emergencies.")
    closing = stacked(paragraph(paper, alone, TYPE, BODY.width - 2 * PADDING, bold=True))
    return framed_advice(paper, advice, replace(closing, space_above=18))


def _draw_foot(paper: DrawingPaper, issued: Issued) -> None:
    """Name the file that the passcode opens, so that an old sheet can be told from a new one."""
    foot = BODY.row(BODY.height + 24, 44)
    paper.text(foot.column(0, 830), _("For the file {name}").format(name=issued.path.name), LABEL, palette.SLATE)
    paper.text(foot.column(840), _in_words(today()), LABEL, palette.SLATE, Align.RIGHT)
