"""Write the progress report, a PDF for the medical record: a summary, and then the evidence for it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.formats.whole_files import write_whole
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.calendar import today
from game.clinic.care.dossier import Dossier
from game.clinic.exchange.copies import note_copy
from game.clinic.patients import PHASE_NAMES, SIDE_NAMES, Patient
from game.clinic.reports import wording
from game.clinic.reports._layout.drawing import DrawingPaper
from game.clinic.reports._layout.flow import flowed, stacked
from game.clinic.reports._photo_pages import photo_pairs
from game.clinic.reports._report.movements import movements
from game.clinic.reports._report.pictures import maps, photos
from game.clinic.reports._report.style import BODY
from game.clinic.reports._report.summary import self_assessments, summary
from game.clinic.reports.face_maps import asymmetry_maps, synkinesis_maps
from game.clinic.reports.paper import SMALLEST_TYPE
from game.clinic.storage.audit import Subject
from game.clinic.storage.heads_and_recordings import Faces
from game.clinic.storage.records import Records

_LETTERHEAD = Box(BODY.left, 66, BODY.width, 158)
_FOOTER = BODY.row(BODY.height + 10, 50)


def write_report(records: Records, patient: Patient, path: Path) -> None:
    """Write a patient's progress report to `path`, and note the copy in the records."""
    dossier = Dossier.of(records, patient)
    faces = Faces(records)
    code = dossier.patient.code
    head = faces.head(code)
    paper = DrawingPaper(_("Facial rehabilitation: progress report"))
    evidence = [
        *self_assessments(paper, dossier),
        *movements(paper, dossier),
        *maps(paper, asymmetry_maps(dossier, head), synkinesis_maps(faces, code, head)),
    ]
    opening = summary(paper, dossier)
    if stacked([*opening, *evidence]).height > BODY.height:  # the summary then has the first page to itself
        evidence = [replace(block, least_page=2) for block in evidence]
    blocks = [*opening, *evidence, *photos(paper, photo_pairs(records, dossier))]
    write_whole(path, flowed(paper, BODY, blocks, partial(_draw_frame, paper, dossier.patient, records.actor)))
    note_copy(records, path, Subject.REPORT, [patient.id])


def _draw_frame(paper: DrawingPaper, patient: Patient, author: str, page: int, pages: int) -> None:
    """Draw what every page has: the title, the date, the patient's details and the footer."""
    top = _LETTERHEAD.row(0, 56)
    paper.text(top.column(0, 960), _("Facial rehabilitation: progress report"), 40, palette.INK, bold=True)
    paper.text(top, today().isoformat(), 24, palette.SLATE, Align.RIGHT)
    facts = (
        (_("Name"), patient.name, 330),
        (_("Code"), patient.code, 200),
        (_("Birth date"), patient.birth_date, 160),
        (_("Affected side"), patient.affected_side and _(SIDE_NAMES[patient.affected_side]), 135),
        (_("Onset"), patient.onset, 140),
        (_("Phase"), patient.phase and _(PHASE_NAMES[patient.phase]), 160),
    )
    box = _LETTERHEAD.row(58, 100)
    left = 18
    paper.panel(box, palette.MIST, 14)
    for title, value, width in facts:
        cell = box.column(left, width - 12)
        left += width
        paper.text(cell.row(8, 26), title, 18, palette.SLATE)
        rows = paper.rows_of(str(value or wording.DASH), SMALLEST_TYPE, cell.width, bold=True)  # a long code is broken
        paper.text(cell.row(33, 64), "\n".join(rows), 24, palette.INK, bold=True)
    caveat = _(
        "Mimique is a training aid, not a certified medical device. "
        "Computed grades, strains and noise bands are unvalidated estimates. Left and right are the patient's own."
    )
    paper.text(_FOOTER.column(0, 860), caveat, 16, palette.SLATE)
    author_row, page_row = _FOOTER.column(-270).rows(2, 0)
    paper.text(author_row, _("By {name}").format(name=author), 16, palette.SLATE, Align.RIGHT)
    paper.text(page_row, _("Page {page} of {pages}").format(page=page, pages=pages), 16, palette.SLATE, Align.RIGHT)
