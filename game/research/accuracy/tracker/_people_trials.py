"""Test the tracker on people it was not tuned on: are the healthy read as healthy, and the weak as weak?"""

import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from biomech.arrays import Array
from biomech.assessment.findings import Assessment, Finding, _finding_in_photo, finding_in
from biomech.assessment.grading import suggest
from biomech.face_meter import FaceMeter, Reading, Trouble
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.head_frame import _pupil_distance, face_shape, locate_head
from biomech.measures.movement import Exercise, Movement
from biomech.measures.rest import Rest
from biomech.measures.static import Figure as FaceFigure
from biomech.sides import Side
from engine.tracking.photo import PhotographedFace, _sighted, photographed_face
from game.research.accuracy.tracker._disguises import EYE_COVERS, with_eye_cover
from game.research.accuracy.tracker._people import Person, at_webcam_scale
from game.research.accuracy.tracker.readers import Readers
from game.research.accuracy.tracker.retouching import Portrait, disturbed
from game.research.accuracy.tracker.trials import FPS, Figure, _moves

SMILING_MM = 5.0  # a smile counts only if its stronger side moves further than this
HELD_FRAMES = 8
RISING_FRAMES = 3
KNOWN_MM = {
    Exercise.SMILE: (1.0, 4.0),
    Exercise.PUCKER: (2.0, 4.0),
    Exercise.BROW: (2.0, 4.0),
    Exercise.EYE: (1.0, 2.0),
    Exercise.SNARL: (2.0, 4.0),
}
# The numbers of the landmarks that each collection's authors placed, and ours for the same places.
PLACED = {
    "london": {"corner": ([87, 93], lm.MOUTH_CORNER.both), "pupil": ([0, 1], lm.IRIS_CENTRE.both)},
    "imm": {"corner": ([39, 43], lm.MOUTH_CORNER.both)},
}
PLACED_LIDS = [20, 29]  # the right eye's, in the London set


def face_in(readers: Readers, picture: Array) -> PhotographedFace:
    """Return the face in a photo as Mimique's tracker reads it, or raise InputError if there is none."""
    readers.landmarks(picture)  # raises InputError if there is no face
    face = photographed_face(picture, tracker=readers.ours)
    assert face is not None
    return face


def photographed(readers: Readers, face: PhotographedFace, picture: Array) -> Movement | None:
    """Measure the movement from the resting `face` to another photo as `mimique assess` does, or return None."""
    sighting = _sighted(picture, readers.ours)
    return face._compared(sighting).raw if sighting else None


def smiles(readers: Readers, person: Person) -> Iterator[Figure]:
    """Grade a healthy smile; then the same with one half frozen, and with that half weakened in two ways."""
    photos = [person.picture("rest"), person.picture("smile")]
    side = person.side
    webcam = at_webcam_scale(photos, readers.portrait(photos[0]).landmarks)
    for path, (rest, smile) in (("photos", photos), ("camera", webcam)):
        portrait = readers.portrait(rest)
        healthy = _smile_findings(readers, path, rest, smile)
        yield Figure(f"{path}_smile_missing", person.name, np.array([finding is None for finding in healthy], float))
        if healthy[0] is None or max(_both_mm(healthy[0])) <= SMILING_MM:
            continue
        grades = np.min([_grades(healthy, affected) for affected in Side], axis=0)
        evenness = np.array([min(mm) / max(mm) for mm in map(_both_mm, healthy)])
        yield Figure(f"{path}_healthy_ratio", person.name, evenness)
        yield Figure(f"{path}_healthy_grade_5", person.name, 1.0 * (grades == 5))
        yield Figure(f"{path}_healthy_below_4", person.name, 1.0 * (grades < 4))
        movement = photographed(readers, face_in(readers, rest), smile)
        if movement and movement.smile_mm[side.other] > SMILING_MM:
            weak = _smile_findings(readers, path, rest, held_back(readers, smile, movement, side))
            yield Figure(f"{path}_held_back_50%", person.name, _ratios(weak, side))
            yield Figure(f"{path}_held_back_50%_at_most_3", person.name, 1.0 * (_grades(weak, side) <= 3))
        still = portrait.frozen(portrait.aligned(smile, readers.portrait(smile).landmarks), side)
        frozen = _smile_findings(readers, path, rest, still)
        yield Figure(f"{path}_frozen_ghost", person.name, np.abs(_ratios(frozen, side)))
        yield Figure(f"{path}_frozen_grade_1", person.name, 1.0 * (_grades(frozen, side) == 1))
        live_mm = _both_mm(frozen[0])[list(Side).index(side.other)]
        shares = (0.5, 0.7) if live_mm > 0 else ()
        for share in shares:
            weakened = portrait.pulled(still, _moves(Exercise.SMILE, side, share * live_mm))
            weak = _smile_findings(readers, path, rest, weakened)
            yield Figure(f"{path}_weak_{share:.0%}", person.name, _ratios(weak, side))
            yield Figure(f"{path}_weak_{share:.0%}_at_most_3", person.name, 1.0 * (_grades(weak, side) <= 3))
            yield Figure(f"{path}_weak_{share:.0%}_grade_5", person.name, 1.0 * (_grades(weak, side) == 5))


