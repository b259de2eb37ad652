"""The trials of the bench. Each yields figures: one value for Mimique's tracker, and one for the stock network."""

import itertools
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.movement import Exercise, Movement
from biomech.measures.static import Figure as FaceFigure
from biomech.sides import Side, Sides
from engine.host import Host
from engine.render.booth import SIZE_PX
from engine.tracking.photo import photographed_face
from game.research.accuracy.tracker import clips
from game.research.accuracy.tracker.clips import Library, Take
from game.research.accuracy.tracker.readers import Readers, Readings
from game.research.accuracy.tracker.rendered_heads import RENDERED_HEADS, Studio
from game.research.accuracy.tracker.retouching import Portrait, with_hand

MEASURED = (Exercise.SMILE, Exercise.PUCKER, Exercise.BROW, Exercise.EYE)
WEAKNESS = (0.25, 0.5)  # of the live side's movement
SMILE_WAY = np.array([0.74, 0.67])  # outward and up
TURNS = (
    *(Pose(yaw_deg=angle) for angle in (5, 10, 15, -5, -10, -15)),
    *(Pose(pitch_deg=angle) for angle in (8, 15, -8, -15)),
    Pose(10, 10, -8),
    Pose(-10, -10, 15),
)
FPS, RUN_UP, LONGEST_RUN = 30, 15, 30  # the last two in frames
DROOP_MM, DRAG_MM = 5.0, 4.0
HANDS = (((0, -5), 0), ((0, -10), 170), ((0, 0), 90), ((35, 0), 100), ((0, 4), 20))  # from the lips, and the angle


@dataclass(frozen=True)
class Figure:
    trial: str
    case: str
    values: Array  # (2,), in the order of TRACKERS


def frozen(
    readers: Readers, library: Library, take: Take, filmed: bool = False, camera: bool = False
) -> Iterator[Figure]:
    """One half is held at rest, or moves by a known part of what the other does.

    When `filmed`, the pictures run on at a camera's rate, from a little before the movement. With `camera` too,
    they are played through the camera's source.
    """
    run = range(max(take.frames[0] - RUN_UP, take.rest.stop), min(take.frames[-1] + 1, take.frames[0] + LONGEST_RUN))
    frames = run if filmed else take.frames
    counted = np.array([take.frames[0] <= each and min(abs(each - np.array(take.frames))) <= 3 for each in frames])
    resting, moving = library.pictures(replace(take, frames=frames))
    portrait, exercise, prefix = (
        readers.portrait(resting[0]),
        take.exercise,
        "camera_" if camera else "filmed_" * filmed,
    )
    resting, moving = ([portrait.aligned(each, readers.landmarks(each)) for each in some] for some in (resting, moving))

    def mean_mm(resting: list[Array], moving: list[Array]) -> Array:
        return np.asarray(
            np.nanmean(readers.read(resting, moving, fps=FPS * filmed, camera=camera).mm(exercise)[:, counted], axis=1)
        )

    whole_mm = mean_mm(resting, moving)
    for still, live, side in ((0, 1, Side.LEFT), (1, 0, Side.RIGHT)):
        case = f"{take.file}, {side} still"
        halves = [[portrait.frozen(each, side) for each in some] for some in (resting, moving)]
        mm = mean_mm(*halves)
        yield Figure(f"{prefix}ghost_{exercise}", case, np.abs(mm[:, still]) / mm[:, live])
        yield Figure(f"{prefix}live_{exercise}", case, mm[:, live] / whole_mm[:, live])
        for part in () if filmed or exercise is Exercise.EYE else WEAKNESS:
            true_mm = part * whole_mm[0, live]
            weak = [portrait.pulled(each, _moves(exercise, side, true_mm)) for each in halves[1][::3]]
            read_mm = np.nanmean(readers.read(halves[0], weak).mm(exercise)[..., still], axis=1)
            yield Figure(f"weak_{part:.0%}", f"{exercise}, {case}", part * read_mm / true_mm)


