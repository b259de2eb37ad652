"""Judge whether a face is in repose, since any expression in its pictures would stay on the head for good.

A palsy is lopsided, and age lowers the corners of the mouth, so neither asymmetry nor a drooping corner counts against
a face. The limits lie beyond all 61 resting adults of the London set, with and without a simulated droop.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import groupby

import numpy as np

from assets.text import N_
from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import locate_head, to_head_frame
from biomech.measures.movement import Movement
from engine.tracking._expression import BROWS, FROWN, JAW, PUCKER, SMILE, Expression

BROWS_DOWN = [1, 2]  # among the network's outputs
USUAL_EYE_DISTANCE_MM = 63.0  # gives the scale, which the irises of shut eyes cannot
# The most that a resting face shows. Those without a unit are the network's ratings, from 0 to 1.
MOST_SMILE = 0.5
MOST_GRIN, GRIN_PARTING_MM = 0.15, 3.0  # a faint smile is told from the lips' own shape by the teeth that it bares
MOST_PARTING_MM = 9.0  # slack lips hang apart, but the jaw stays up
MOST_JAW, JAW_PARTING_MM = 0.1, 6.0
MOST_PUCKER = 0.95
MOST_FROWN = 0.8  # low brows are rated as high as a mild frown
MOST_CORNERS_DOWN = 0.7
MOST_INNER_BROWS, MOST_OUTER_BROWS = 0.8, 0.55
LEAST_LID_GAP_MM = 4.0
MOST_SMILE_MM, MOST_BROW_MM = 4.0, 3.0  # from a known rest: well under half of a full movement
HELD_S = 0.25  # in speech the lips meet for less time than this
EFFORT_PER_DEG, EFFORT_PER_MM = 0.02, 0.1  # of a turned head, and of parted lips or of lids that are on their way down
NEARLY_AS_CALM = 0.1


class Unrest(Enum):
    """Names what a face is doing instead of resting. Each value holds the cause, and what to ask of the person."""

    SMILE = (N_("the face is smiling"), N_("Let your smile fade, and let your cheeks go soft."))
    PUCKER = (N_("the lips are puckered"), N_("Let your lips go soft."))
    OPEN_MOUTH = (N_("the mouth is open"), N_("Let your lips come gently together, without forcing."))
    FROWN = (N_("the face is frowning"), N_("Let your forehead and your mouth go soft."))
    RAISED_BROWS = (N_("the eyebrows are raised"), N_("Let your eyebrows come down softly."))
    SHUT_EYES = (N_("the eyes are shut"), N_("Open your eyes gently, and look ahead."))

    def __init__(self, cause: str, request: str) -> None:
        self.cause = cause
        self.request = request


@dataclass(frozen=True)
class Demeanour:
    """Says how a face looks in one picture."""

    unrest: Unrest | None  # None if it may be at rest
    effort: float  # ranks pictures of one person: the lower, the better for a front view
    lid_gap_mm: float  # of the wider eye


class ReposeJudge(Expression):
    """Tells a resting face from one that makes an expression, by its landmarks in a single picture."""

    def demeanour(self, landmarks: Array) -> Demeanour:
        """Judge the network's own landmarks (478, 3) of a face that is seen from the front."""
        ratings = self._run(landmarks[self._read, :2].astype(np.float32))[0].ravel()
        head = locate_head(landmarks)
        shape = to_head_frame(landmarks, head)
        left, right = (shape[list(lm.INNER_CANTHUS.both), :2] + shape[list(lm.OUTER_CANTHUS.both), :2]) / 2
        heights_mm = shape[:, 1] * USUAL_EYE_DISTANCE_MM / np.linalg.norm(left - right)
        parting_mm = heights_mm[lm.UPPER_LIP_INNER] - heights_mm[lm.LOWER_LIP_INNER]
        lid_gap_mm = np.max(heights_mm[list(lm.UPPER_LID.both)] - heights_mm[list(lm.LOWER_LID.both)])
        inner_brows, *outer_brows = ratings[BROWS]
        grinning = ratings[SMILE].min() > MOST_GRIN and parting_mm > GRIN_PARTING_MM
        gaping = ratings[JAW].max() > MOST_JAW and parting_mm > JAW_PARTING_MM
        shown = {
            Unrest.SMILE: ratings[SMILE].max() > MOST_SMILE or grinning,
            Unrest.PUCKER: ratings[PUCKER].max() > MOST_PUCKER,
            Unrest.OPEN_MOUTH: parting_mm > MOST_PARTING_MM or gaping,
            Unrest.FROWN: ratings[BROWS_DOWN].min() > MOST_FROWN or ratings[FROWN].min() > MOST_CORNERS_DOWN,
            Unrest.RAISED_BROWS: inner_brows > MOST_INNER_BROWS and min(outer_brows) > MOST_OUTER_BROWS,
            Unrest.SHUT_EYES: lid_gap_mm < LEAST_LID_GAP_MM,
        }
        # The network rates many resting lips as somewhat puckered and many resting brows as somewhat raised, so the
        # squares let those count only when they are strong.
        effort = ratings[SMILE].max() + 2 * ratings[BROWS_DOWN].max() + ratings[FROWN].max()
        effort += ratings[PUCKER].max() ** 2 / 2 + inner_brows**2
        effort += EFFORT_PER_MM * max(parting_mm, 0) + EFFORT_PER_DEG * abs(Pose.of(head.rotation).yaw_deg)
        return Demeanour(next((kind for kind in shown if shown[kind]), None), float(effort), float(lid_gap_mm))


def unrest_in(movement: Movement) -> Unrest | None:
    """Name an expression that shows against the person's own rest, where one picture alone might not betray it."""
    if max(movement.smile_mm.both) > MOST_SMILE_MM:
        return Unrest.SMILE
    if min(movement.brow_mm.both) < -MOST_BROW_MM:
        return Unrest.FROWN
    return Unrest.RAISED_BROWS if max(movement.brow_mm.both) > MOST_BROW_MM else None


def held_at_rest(demeanours: Sequence[Demeanour], times_s: Sequence[float]) -> list[int]:
    """Return the indices of the frames in which a rest is held, and not just passed through between two movements.

    A rest at the very start counts however short it is, since it began before the video did. A blink ends no rest.
    """
    held = []
    frames = range(len(demeanours))
    for calm, group in groupby(frames, lambda frame: demeanours[frame].unrest in (None, Unrest.SHUT_EYES)):
        run = list(group)
        if calm and (run[0] == 0 or times_s[run[-1]] - times_s[run[0]] >= HELD_S):
            held += [frame for frame in run if demeanours[frame].unrest is None]
    return held


def calmest(demeanours: Sequence[Demeanour], among: Sequence[int]) -> list[int]:
    """Return those of the indices `among` at which the face is about as relaxed as it ever is, and not mid-blink."""
    usual_gap_mm = np.median([demeanours[index].lid_gap_mm for index in among])
    efforts = [
        demeanours[index].effort + EFFORT_PER_MM * max(usual_gap_mm - demeanours[index].lid_gap_mm, 0)
        for index in among
    ]
    return [index for index, effort in zip(among, efforts, strict=True) if effort <= min(efforts) + NEARLY_AS_CALM]


def commonest_unrest(demeanours: Sequence[Demeanour]) -> Unrest | None:
    """Return what the face does most often when it is not at rest, or None if it always is."""
    seen = [demeanour.unrest for demeanour in demeanours if demeanour.unrest]
    return max(seen, key=seen.count, default=None)
