"""Find the landmarks of each side of a face, with no influence from the other side.

The network learned from symmetric faces, so it moves a still side along with a live one. Here it is shown each half
joined to its own mirror image: a face that really is symmetric.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side, Sides, each_side
from engine.tracking.frontalisation import Cutting, DepthMap, Sheet, View
from engine.tracking.networks import CROP_MARGIN, LANDMARKER_PX, Landmarker
from engine.tracking.per_side.stillness import Stillness

# A healthy side pulls the middle of the mouth along. So a strip at the midline is left out, and the next stretched.
STRIP_MM, STRETCHED_MM = 4.0, 20.0
SEAM_MM = 9.0  # landmarks this near the midline are shared between the halves
FEATURES = np.s_[60:200, :50]  # of a half's picture: from the brow to below the lips
UNCHANGED = 0.04  # about a third of a millimetre at the edge of a lip
_LENT_MM, _LENT_OFFSET_MM = (34.0, 21.0), (0.0, -6.0)  # an oval that holds an eye patch, and ends under the brow
MIRROR = np.array([-1.0, 1.0, 1.0])


@dataclass(frozen=True)
class _Half(Sheet):
    """Lays out one half of the face, with its columns running from the midline outward."""

    side: Side

    def to_mm(self, pixels: Array) -> Array:
        x, y = np.moveaxis(super().to_mm(pixels), -1, 0)
        return np.stack([self.side.sign * (x + STRIP_MM * np.clip(1 - x / STRETCHED_MM, 0, 1)), y], axis=-1)


class MirroredHalves:
    """Shows the landmark network each half of a face, joined to its own mirror image."""

    def __init__(self, network: Landmarker, shape_mm: Array, relief: DepthMap) -> None:
        self._networks = Sides(network, network.twin)
        self._stillness = each_side(lambda _side: Stillness(UNCHANGED))
        self._last: dict[Side, Array | None] = {}
        low, high = shape_mm[:, 1].min(), shape_mm[:, 1].max()
        size_mm = CROP_MARGIN * (high - low)
        size_px = (LANDMARKER_PX // 2, LANDMARKER_PX)
        top_mm = (low + high + size_mm) / 2
        self._halves = each_side(lambda side: _Half(relief, 0.0, top_mm, size_px, LANDMARKER_PX / size_mm, side))
        places_mm = self._halves.left.to_mm(np.dstack(np.meshgrid(*map(np.arange, size_px))))
        from_eye = np.linalg.norm((places_mm - shape_mm[lm.IRIS_CENTRE.left, :2] - _LENT_OFFSET_MM) / _LENT_MM, axis=2)
        self._around_eye = smoothstep(1.0, 0.8, from_eye).astype(np.float32)

    def read(self, cutting: Cutting, views: Sides[View], covered_eyes: tuple[Side, ...] = ()) -> Sides[Array | None]:
        """Return the symmetric face (478, 3) that each side makes, in the head frame, or None where that is no face."""
        with ThreadPoolExecutor(1, "half") as beside:
            right = beside.submit(self._read, Side.RIGHT, cutting, views, covered_eyes)
            return Sides(self._read(Side.LEFT, cutting, views, covered_eyes), right.result())

    def _read(self, side: Side, cutting: Cutting, views: Sides[View], covered_eyes: tuple[Side, ...]) -> Array | None:
        picture = self._halves[side].lay_out(cutting, views[side])
        if covered_eyes == (side,):  # the network misplaces the mouth of a face with no eyes, so it is lent the other
            lent = self._halves[side.other].lay_out(cutting, views[side.other])
            picture = cv2.blendLinear(lent, picture, self._around_eye, 1 - self._around_eye)
        if not self._stillness[side].unchanged(picture[FEATURES]):
            self._last[side] = self._locate(self._halves[side], picture)
        return self._last[side]

    def forget(self) -> None:
        """Have the next pictures read afresh, however like the last they are."""
        for stillness in self._stillness.both:
            stillness.forget()

    def _locate(self, half: _Half, picture: Array) -> Array | None:
        points = self._networks[half.side].locate(np.hstack([picture[:, ::-1], picture]))
        if points is None:
            return None
        points[:, 0] -= (LANDMARKER_PX - 1) / 2
        points = (points + points[canonical_face().twins] * MIRROR) / 2
        flat = half.to_mm(np.column_stack([np.abs(points[:, 0]) - 0.5, points[:, 1]]))
        x = np.abs(flat[:, 0]) * np.clip(points[:, 0] / (STRIP_MM * half.px_per_mm + 1e-6), -1, 1)
        depth = -points[:, 2] / half.px_per_mm
        return np.column_stack([x, flat[:, 1], depth - depth[lm.STABLE].mean()])


def joined(halves: Sides[Array], midline_mm: Array) -> Array:
    """Join two symmetric faces into one (478, 3), with each side's landmarks taken from its own half.

    A mirror cannot show a midline that is off centre, so that comes from `midline_mm` (478, 3), of the whole face.
    """
    points = canonical_face().points_mm
    leftward = smoothstep(-SEAM_MM, SEAM_MM, points[:, :1])
    both = leftward * halves.left + (1 - leftward) * halves.right
    middle = np.flatnonzero(canonical_face().twins == np.arange(lm.COUNT))
    middle = middle[np.argsort(points[middle, 1])]
    off_centre = np.interp(points[:, 1], points[middle, 1], midline_mm[middle, 0])
    both[:, 0] += off_centre * smoothstep(points[lm.MOUTH_CORNER.left, 0] - 2, 0, np.abs(points[:, 0]))
    return _with_lips_no_further_apart(both, midline_mm)


def _with_lips_no_further_apart(halves_mm: Array, whole_mm: Array) -> Array:
    """Limit how far the halves' lips are parted, in place, by how far the whole face's are.

    Joined to its mirror image, a shadow between closed lips can pass for an open mouth. The whole face is read as about
    the mean of its sides, so neither side can be parted by more than twice that.
    """
    upper, lower = lm.UPPER_LIP_INSIDE[1:-1], lm.LOWER_LIP_INSIDE[1:-1]
    whole_parting_mm = np.maximum(whole_mm[upper, 1] - whole_mm[lower, 1], 0)
    excess_mm = np.maximum(halves_mm[upper, 1] - halves_mm[lower, 1] - whole_parting_mm - whole_parting_mm[::-1], 0)
    halves_mm[upper, 1] -= excess_mm / 2
    halves_mm[lower, 1] += excess_mm / 2
    return halves_mm
