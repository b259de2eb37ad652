"""Map the synkinesis in a recording: find where the upper face moves with the mouth."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from biomech.animation.head import driving_landmarks
from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.synkinesis import BLINK_S
from biomech.sides import Sides, each_side

LEAST_MOUTH_MM = 2.0
LEAST_S = 1.5
AT_REST, AT_WORK = 0.25, 0.7  # of the mouth's largest movement


@dataclass(frozen=True)
class Coupling:
    """`Coupling` holds how far the eyes and the upper face move while the mouth works."""

    mouth_mm: float  # the corners' travel while the mouth works
    narrowing_mm: Sides[float]  # of each eye
    moves_mm: Array  # (80,): how far each driving point goes with it; 0 from the cheeks down


def eye_mouth_coupling(times_s: Array, moves_mm: Array) -> Coupling | None:
    """Measure the coupling in a recording's moves (t, 468, 3). Return None unless the mouth both rested and worked.

    A point counts as far as its median while the mouth works differs both from rest and from its median while the mouth
    rests. So a blink does not count, nor a brow or an eye that is moved on purpose in between.
    """
    if len(times_s) < 2 or np.ptp(times_s) < LEAST_S:
        return None
    frames = 2 * round(BLINK_S / 2 / np.median(np.diff(times_s))) + 1
    travel_mm = np.linalg.norm(moves_mm[:, lm.MOUTH_CORNER.both, :2], axis=2).max(axis=1)
    mouth_mm = median_filter(travel_mm, frames, mode="nearest")
    most_mm = float(mouth_mm.max())
    resting, working = mouth_mm < AT_REST * most_mm, mouth_mm > AT_WORK * most_mm
    if most_mm < LEAST_MOUTH_MM or not resting.any():
        return None
    at_work = np.median(moves_mm[working, :, :2], axis=0)
    between = np.median(moves_mm[resting, :, :2], axis=0)
    along = np.median([at_work, at_work - between, 0 * at_work], axis=0)
    points = driving_landmarks()
    upper_face = smoothstep(-24, -14, canonical_face().points_mm[points, 1])
    return Coupling(
        float(np.median(mouth_mm[working])),
        each_side(lambda side: float(along[lm.LOWER_LID[side], 1] - along[lm.UPPER_LID[side], 1])),
        upper_face * np.linalg.norm(along[points], axis=1),
    )
