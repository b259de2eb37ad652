"""Work out how far each mouth corner has moved.

The tracker reads a corner twice: in its own half of the face, mirrored into a whole one, and in the real whole face.
This module combines the two readings, and allows for a head that is seen from the side.
Moves are (2, 2): the left corner and the right, each outward and up, in millimetres.
"""

import numpy as np

from biomech.arrays import Array, smoothstep

OUTWARD = np.array([[1.0, 1.0], [-1.0, 1.0]])  # converts moves in the head frame to outward and up, and back
# For each millimetre, a corner comes this far forward as it moves in, and goes this far back as it moves out.
PROTRUSION, RETRACTION = 1.0, 0.4
PROTRUSION_DOUBT = 0.6  # people differ by this much, and a single camera cannot see it
EVEN = (0.3, 0.55)  # the corners come to count as alike as the lesser move over the greater rises through this range
APART_MM = (5.0, 6.5)  # few healthy corners differ by more in their moves, however large
UNDER_WAY_MM = (1.0, 3.0)  # the lesser corner comes to count as moving over this range
WHOLE_FACE_SAY = 0.5  # the weight of the whole face's reading in the difference between the corners


def settled(halves_mm: Array, whole_mm: Array, seeming: Array) -> Array:
    """Return the corners' moves, given their readings in the mirrored halves and in the whole face.

    `seeming` (2,) is how far a point seems to move across and up, for each millimetre that it comes forward.

    The halves are read independently, so a small error of the midline counts twice between them. The whole face is
    read well when it is nearly even, but understates a weakness. So it affects the difference between the corners
    only while both move much alike, and the reading of a still corner never depends on the other.
    """
    per_mm_forward = seeming * OUTWARD
    depth_rate = np.where(halves_mm[:, 0] > 0, RETRACTION, PROTRUSION)
    forward_mm = -depth_rate * halves_mm[:, 0] / np.maximum(1 - depth_rate * per_mm_forward[:, 0], 0.4)
    apart = halves_mm - forward_mm[:, None] * per_mm_forward
    difference = (1 - WHOLE_FACE_SAY) * _difference(halves_mm) + WHOLE_FACE_SAY * _difference(whole_mm)
    together = _without_protrusion(halves_mm.mean(axis=0) + difference, per_mm_forward)
    return np.asarray(apart + _evenness(apart) * (together - apart))


def _difference(moves_mm: Array) -> Array:
    """Return each corner's move less the mean of both."""
    return np.asarray(moves_mm - moves_mm.mean(axis=0))


def _without_protrusion(moves_mm: Array, per_mm_forward: Array) -> Array:
    """Remove the apparent move that comes from the lips going forward or back.

    Seen from an angle, lips that come forward together seem to go to one side. Within PROTRUSION_DOUBT, the protrusion
    that leaves the corners most even is assumed.
    """
    inward_mm = -moves_mm[:, 0].mean()
    if inward_mm <= 0:
        return np.asarray(moves_mm - RETRACTION * inward_mm * per_mm_forward)
    across = per_mm_forward[0, 0]
    evening_mm = _difference(moves_mm)[0, 0] / across if across else 0.0
    least_mm, most_mm = inward_mm * (PROTRUSION - PROTRUSION_DOUBT), inward_mm * (PROTRUSION + PROTRUSION_DOUBT)
    forward_mm = np.array([np.clip(evening_mm, least_mm, most_mm), PROTRUSION * inward_mm])
    return np.asarray(moves_mm - forward_mm * per_mm_forward)


def _evenness(moves_mm: Array) -> float:
    """Rate from 0 to 1 how surely both corners are making the same movement."""
    common = moves_mm.mean(axis=0)
    lesser_mm, greater_mm = sorted(moves_mm @ common / max(np.hypot(*common), 1e-6))
    alike = smoothstep(*EVEN, lesser_mm / max(greater_mm, 1e-6)) * smoothstep(*APART_MM[::-1], greater_mm - lesser_mm)
    return float(alike * smoothstep(*UNDER_WAY_MM, lesser_mm))