def at_rest(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Whatever the person really did counts as error."""
    readings = readers.read(*library.pictures(take), disturb=False, fps=FPS, camera=True)
    for exercise in Exercise:
        yield Figure("rest_mm", f"{take.file}, {exercise}", _rms(readings, exercise))


def retouched(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """A corner that moves 1 mm; a face that is crooked at rest, and whose lips are then dragged across; drawn hands."""
    (picture,), _none = library.pictures(take)
    portrait = readers.portrait(picture)
    for index, side in enumerate(Side):
        case = f"{take.file}, {side}"
        small = portrait.pulled(picture, _moves(Exercise.SMILE, side, 1.0))
        mm = readers.read([picture] * 3, [small, picture] * 3).mm(Exercise.SMILE)[..., index]
        yield Figure("one_mm", case, mm[:, ::2].mean(axis=1))
        yield Figure("one_mm_margin_mm", case, mm[:, ::2].min(axis=1) - mm[:, 1::2].max(axis=1))
        crooked, smiling = (_crooked(portrait, side, smile_mm) for smile_mm in (0.0, 10.0))
        mm = readers.read([crooked] * 3, [smiling] * 3).mm(Exercise.SMILE).mean(axis=1)
        yield Figure("crooked_ghost", case, np.abs(mm[:, index]) / mm[:, 1 - index])
        droop_mm = _corner_heights(readers, picture) - _corner_heights(readers, crooked)
        yield Figure("droop_mm", case, side.sign * droop_mm)
    lips = portrait.shape_mm[lm.UPPER_LIP_INNER, :2]
    hands = [with_hand(portrait, picture, tuple(lips + offset), angle) for offset, angle in HANDS]
    covered = readers.read([picture] * 3, [each for hand in hands for each in (picture, hand)])
    yield Figure(
        "covered_missing", f"{take.file}, drawn hands", np.isnan(covered.mm(Exercise.SMILE)[:, 1::2, 0]).mean(axis=1)
    )


def covered(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """An uncovered face is missing too where it turns away, which the stock network's figure shows."""
    missing = np.isnan(readers.read(*library.pictures(take), disturb=False).mm(Exercise.SMILE)[..., 0]).mean(axis=1)
    yield Figure("covered_missing" if take in clips.COVERED else "uncovered_missing", take.file, missing)


def drift(readers: Readers, library: Library, take: Take, minutes: float = 10.0) -> Iterator[Figure]:
    """A clip runs to and fro at ten frames a second. Its resting frames are read before and after."""
    resting, moving = library.pictures(take)
    between = itertools.islice(itertools.cycle(moving + moving[::-1]), round(600 * minutes))
    count = 3 * len(resting)
    readings = readers.read(resting, itertools.chain(3 * resting, between, 3 * resting), fps=10)
    for exercise in MEASURED:
        mm = readings.mm(exercise)
        yield Figure(
            "drift_mm",
            f"{take.file}, {exercise}",
            np.abs(mm[:, -count:].mean(axis=1) - mm[:, :count].mean(axis=1)).max(axis=1),
        )


def rendered(readers: Readers) -> Iterator[Figure]:
    """Heads that turn at rest, and that move one side by a known amount."""
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host:
        for sitter in RENDERED_HEADS:
            with closing(Studio(host, sitter)) as studio:
                resting = [studio.posing(Movement(), Pose())] * 3
                turning = readers.read(resting, [studio.posing(Movement(), pose) for pose in TURNS])
                for exercise in MEASURED:
                    yield Figure(f"turning_{exercise}_mm", sitter.name, _rms(turning, exercise))
                for exercise, full_mm in zip(MEASURED, (10.0, 6.0, 6.0, 9.0), strict=True):
                    parts = np.array([*WEAKNESS, 1.0])
                    pictures = [studio.posing(_one_sided(exercise, part * full_mm), Pose(3, 2)) for part in parts]
                    mm = readers.read(resting, pictures).mm(exercise)
                    case = f"{sitter.name}, {exercise}"
                    yield Figure("rendered_error_mm", case, np.abs(mm[..., 0] - parts * full_mm).mean(axis=1))
                    yield Figure("rendered_ghost", case, np.abs(mm[:, -1, 1]) / mm[:, -1, 0])


def _one_sided(exercise: Exercise, mm: float) -> Movement:
    def left(value: float) -> Sides[float]:
        return Sides(value, 0.0)

    if exercise is Exercise.SMILE:
        return Movement(left(mm * SMILE_WAY[0]), left(mm * SMILE_WAY[1]))
    if exercise is Exercise.PUCKER:
        return Movement(left(-mm))
    return Movement(brow_mm=left(mm)) if exercise is Exercise.BROW else Movement(closure_mm=left(mm))


def _moves(exercise: Exercise, side: Side, mm: float) -> dict[int, tuple[float, float]]:
    if exercise is Exercise.BROW:
        return {
            lm.MID_BROW[side][0]: (0, mm),
            lm.MID_BROW[side][3]: (0, mm),
            lm.UPPER_LID[side]: (0, 0),
            lm.INNER_CANTHUS[side]: (0, 0),
            lm.OUTER_CANTHUS[side]: (0, 0),
        }
    if exercise is Exercise.SNARL:
        lifted = dict.fromkeys(lm.BESIDE_NOSE[side], (0.0, mm))
        return lifted | {lm.MOUTH_CORNER[side]: (0, mm / 4), lm.BESIDE_NOSE[side.other][0]: (0, 0)}
    outward, upward = mm * SMILE_WAY if exercise is Exercise.SMILE else (-mm, 0)
    return {lm.MOUTH_CORNER[side]: (side.sign * outward, upward), lm.MOUTH_CORNER[side.other]: (0, 0)}


def _crooked(portrait: Portrait, affected: Side, smile_mm: float) -> Array:
    """The affected corner hangs and stays; the lips go toward the healthy side, and further in a smile."""
    toward = -affected.sign
    moves = _moves(Exercise.SMILE, affected.other, smile_mm) | {lm.MOUTH_CORNER[affected]: (0, -DROOP_MM)}
    return portrait.pulled(
        portrait.picture, moves | {lm.UPPER_LIP_INNER: (toward * DRAG_MM * (0.5 + smile_mm / 10), 0)}
    )


def _corner_heights(readers: Readers, picture: Array) -> Array:
    """Left minus right, by each tracker."""
    ours = photographed_face(picture, tracker=readers.ours)
    shapes = (ours.shape_mm if ours else np.full((lm.COUNT, 3), np.nan)), readers.portrait(picture).shape_mm
    return np.array([FaceFigure(shape).measures().corner_height_left_minus_right_mm for shape in shapes])


def _rms(readings: Readings, exercise: Exercise) -> Array:
    """Of the worse side."""
    return np.asarray(np.sqrt(np.nanmean(readings.mm(exercise) ** 2, axis=1)).max(axis=1))
