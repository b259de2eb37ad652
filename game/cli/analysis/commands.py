"""Declare the commands that measure a face. Each imports its work when it runs."""

from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from game.cli import options
from game.cli.options import Cutoff, Json, Mirrored, PatientCode, PupilDistance, RestFrames
from game.clinic.patients import AffectedSide


def track(
    video: Path,
    out: Annotated[Path, typer.Option(metavar="CSV")],
    rest: RestFrames = None,
    mirrored: Mirrored = False,
    cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ,
    pupil_distance_mm: PupilDistance = None,
) -> None:
    from game.cli.analysis.track import write_track

    write_track(
        video,
        out,
        options.parse_rest(rest),
        mirrored,
        options.checked_cutoff(cutoff_hz),
        options.checked_pupil_distance(pupil_distance_mm),
    )


def measure(
    photo: Path,
    out: Annotated[Path | None, typer.Option(metavar="PNG", help=_("Save an annotated picture."))] = None,
    pupil_distance_mm: PupilDistance = None,
    frame: Annotated[int | None, typer.Option(min=0, help=_("Of a video, counted from 0."))] = None,
    mirrored: Mirrored = False,
    as_json: Json = False,
) -> None:
    from game.cli.analysis.measure import measure_photo

    measure_photo(photo, frame, options.checked_pupil_distance(pupil_distance_mm), mirrored, out, as_json)


def assess(
    videos: Annotated[
        list[str], typer.Argument(help=_("Movements are recognised; or name one, as in smile=FILE or rest=FILE."))
    ],
    affected_side: Annotated[
        AffectedSide | None, typer.Option(case_sensitive=False, help=_("By default, as the patient's record says."))
    ] = None,
    patient: PatientCode = None,
    confirm: Annotated[
        list[str] | None, typer.Option(metavar="ITEM=GRADE", help=_("The therapist's own grade for an item."))
    ] = None,
    rest: RestFrames = None,
    mirrored: Mirrored = False,
    as_json: Json = False,
    pupil_distance_mm: PupilDistance = None,
) -> None:
    from game.cli.analysis.assess import assess_videos, print_assessment

    confirmed = options.parse_changes(confirm, "--confirm", "voluntary_smile=3")
    print_assessment(
        assess_videos(
            videos,
            affected_side,
            patient,
            options.parse_rest(rest),
            mirrored,
            confirmed,
            options.checked_pupil_distance(pupil_distance_mm),
        ),
        as_json,
    )


def head(
    video_or_photo: Path,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=_("For the picture, meshes and muscles.csv."))] = None,
    patient: Annotated[str | None, typer.Option(metavar="CODE", help=_("Store it as this patient's head."))] = None,
    pupil_distance_mm: PupilDistance = None,
    rest: RestFrames = None,
    mirrored: Mirrored = False,
    insist: Annotated[bool, typer.Option("--insist", help=_("Build it even if the face seems not at rest."))] = False,
) -> None:
    from game.cli.analysis.head import build_head

    build_head(
        video_or_photo,
        out,
        patient,
        options.parse_rest(rest),
        mirrored,
        options.checked_pupil_distance(pupil_distance_mm),
        insist,
    )
