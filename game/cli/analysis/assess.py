"""`mimique assess`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from assets.text import _
from biomech.assessment.findings import STANDARD_MOVEMENTS, Assessment, Finding, finding_in, findings_in
from biomech.assessment.grading import ITEMS, NUMERALS, Part
from biomech.errors import InputError, unknown_name
from biomech.measures.movement import Exercise
from biomech.measures.rest import Rest
from biomech.measures.static import Figure
from game.analysis._photo_set import REST, Named, PhotoSet, is_photo, photos_in
from game.cli.output import note, print_json, print_table
from game.cli.sources import measure_video
from game.clinic.assessments import CAVEAT, GradedAssessment, parse_grades, span
from game.clinic.patients import AffectedSide
from game.clinic.people import _scale
from game.clinic.reports.wording import _GAP_ON_CLOSURE, _pair
from game.clinic.storage.records import Records


def assess_videos(
    videos: Sequence[str],
    affected_side: AffectedSide | None,
    patient: str | None,
    rest: range | None,
    mirrored: bool,
    confirmed: Mapping[str, str],
    pupil_distance_mm: float | None = None,
) -> GradedAssessment:
    """Assess videos, photos and folders of photos, and store the result if there is a patient.

    The patient's record gives the affected side and the scale, unless they are stated.
    """
    grades, named = parse_grades(confirmed), [_named(video) for video in videos]
    records = None if patient is None else Records()
    known = records.patient(patient) if records and patient is not None else None
    if records and known:
        patient, affected_side = known.code, affected_side or known.affected_side
        pupil_distance_mm = pupil_distance_mm or _scale.pupil_distance_mm(records, known.id)
    measured = _measure(named, rest, mirrored, pupil_distance_mm)
    source = "photos" if all(path.is_dir() or is_photo(path) for _name, path in named) else "video"
    assessment = replace(GradedAssessment.of(measured, affected_side, source).confirm(grades), patient=patient)
    if affected_side is None:
        note(_("Nothing is graded, because the affected side is never guessed. State it with --affected-side."))
    if records and known:
        _scale.keep_first_estimate(records, known.id, measured.rest.pupil_distance_mm)
        records.save_assessment(assessment)
    return assessment


def print_assessment(assessment: GradedAssessment, as_json: bool) -> None:
    if as_json:
        print_json(assessment.as_json())
        return

    def grade(name: str) -> str:
        return str(assessment.grades.get(name, "")) + (
            "?" if name in set(assessment.suggested) - set(assessment.confirmed) else ""
        )

    rows = []
    for exercise in STANDARD_MOVEMENTS:
        figures = [_("skipped"), "", ""]
        if finding := assessment.measured.findings.get(exercise):
            ratio = assessment.ratio(finding)
            figures = [
                *(_("covered") if mm is None else f"{mm:z.1f} mm" for mm in finding.excursion_mm.both),
                "{:z.0%} ± {:.0%}".format(*ratio) if ratio else "",
            ]
        rows.append([exercise, *figures, grade(f"{Part.VOLUNTARY}_{exercise}"), grade(f"{Part.SYNKINESIS}_{exercise}")])
    print_table((_("Movement"), _("Left"), _("Right"), _("Affected / healthy"), _("Voluntary"), _("Synkinesis")), rows)
    if Exercise.EYE in assessment.measured.findings:
        print(
            _("{title}: {text}").format(
                title=_(_GAP_ON_CLOSURE), text=_pair(*assessment.measured.lagophthalmos_mm.both)
            )
        )
    for remark in assessment.remarks:
        print(remark)
    if assessment.grades:
        at_rest = ", ".join(f"{item.subject} {grade(item.name) or '-'}" for item in ITEMS if item.part is Part.REST)
        print(_("At rest: {grades}").format(grades=at_rest))
        print(totals(assessment))
        print(_(CAVEAT), _("Those are marked “?”; confirm one with --confirm ITEM=GRADE."))


def totals(assessment: GradedAssessment) -> str:
    line = _("Sunnybrook {score}, House-Brackmann {grade}").format(
        score=span(*assessment.sunnybrook), grade=span(*(NUMERALS[each - 1] for each in assessment.house_brackmann))
    )
    return _("{totals} (partial)").format(totals=line) if assessment.partial else line


def _named(argument: str) -> Named:
    """`smile=FILE` says what a file shows."""
    name, equals, path = argument.partition("=")
    if not equals or not name.isalpha() or Path(argument).exists():
        return None, Path(argument)
    if name.lower() not in (known := [REST, *STANDARD_MOVEMENTS]):
        raise InputError(unknown_name(_("Unknown movement “{name}”."), name, list(map(str, known))))
    return name.lower(), Path(path)


def _measure(files: Sequence[Named], rest: range | None, mirrored: bool, pupil_distance_mm: float | None) -> Assessment:
    """Photos are measured from the resting photo, and each video from its own rest. A video's finding goes first."""
    listed = [
        (name, each) for name, path in files for each in (photos_in(path) if path.is_dir() and not name else [path])
    ]
    photos = [(name, path) for name, path in listed if is_photo(path)]
    videos = [(name, path) for name, path in listed if not is_photo(path)]
    if not photos:
        return _measure_videos(videos, rest, mirrored, pupil_distance_mm)
    measured = PhotoSet(mirrored, pupil_distance_mm, note).assess(photos)
    if not videos:
        return measured
    filmed = _measure_videos(videos, rest, mirrored, measured.rest.pupil_distance_mm)
    return Assessment(measured.rest, {**measured.findings, **filmed.findings})


def _measure_videos(
    videos: Sequence[Named], rest: range | None, mirrored: bool, pupil_distance_mm: float | None
) -> Assessment:
    """All are taken at the scale of the first. Of a movement that is there twice, the larger counts."""
    rests: list[Rest] = []
    recognised: list[tuple[Exercise, Finding]] = []
    stated: list[tuple[Exercise, Finding]] = []
    for name, path in sorted(videos, key=lambda video: video[0] != REST):
        resting, readings = measure_video(path, rest, mirrored, pupil_distance_mm=pupil_distance_mm)
        rests.append(resting)
        pupil_distance_mm = resting.pupil_distance_mm
        if name is None:
            found = findings_in(readings, resting)
            note(_("{path} shows: {movements}").format(path=path, movements=", ".join(found) or _("rest")))
            recognised += found.items()
        elif name != REST and (finding := finding_in(readings, Exercise(name), resting)):
            stated.append((Exercise(name), finding))
    findings: dict[Exercise, Finding] = {}
    for candidates in (recognised, stated):
        findings |= sorted(candidates, key=lambda pair: sum(filter(None, pair[1].excursion_mm.both)))
    return Assessment(Figure(rests[0].shape_mm, rests[0].covered).measures(), findings)