def held_back(readers: Readers, smile: Array, healthy: Movement, side: Side) -> Array:
    """Draw one corner of a real smile back to half of the other's move. Its lips still part, and its cheek creases."""
    outward_mm, upward_mm = (mm[side.other] / 2 - mm[side] for mm in (healthy.outward_mm, healthy.upward_mm))
    moves_mm = {lm.MOUTH_CORNER[side]: (side.sign * outward_mm, upward_mm), lm.MOUTH_CORNER[side.other]: (0.0, 0.0)}
    return readers.portrait(smile).pulled(smile, moves_mm)


def placed(readers: Readers, person: Person) -> Iterator[Figure]:
    """Compare the tracked landmarks with those that the collection's authors placed, and take the pupil distance."""
    face = face_in(readers, person.picture("rest"))
    theirs = person.placed("rest")
    mm_per_px = face.mm_per_px
    stock = face.sighting.landmarks
    both = [face.pixels(face.shape_mm[:, :2]), stock[:, :2]]
    for name, (numbers, ours) in PLACED[person.folder.name].items():
        errors_px = [
            np.linalg.norm(points[list(ours)] - _left_first(theirs[numbers]), axis=1).mean() for points in both
        ]
        yield Figure(f"placed_{name}_mm", person.name, mm_per_px * np.array(errors_px))
    if person.folder.name == "london":
        gaps_px = [np.ptp(points[[lm.UPPER_LID.right, lm.LOWER_LID.right], 1]) for points in both]
        yield Figure("placed_lid_gap_mm", person.name, mm_per_px * np.abs(gaps_px - np.ptp(theirs[PLACED_LIDS, 1])))
    pupil_distances_mm = [_pupil_distance(face.shape_mm), _pupil_distance(face_shape([stock]))]
    yield Figure("pupil_distance_mm", person.name, np.array(pupil_distances_mm))
    if person.has("smile.csv") and (smiling := _sighted(person.picture("smile"), readers.ours)):
        numbers, corners = PLACED[person.folder.name]["corner"]
        read = [face.anchor._read(smiling, anyone=True)[0], smiling.landmarks]
        placed_corners = _left_first(person.placed("smile")[numbers])
        errors_px = [np.linalg.norm(points[list(corners), :2] - placed_corners, axis=1).mean() for points in read]
        px_per_mm = locate_head(smiling.landmarks, face.shape_mm).scale
        yield Figure("placed_smiling_corner_mm", person.name, np.array(errors_px) / px_per_mm)


def known(readers: Readers, person: Person) -> Iterator[Figure]:
    """Film one side making each of the five movements by known amounts, and read it from a file and from a camera."""
    rest = person.picture("rest")
    (rest,) = at_webcam_scale([rest], readers.portrait(rest).landmarks)
    portrait = readers.portrait(rest)
    index = list(Side).index(person.side)
    film = []
    held = {}
    for exercise, sizes_mm in KNOWN_MM.items():
        for start_mm, end_mm in pairwise((0.0, *sizes_mm, 0.0)):
            rising = np.linspace(start_mm, end_mm, RISING_FRAMES + 1)[1:]
            film += [_moved(portrait, exercise, person.side, mm) for mm in rising]
            if end_mm:
                held[exercise, end_mm] = slice(len(film), len(film) + HELD_FRAMES)
                film += film[-1:] * HELD_FRAMES
    for path in ("file", "camera"):
        readings = readers.read([rest] * 3, film, fps=FPS, camera=path == "camera")
        for (exercise, true_mm), frames in held.items():
            read_mm = _median(readings.mm(exercise)[:, frames])
            yield Figure(f"{path}_{exercise}_{true_mm:g}_mm", person.name, read_mm[:, index])
            if true_mm == max(KNOWN_MM[exercise]):
                yield Figure(f"{path}_{exercise}_still_mm", person.name, np.abs(read_mm[:, 1 - index]))


