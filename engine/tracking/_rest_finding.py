"""Find the frames of a video in which the face is at rest and the camera has settled."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures._corners import OUTWARD
from biomech.measures.head_frame import locate_head, to_head_frame
from engine.tracking._expression import Expression, beyond_shape, surely_moving, unrest
from engine.tracking._framing import out_of_picture
from engine.tracking.networks import Crop
from engine.tracking.tracker import LandmarkTracker

SETTLING_S = 2.0  # how long after the first face a camera may take to settle
SEARCH_S = 60.0  # how far after the first face a rest is sought
SETTLED_LIGHT, SETTLED_SHARPNESS = 1.15, 0.6  # as ratios to their usual values a little later
PLAINLY_AT_REST = 0.4  # an opening with less unrest than this is taken without looking further
BETTER = 0.3  # a later rest must have this much less unrest, since people are asked to begin at rest
UNREST_PER_MM, UNREST_PER_DEG, FREE_TURN_DEG = 0.25, 0.04, 10.0  # of wavering, and of a head that is turned
# A faint or a one-sided smile is rated little above a rest. A fall in its rating by the first amount hints that it has
# ended, and a fall by the second shows it, provided that a mouth corner has also come in and down.
SMILE_MAY_HAVE_ENDED, SMILE_HAS_ENDED = 0.05, 0.3
RELAXING_MM = 1.5
RELAXING_DEG = (30.0, 70.0)  # below the level: a pucker's corner moves flatter, and a frown's steeper
WATCHED = [*lm.MOUTH_CORNER.both, *lm.UPPER_LID.both, lm.LOWER_LIP_INNER, lm.MID_BROW.left[0], lm.MID_BROW.right[0]]


@dataclass(frozen=True)
class Glimpse:
    """Holds what the search for a rest needs to know of one frame with a face."""

    frame: int
    time_s: float
    crop: Crop
    expression: Array
    places_mm: Array
    yaw_deg: float
    light: float
    sharpness: float


@dataclass(frozen=True)
class FoundRest:
    """Says which frames of a video were chosen as its rest."""

    frames: range
    doubtful: bool  # even these show a movement
    more_relaxed: range | None = None  # later frames, which are the rest if these are a faint smile


def find_rest(pictures: Iterable[tuple[float, Array]], count: int) -> FoundRest | None:
    """Choose `count` frames in a row among the (seconds, RGB picture) of a video. None if it shows no face."""
    tracker, expression = LandmarkTracker(), Expression()
    glimpses: list[Glimpse] = []
    looked_further = False
    for frame, (time_s, picture) in enumerate(pictures):
        if (landmarks := tracker.track(picture)) is not None:
            glimpse = _glimpse(frame, time_s, picture, landmarks, expression)
            in_picture = not out_of_picture(landmarks, picture.shape[1::-1])
            # A face in another place may be another person's.
            if in_picture and (not glimpses or glimpses[0].crop.contains(glimpse.crop)):
                glimpses.append(glimpse)
        elapsed_s = time_s - glimpses[0].time_s if glimpses else 0.0
        if elapsed_s > SETTLING_S and not looked_further:
            looked_further = True
            opening = _runs(_settled(glimpses), count)[0]
            if _unrest(opening) < PLAINLY_AT_REST and _smile(opening) < SMILE_MAY_HAVE_ENDED:
                break
        if elapsed_s > SEARCH_S:
            break
    return rest_among(_runs(_settled(glimpses), count)) if glimpses else None


def rest_among(runs: list[list[Glimpse]]) -> FoundRest:
    """Take the opening run, unless a later one is evidently calmer, or shows that the opening was a smile."""
    opening = runs[0]
    calmest = min(runs, key=_unrest)
    if _evident_unrest(opening) > max(PLAINLY_AT_REST, _evident_unrest(calmest) + BETTER):
        return _found(calmest)
    relaxed = min((run for run in runs if _has_relaxed(opening, run)), key=_unrest, default=None)
    if relaxed and _smile(relaxed) < _smile(opening) - SMILE_HAS_ENDED:
        return _found(relaxed)
    return _found(opening, relaxed)


def _found(run: list[Glimpse], more_relaxed: list[Glimpse] | None = None) -> FoundRest:
    doubtful = surely_moving(np.median([glimpse.expression for glimpse in run], axis=0))
    return FoundRest(_frames(run), doubtful, _frames(more_relaxed) if more_relaxed else None)


def _frames(run: list[Glimpse]) -> range:
    return range(run[0].frame, run[-1].frame + 1)


def _has_relaxed(opening: list[Glimpse], later: list[Glimpse]) -> bool:
    """Tell whether the face has changed as it does when a smile ends, going by the corner that has moved further."""
    if _smile(later) > _smile(opening) - SMILE_MAY_HAVE_ENDED or _unrest(later) > _unrest(opening):
        return False
    smiles_mm = (_corners_mm(opening) - _corners_mm(later)) * OUTWARD
    outward_mm, upward_mm = max(smiles_mm.tolist(), key=lambda move_mm: math.hypot(*move_mm))
    slope_deg = math.degrees(math.atan2(upward_mm, outward_mm))
    return math.hypot(outward_mm, upward_mm) > RELAXING_MM and RELAXING_DEG[0] < slope_deg < RELAXING_DEG[1]


def _corners_mm(run: list[Glimpse]) -> Array:
    """Return the mean places (2, 2) of the left mouth corner and the right."""
    return np.asarray(np.mean([glimpse.places_mm[:2] for glimpse in run], axis=0))


def _smile(run: list[Glimpse]) -> float:
    return float(_expression(run)[0])


def _glimpse(frame: int, time_s: float, picture: Array, landmarks: Array, expression: Expression) -> Glimpse:
    crop = Crop.around(landmarks)
    head = locate_head(landmarks)
    middle = Crop(crop.x, crop.y, crop.size / 2, crop.angle).cut(picture, 96)
    grey = cv2.cvtColor(middle, cv2.COLOR_RGB2GRAY)
    light = float(grey.mean()) + 1
    edges = cv2.Laplacian(cv2.GaussianBlur(grey, (0, 0), 0.8), cv2.CV_32F)
    sharpness = float(np.abs(edges).mean()) / light
    places_mm = to_head_frame(landmarks, head)[WATCHED, :2]
    yaw_deg = Pose.of(head.rotation).yaw_deg
    return Glimpse(frame, time_s, crop, expression(landmarks), places_mm, yaw_deg, light, sharpness)


def _settled(glimpses: list[Glimpse]) -> list[Glimpse]:
    """Leave out the opening frames, for as long as the camera is still adjusting its exposure or its focus."""
    early = [glimpse for glimpse in glimpses if glimpse.time_s - glimpses[0].time_s <= SETTLING_S]
    light, sharpness = np.median([(glimpse.light, glimpse.sharpness) for glimpse in early[len(early) // 2 :]], axis=0)
    for index, glimpse in enumerate(early):
        if (
            1 / SETTLED_LIGHT < glimpse.light / light < SETTLED_LIGHT
            and glimpse.sharpness >= SETTLED_SHARPNESS * sharpness
        ):
            return glimpses[index:]
    return glimpses


def _runs(glimpses: list[Glimpse], count: int) -> list[list[Glimpse]]:
    """Return every stretch of `count` frames in a row. If there is none, the first frames with a face stand for one."""
    runs = (glimpses[start : start + count] for start in range(len(glimpses) - count + 1))
    return [run for run in runs if run[-1].frame - run[0].frame < count] or [glimpses[:count]]


def _unrest(run: list[Glimpse]) -> float:
    return unrest(_expression(run)) + _unsteadiness(run)


def _evident_unrest(run: list[Glimpse]) -> float:
    """Return the part of a run's unrest that the shape of a resting face cannot account for."""
    return unrest(beyond_shape(_expression(run))) + _unsteadiness(run)


def _expression(run: list[Glimpse]) -> Array:
    return np.asarray(np.mean([glimpse.expression for glimpse in run], axis=0))


def _unsteadiness(run: list[Glimpse]) -> float:
    """Return the unrest that comes from wavering features and from a turned head."""
    wavering_mm = np.std([glimpse.places_mm for glimpse in run], axis=0).max()
    turn_deg = max(abs(run[0].yaw_deg) - FREE_TURN_DEG, 0.0)
    return float(UNREST_PER_MM * wavering_mm + UNREST_PER_DEG * turn_deg)
