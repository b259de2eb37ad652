"""Judge from one sight of a face whether it is at rest, with the Face Landmarker's network for expressions."""

import numpy as np

from biomech.arrays import Array
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from engine.tracking.networks import _Network

# The network reads these outlines, with the irises, in the order of their numbers. The left side follows the right.
_MIDLINE = (1, 4, 5, 6, 8, 10, 152, 168, 195, 197)
_RIGHT_BROW_BELOW = (55, 65, 52, 53, 46)
_RIGHT_OUTLINE = (109, 67, 103, 54, 21, 162, 127, 234, 93, 132, 58, 172, 136, 150, 149, 176, 148)
# Its outputs that belong to each kind of expression.
SMILE = [44, 45]
PUCKER = [32, 38]
JAW = [25]
SNARL = [48, 49]
FROWN = [30, 31]
BROWS = [3, 4, 5]
SHUT = [9, 10]
# Each of these arrays has one value for each kind, in the order above.
WEIGHTS = np.array([1.0, 0.4, 1.0, 0.5, 1.0, 0.6, 0.6])  # resting faces differ most in their lips, brows and lids
SURELY = np.array([0.7, 0.97, 0.6, 0.8, 0.7, 0.85, 0.7])  # more than any of 55 resting adults shows
RESTING = np.array([0.55, SURELY[1], 0, 0, 0, 0, 0])  # some lips are rated this high by their shape alone


class Expression(_Network):
    """Rates a face's expression from its landmarks."""

    def __init__(self) -> None:
        super().__init__("face_blendshapes.tflite")
        lips = (*lm.UPPER_LIP, *lm.LOWER_LIP, *lm.UPPER_LIP_INSIDE, *lm.LOWER_LIP_INSIDE)
        right = [*_MIDLINE, *lips, *lm.EYE_OUTLINE.right, *lm.BROW_TOP.right, *_RIGHT_BROW_BELOW, *_RIGHT_OUTLINE]
        self._read = np.unique([*right, *canonical_face().twins[right], *range(lm.SKIN_COUNT, lm.COUNT)])

    def __call__(self, landmarks: Array) -> Array:
        """Rate from 0 to 1 how a face smiles, puckers, gapes, snarls, frowns, lifts its brows and shuts its eyes."""
        weights = self._run(landmarks[self._read, :2].astype(np.float32))[0].ravel()
        strongest = [weights[kind].max() for kind in (SMILE, PUCKER, JAW, SNARL, FROWN, BROWS)]
        return np.array([*strongest, weights[SHUT].min()])


def unrest(expression: Array) -> float:
    """Combine the strengths (7,) into one figure: about 0.3 or less at rest, and about 1 in a full movement."""
    return float(expression @ WEIGHTS + 0.5 * (expression[1] > SURELY[1]))


def beyond_shape(expression: Array) -> Array:
    """Leave out of the strengths (7,) a smile or a pucker that may be only the shape of this face's lips."""
    return np.asarray(expression * (expression > RESTING))


def surely_moving(expression: Array) -> bool:
    """Tell whether any of the strengths (7,) is more than a resting face shows."""
    return bool((expression > SURELY).any())
