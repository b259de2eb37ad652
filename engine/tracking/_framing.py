"""Notice a face that is partly out of the picture, where the landmark network would invent the rest."""

from collections.abc import Sequence

import numpy as np

from biomech.arrays import Array
from biomech.measures import landmarks as lm

FEATURES = [*lm.BROW_TOP.left, *lm.BROW_TOP.right, *lm.OUTER_CANTHUS.both, *lm.UPPER_LIP, *lm.LOWER_LIP]
EDGE_MARGIN = 0.06  # of the span of the eyes: about 5 mm, since the network squeezes a face into what it can see


def out_of_picture(landmarks: Array, size_px: Sequence[int]) -> bool:
    """Tell whether a brow, an eye or the mouth is at the picture's edge or beyond. Hair and chin may be cut off."""
    features = landmarks[FEATURES, :2]
    margin_px = EDGE_MARGIN * np.linalg.norm(landmarks[lm.OUTER_CANTHUS.left] - landmarks[lm.OUTER_CANTHUS.right])
    return bool(features.min() < margin_px or (features.max(axis=0) > np.subtract(size_px, 1 + margin_px)).any())