def covers(readers: Readers, person: Person) -> Iterator[Figure]:
    """Draw each cover over one eye. It is noticed if that eye alone is called covered."""
    rest = person.picture("rest")
    rest, smile = at_webcam_scale([rest, person.picture("smile")], readers.portrait(rest).landmarks)
    side = person.side
    random = np.random.default_rng(0)

    def covered_eyes(picture: Array) -> tuple[Side, ...]:
        return face_in(readers, disturbed(picture, 1.0, random)).anchor.covered.eyes

    for picture in (rest, smile, readers.portrait(rest).lowered_lid(rest, side, 8.0)):
        yield Figure("bare_eye_called_covered", person.name, np.array([bool(covered_eyes(picture)), 0.0]))
    for kind in EYE_COVERS:
        noticed = covered_eyes(with_eye_cover(readers.portrait(rest), rest, side, kind)) == (side,)
        yield Figure(f"{kind}_noticed", person.name, np.array([noticed, 0.0]))


def strangers(readers: Readers, person: Person, others: Sequence[Person]) -> Iterator[Figure]:
    """Check who is accepted after a moment with no face: the same person should be, and the `others` should not.

    The stock network accepts anyone.
    """

    def webcam(who: Person, pose: str) -> Array:
        """Return a portrait as a webcam would show it: small, swayed and noisy."""
        picture = who.picture(pose)
        small = at_webcam_scale([picture], readers.portrait(picture).landmarks)[0]
        return disturbed(small, float(len(pose)), random)

    def admitted(picture: Array) -> bool:
        """Return True if the tracker, after a blank picture, does not call this one another person's face."""
        readers.ours.rest_on([resting])
        readers.ours.frame(0, np.zeros_like(picture))
        return readers.ours.frame(1, picture).trouble is not Trouble.OTHER_FACE

    random = np.random.default_rng(0)
    resting = face_in(readers, webcam(person, "rest")).sighting
    for pose in ("smile", "side_lit"):
        if person.has(f"{pose}.jpg"):
            yield Figure("found_again", f"{person.name}, {pose}", np.array([admitted(webcam(person, pose)), 1.0]))
    for other in others:
        yield Figure(
            "stranger_admitted", f"{person.name}, {other.name}", np.array([admitted(webcam(other, "smile")), 1.0])
        )


def _moved(portrait: Portrait, exercise: Exercise, side: Side, mm: float) -> Array:
    """Draw the portrait with one side making a movement of `mm`."""
    if exercise is Exercise.EYE:
        return portrait.lowered_lid(portrait.picture, side, mm)
    return portrait.pulled(portrait.picture, _moves(exercise, side, mm))


def _median(mm: Array) -> Array:
    """Return the median over the pictures (axis 1) that were measured."""
    with warnings.catch_warnings(action="ignore"):  # NumPy warns if a tracker measured none
        return np.asarray(np.nanmedian(mm, axis=1))


def _left_first(pair_px: Array) -> Array:
    """Order a pair of points so that the person's left, which is on the right of the picture, comes first."""
    return np.asarray(pair_px[np.argsort(-pair_px[:, 0])])


def _smile_findings(readers: Readers, path: str, rest: Array, smile: Array) -> list[Finding | None]:
    """Return each tracker's finding for a smile, or None where it has none.

    If `path` is "photos", the two pictures are read as photos. Otherwise a camera is shown one and then the other.
    """
    stock_rest = Rest.of([readers.portrait(rest).landmarks])
    if path == "photos":
        stock = FaceMeter(stock_rest).read(0, readers.portrait(smile).landmarks).raw
        movements = photographed(readers, face_in(readers, rest), smile), stock
        return [_finding_in_photo(movement, Exercise.SMILE, stock_rest) if movement else None for movement in movements]
    rows = readers.read([rest] * 3, [smile] * 2 * HELD_FRAMES, fps=FPS, camera=True).movements
    findings = []
    for row in rows:
        readings = [Reading(frame / FPS, raw=movement) for frame, movement in enumerate(row) if movement]
        findings.append(finding_in(readings, Exercise.SMILE, stock_rest))
    return findings


def _both_mm(finding: Finding | None) -> list[float]:
    """Return a finding's left and right excursions, with NaN for one that is missing."""
    both_mm = finding.excursion_mm.both if finding else (None, None)
    return [np.nan if mm is None else mm for mm in both_mm]


def _ratios(findings: Sequence[Finding | None], affected: Side) -> Array:
    """Return each tracker's ratio of the affected side to the healthy one, or NaN where it has none."""
    return np.array([ratio[0] if finding and (ratio := finding.ratio(affected)) else np.nan for finding in findings])


def _grades(findings: Sequence[Finding | None], affected: Side) -> Array:
    """Return each tracker's suggested grade of the smile. A grade that could not be given counts as 0."""
    at_rest = FaceFigure(canonical_face().points_mm).measures()
    assessments = (Assessment(at_rest, {Exercise.SMILE: finding} if finding else {}) for finding in findings)
    return np.array([suggest(assessment, (affected,)).get("voluntary_smile", 0) for assessment in assessments])
