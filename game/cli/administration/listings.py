"""These commands list what the clinic has stored."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assets.text import _
from biomech.errors import InputError
from game.cli.options import Json
from game.cli.output import print_json, print_table

if TYPE_CHECKING:
    from game.clinic.storage.records import Records


def results(code: Annotated[str | None, typer.Argument()] = None, as_json: Json = False) -> None:
    attempts = _viewing("attempts", code).results(code)
    if as_json:
        print_json([attempt.as_json() for attempt in attempts])
        return
    print_table(
        (_("Started"), _("Level"), _("Source"), _("Score"), _("Outcome"), _("Where")),
        (
            (
                f"{attempt.started_at.astimezone():%Y-%m-%d %H:%M}",
                attempt.level,
                attempt.source,
                attempt.score,
                attempt.status,
                _("At home") if attempt.at_home else "",
            )
            for attempt in attempts
        ),
    )


def assessments(code: Annotated[str | None, typer.Argument()] = None, as_json: Json = False) -> None:
    from game.cli.analysis.assess import totals

    stored = _viewing("assessment", code).assessments(code)
    if as_json:
        print_json([assessment.as_json() for assessment in stored])
        return
    print_table(
        (_("Taken"), _("Source"), _("Affected side"), _("Grades"), _("Items confirmed"), _("Where")),
        (
            (
                f"{assessment.taken_at.astimezone():%Y-%m-%d %H:%M}",
                assessment.source,
                assessment.affected_side,
                totals(assessment),
                len(assessment.confirmed),
                _("At home, unsupervised") if assessment.at_home else "",
            )
            for assessment in stored
        ),
    )


def recordings(
    code: Annotated[str | None, typer.Argument()] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help=_("Write each as a file, which can be a source."))
    ] = None,
    as_json: Json = False,
) -> None:
    from biomech.formats.whole_files import write_whole
    from engine.sources.recording import SUFFIX
    from game.clinic.exchange.copies import note_copy
    from game.clinic.storage.audit import Subject
    from game.clinic.storage.heads_and_recordings import Faces

    records = _viewing("recordings", code)
    faces = Faces(records)
    listed = []
    for take in faces.takes(code):
        path = out and out / f"{take.taken_at.astimezone():%Y-%m-%d_%H%M%S}_{take.id[:6]}{SUFFIX}"
        if path:
            write_whole(path, faces.recording(take).encoded())
            note_copy(records, path, Subject.RECORDINGS, [records.patient(code).id] if code else [])
        listed.append(
            {**vars(take), "taken_at": take.taken_at.isoformat(timespec="seconds"), "file": path and str(path)}
        )
    if as_json:
        print_json(listed)
    else:
        rows = ((row["taken_at"], row["frames"], f"{row['duration_s']:.1f}", row["file"]) for row in listed)
        print_table((_("Taken"), _("Frames"), _("Seconds"), _("File")), rows)


def open_records(out: Path | None = None) -> "Records":
    """Open the clinic's records.

    `out` is a file that the command will write. If it is one of the records' own files, InputError is raised.
    """
    from game.clinic.storage.backup_format import MEMBERS  # SQLAlchemy is slow to import
    from game.clinic.storage.records import Records

    records = Records()
    if out and out.resolve() in [(records.folder / name).resolve() for name in MEMBERS]:
        raise InputError(_("{path} is in use as the clinic's records. Choose another file.").format(path=out))
    return records


def _viewing(subject: str, code: str | None) -> "Records":
    """Open the records and, if a patient's code is given, note in the audit trail that their `subject` was viewed."""
    from game.clinic.storage.audit import Subject

    records = open_records()
    if code is not None:
        records.note_viewed(Subject(subject), code)
    return records
