"""Convert pixels to the head frame: millimetres, +x the patient's left, +y up, +z out of the face."""

from collections.abc import Sequence

import numpy as np

from biomech.arrays import Array, checked
from biomech.geometry.rigid import Similarity, fit_similarity
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import IRIS_MM, canonical_face


def locate_head(landmarks: Array, shape_mm: Array | None = None) -> Similarity:
    """Fit the map from the head frame to camera axes in pixels, using a known shape or else the average face."""
    shape_mm = canonical_face().points_mm if shape_mm is None else shape_mm
    seen = checked("landmarks", landmarks, lm.COUNT, 3) * lm.FLIP_TO_CAMERA
    return fit_similarity(shape_mm[lm.STABLE], seen[lm.STABLE])


def to_head_frame(landmarks: Array, head: Similarity) -> Array:
    """Convert landmarks (478, 3) from pixels to the head frame, given what `locate_head` found."""
    return head.undo(landmarks * lm.FLIP_TO_CAMERA)


def face_shape(frames: Sequence[Array], iris_mm: float = IRIS_MM) -> Array:
    """Return the median shape (478, 3) of a face over some frames, in the head frame and scaled by the irises."""
    shape = np.median([to_head_frame(frame, locate_head(frame)) for frame in frames], axis=0)
    return np.asarray(shape * iris_mm / iris_width(shape))


def _pupil_distance(shape: Array) -> float:
    """Return the distance between the pupils, in the units of a shape (478, 3) in the head frame.

    The network places the pupils well even behind closed lids or an eye patch.
    """
    return float(np.linalg.norm((shape[lm.IRIS_CENTRE.left] - shape[lm.IRIS_CENTRE.right])[:2]))


def iris_width(shape: Array) -> float:
    """Return the mean width of both irises, in the units of a shape (478, 3) in the head frame."""
    return float(np.mean([np.linalg.norm((shape[a] - shape[b])[:2]) for a, b in lm.IRIS_ACROSS.both]))
