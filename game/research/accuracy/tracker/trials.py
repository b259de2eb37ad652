"""Test the tracker on real clips and rendered heads.

Each trial yields figures, which hold one value for Mimique's tracker and one for the stock network.
"""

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
FPS = 30
RUN_UP = 15  # frames that are filmed before a movement
LONGEST_RUN = 30  # the most frames that are filmed from its start
DROOP_MM = 5.0
DRAG_MM = 4.0
# Each drawn hand has an offset from the lips in millimetres, and an angle in degrees.
HANDS = (((0, -5), 0), ((0, -10), 170), ((0, 0), 90), ((35, 0), 100), ((0, 4), 20))


@dataclass(frozen=True)
class Figure:
    """A figure holds what both trackers scored in one case of a trial."""

    trial: str
    case: str
    values: Array  # (2,), in the order of TRACKERS


def frozen(
    readers: Readers, library: Library, take: Take, filmed: bool = False, camera: bool = False
) -> Iterator[Figure]:
    """Hold one half of a moving face at rest, or move it by a known part of the other's move, and read both sides.

    When `filmed`, the pictures run on at a camera's rate, from a little before the movement. With `camera` too, they
    are played through the camera's source.
    """
    run = range(max(take.frames[0] - RUN_UP, take.rest.stop), min(take.frames[-1] + 1, take.frames[0] + LONGEST_RUN))
    frames = run if filmed else take.frames
    counted = np.array([take.frames[0] <= frame and min(abs(frame - np.array(take.frames))) <= 3 for frame in frames])
    resting, moving = library.pictures(replace(take, frames=frames))
    portrait = readers.portrait(resting[0])
    exercise = take.exercise
    if camera:
        prefix = "camera_"
    elif filmed:
        prefix = "filmed_"
    else:
        prefix = ""
    resting = [portrait.aligned(picture, readers.landmarks(picture)) for picture in resting]
    moving = [portrait.aligned(picture, readers.landmarks(picture)) for picture in moving]

    def mean_mm(resting: list[Array], moving: list[Array]) -> Array:
        """Return the mean excursion (tracker, side) over the frames that count."""
        readings = readers.read(resting, moving, fps=FPS if filmed else 0, camera=camera)
        return np.asarray(np.nanmean(readings.mm(exercise)[:, counted], axis=1))

    whole_mm = mean_mm(resting, moving)
    for still, live, side in ((0, 1, Side.LEFT), (1, 0, Side.RIGHT)):
        case = f"{take.file}, {side} still"
        frozen_resting = [portrait.frozen(picture, side) for picture in resting]
        frozen_moving = [portrait.frozen(picture, side) for picture in moving]
        mm = mean_mm(frozen_resting, frozen_moving)
        yield Figure(f"{prefix}ghost_{exercise}", case, np.abs(mm[:, still]) / mm[:, live])
        yield Figure(f"{prefix}live_{exercise}", case, mm[:, live] / whole_mm[:, live])
        if filmed or exercise is Exercise.EYE:
            continue
        for part in WEAKNESS:
            true_mm = part * whole_mm[0, live]
            weak = [portrait.pulled(picture, _moves(exercise, side, true_mm)) for picture in frozen_moving[::3]]
            read_mm = np.nanmean(readers.read(frozen_resting, weak).mm(exercise)[..., still], axis=1)
            yield Figure(f"weak_{part:.0%}", f"{exercise}, {case}", part * read_mm / true_mm)


