"""Define the frame that every source gives."""

from dataclasses import dataclass

from biomech.arrays import Array
from biomech.face_meter import Trouble
from biomech.measures.canonical_face import IRIS_MM
from biomech.measures.movement import Covered
from engine.tracking.per_side.anchor import Sighting


@dataclass(frozen=True)
class FaceFrame:
    """Holds what is known of the face in one frame of a source."""

    time_s: float  # on the source's own clock
    size_px: tuple[int, int]
    landmarks: Array | None = None
    picture: Array | None = None  # RGB, unmirrored
    trouble: Trouble | None = None
    sighting: Sighting | None = None  # what the tracker saw, if the face came from a picture
    provisional: bool = False  # the landmarks are the network's own, whose sides leak into each other
    iris_mm: float = IRIS_MM  # the true width of the irises as the landmarks draw them, which gives the scale
    covered: Covered = Covered()
