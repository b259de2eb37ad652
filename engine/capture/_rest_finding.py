"""Find the frames of a video in which the face is at rest and the camera has settled."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import locate_head, to_head_frame
from biomech.rigid import Pose
from engine.capture._expression import Expression, surely_moving, unrest
from engine.capture._framing import out_of_picture
from engine.capture.networks import Crop
from engine.capture.tracker import LandmarkTracker

SETTLING_S = 2.0  # how long after the first face a camera may take to settle
SEARCH_S = 60.0  # how far after the first face a rest is sought
SETTLED_LIGHT, SETTLED_SHARPNESS = 1.15, 0.6  # beside what they usually are a little later
PLAINLY_AT_REST = 0.4  # an opening with no more unrest is taken without looking further
BETTER = 0.3  # a later rest must have so much less, since people are asked to begin at rest
UNREST_PER_MM, UNREST_PER_DEG, FREE_TURN_DEG = 0.25, 0.04, 10.0  # of wavering, and of a head that is turned
WATCHED = [*lm.MOUTH_CORNER.both, *lm.UPPER_LID.both, lm.LOWER_LIP_INNER, lm.MID_BROW.left[0], lm.MID_BROW.right[0]]


@dataclass(frozen=True)
class Glimpse:
    """What matters of one frame with a face."""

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
    frames: range
    doubtful: bool  # even these show a movement


def find_rest(pictures: Iterable[tuple[float, Array]], count: int) -> FoundRest | None:
    """Choose `count` frames in a row among the (seconds, RGB picture) of a video. None if it shows no face."""
    tracker, expression = LandmarkTracker(), Expression()
    glimpses, looked_further = list[Glimpse](), False
    for frame, (time_s, picture) in enumerate(pictures):
        if (landmarks := tracker.track(picture)) is not None:
            glimpse = _glimpse(frame, time_s, picture, landmarks, expression)
            # A face in another place may be another person's.
            if not out_of_picture(landmarks, picture.shape[1::-1]) and (
                not glimpses or glimpses[0].crop.contains(glimpse.crop)
            ):
                glimpses.append(glimpse)
        elapsed_s = time_s - glimpses[0].time_s if glimpses else 0.0
        if elapsed_s > SETTLING_S and not looked_further:
            looked_further = True
            if _unrest(_runs(_settled(glimpses), count)[0]) < PLAINLY_AT_REST:
                break
        if elapsed_s > SEARCH_S:
            break
    if not glimpses:
        return None
    runs = _runs(_settled(glimpses), count)
    calmest = min(runs, key=_unrest)
    chosen = calmest if _unrest(calmest) < _unrest(runs[0]) - BETTER else runs[0]
    doubtful = surely_moving(np.median([glimpse.expression for glimpse in chosen], axis=0))
    return FoundRest(range(chosen[0].frame, chosen[-1].frame + 1), doubtful)


def _glimpse(frame: int, time_s: float, picture: Array, landmarks: Array, expression: Expression) -> Glimpse:
    crop, head = Crop.around(landmarks), locate_head(landmarks)
    grey = cv2.cvtColor(Crop(crop.x, crop.y, crop.size / 2, crop.angle).cut(picture, 96), cv2.COLOR_RGB2GRAY)
    light = float(grey.mean()) + 1
    sharpness = float(np.abs(cv2.Laplacian(cv2.GaussianBlur(grey, (0, 0), 0.8), cv2.CV_32F)).mean()) / light
    places_mm, yaw_deg = to_head_frame(landmarks, head)[WATCHED, :2], Pose.of(head.rotation).yaw_deg
    return Glimpse(frame, time_s, crop, expression(landmarks), places_mm, yaw_deg, light, sharpness)


def _settled(glimpses: list[Glimpse]) -> list[Glimpse]:
    """Leave out the opening frames, for as long as the exposure or the focus is still on its way."""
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
    """Every stretch of `count` frames in a row. If there is none, the first few frames with a face stand for one."""
    runs = (glimpses[start : start + count] for start in range(len(glimpses) - count + 1))
    return [run for run in runs if run[-1].frame - run[0].frame < count] or [glimpses[:count]]


def _unrest(run: list[Glimpse]) -> float:
    wavering_mm = np.std([glimpse.places_mm for glimpse in run], axis=0).max()
    turn_deg = max(abs(run[0].yaw_deg) - FREE_TURN_DEG, 0.0)
    expression = np.mean([glimpse.expression for glimpse in run], axis=0)
    return unrest(expression) + float(UNREST_PER_MM * wavering_mm + UNREST_PER_DEG * turn_deg)
