"""Make the rest that movements are measured from, out of frames that a source has given."""

from collections.abc import Sequence

from biomech.measures.movement import Covered
from biomech.measures.rest import Rest
from engine.capture.source import FaceFrame


def rest_of(frames: Sequence[FaceFrame]) -> Rest:
    """Take the resting face from frames of it, with its scale and whatever was covered in most of them."""
    landmarks = [frame.landmarks for frame in frames if frame.landmarks is not None]
    return Rest.of(landmarks, frames[-1].iris_mm, Covered.mostly([frame.covered for frame in frames]))