def at_rest(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Measure how much movement is read in a resting face. Whatever the person really did counts as error."""
    readings = readers.read(*library.pictures(take), disturb=False, fps=FPS, camera=True)
    for exercise in Exercise:
        yield Figure("rest_mm", f"{take.file}, {exercise}", _rms(readings, exercise))


def retouched(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Draw known changes on one resting frame, and measure how they are read.

    The changes are a corner that moves 1 mm; a face that is crooked at rest, and whose lips are then dragged across by
    a smile; and hands over the mouth.
    """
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
    covered = readers.read([picture] * 3, [shown for hand in hands for shown in (picture, hand)])
    missing = np.isnan(covered.mm(Exercise.SMILE)[:, 1::2, 0]).mean(axis=1)
    yield Figure("covered_missing", f"{take.file}, drawn hands", missing)


def covered(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Measure the share of frames that go unmeasured, in a take with a covered mouth or in one without.

    An uncovered face goes unmeasured too where it turns away, which the stock network's figure shows.
    """
    readings = readers.read(*library.pictures(take), disturb=False)
    missing = np.isnan(readings.mm(Exercise.SMILE)[..., 0]).mean(axis=1)
    yield Figure("covered_missing" if take in clips.COVERED else "uncovered_missing", take.file, missing)


def drift(readers: Readers, library: Library, take: Take, minutes: float = 10.0) -> Iterator[Figure]:
    """Measure how far the reading of a rest drifts while a clip runs to and fro for `minutes`.

    The clip runs at ten frames a second. Its resting frames are read before and after.
    """
    resting, moving = library.pictures(take)
    between = itertools.islice(itertools.cycle(moving + moving[::-1]), round(600 * minutes))
    count = 3 * len(resting)
    readings = readers.read(resting, itertools.chain(3 * resting, between, 3 * resting), fps=10)
    for exercise in MEASURED:
        mm = readings.mm(exercise)
        before_mm = mm[:, :count].mean(axis=1)
        after_mm = mm[:, -count:].mean(axis=1)
        yield Figure("drift_mm", f"{take.file}, {exercise}", np.abs(after_mm - before_mm).max(axis=1))


def rendered(readers: Readers) -> Iterator[Figure]:
    """Measure the errors on rendered heads that turn at rest, and that move one side by a known amount."""
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host:
        for head in RENDERED_HEADS:
            with closing(Studio(host, head)) as studio:
                resting = [studio.posing(Movement(), Pose())] * 3
                turning = readers.read(resting, [studio.posing(Movement(), pose) for pose in TURNS])
                for exercise in MEASURED:
                    yield Figure(f"turning_{exercise}_mm", head.name, _rms(turning, exercise))
                for exercise, full_mm in zip(MEASURED, (10.0, 6.0, 6.0, 9.0), strict=True):
                    parts = np.array([*WEAKNESS, 1.0])
                    pictures = [studio.posing(_one_sided(exercise, part * full_mm), Pose(3, 2)) for part in parts]
                    mm = readers.read(resting, pictures).mm(exercise)
                    case = f"{head.name}, {exercise}"
                    yield Figure("rendered_error_mm", case, np.abs(mm[..., 0] - parts * full_mm).mean(axis=1))
                    yield Figure("rendered_ghost", case, np.abs(mm[:, -1, 1]) / mm[:, -1, 0])


def _one_sided(exercise: Exercise, mm: float) -> Movement:
    """Return a movement in which only the left side does the exercise, by `mm`."""

    def left(value: float) -> Sides[float]:
        return Sides(value, 0.0)

    if exercise is Exercise.SMILE:
        return Movement(left(mm * SMILE_WAY[0]), left(mm * SMILE_WAY[1]))
    if exercise is Exercise.PUCKER:
        return Movement(left(-mm))
    return Movement(brow_mm=left(mm)) if exercise is Exercise.BROW else Movement(closure_mm=left(mm))


def _moves(exercise: Exercise, side: Side, mm: float) -> dict[int, tuple[float, float]]:
    """Return the moves (x, y) in mm, by landmark, that make one side do an exercise. They suit `Portrait.pulled`.

    A move of (0, 0) holds its landmark still.
    """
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
    """Draw a crooked face, whose healthy side smiles by `smile_mm`.

    The affected corner hangs and stays still. The lips are dragged toward the healthy side, and further in a smile.
    """
    toward = -affected.sign
    moves = _moves(Exercise.SMILE, affected.other, smile_mm) | {lm.MOUTH_CORNER[affected]: (0, -DROOP_MM)}
    moves[lm.UPPER_LIP_INNER] = (toward * DRAG_MM * (0.5 + smile_mm / 10), 0)
    return portrait.pulled(portrait.picture, moves)


def _corner_heights(readers: Readers, picture: Array) -> Array:
    """Return the height of the left mouth corner minus that of the right in mm, as each tracker reads it."""
    ours = photographed_face(picture, tracker=readers.ours)
    our_shape = ours.shape_mm if ours else np.full((lm.COUNT, 3), np.nan)
    shapes = our_shape, readers.portrait(picture).shape_mm
    return np.array([FaceFigure(shape).measures().corner_height_left_minus_right_mm for shape in shapes])


def _rms(readings: Readings, exercise: Exercise) -> Array:
    """Return each tracker's root mean square excursion in mm, on the side where it is larger."""
    return np.asarray(np.sqrt(np.nanmean(readings.mm(exercise) ** 2, axis=1)).max(axis=1))
