"""Work out where each part of a face goes in the mirror, and where in the camera's picture it comes from."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side

_MIDLINE = [10, 151, 9, 168, 197, 1, 2, 0, 13, 14, 17, 200, 152]
# The face's left outline, from the top of the forehead to the chin.
_LEFT_OUTLINE = [338, 297, 332, 284, 251, 389, 356, 454, 323, 361, 288, 397, 365, 379, 378, 400, 377]
# The warp passes through these and their twins. With all 478 it would be slower, and would bend the rims of glasses.
_LEFT_PINS = [
    *_LEFT_OUTLINE[1::2],
    *(336, 334, 300, 295),  # brow
    *(263, 387, 385, 362, 380, 373),  # lids
    *(358, 347, 425, 434, 424),  # wing of the nose, cheek and chin
    *(291, 270, 267, 321, 314, 310, 318),  # lips
]
_LOOSE_MM = (0.0, 22.0)  # from the outline, which stays where it is, to where the skin takes the reflected shape
_ROUNDING_MM = 3.0  # the warp has no bend sharper than about this
_SLACK_MM = 0.3  # lets two pins that meet, as closed lips do, come from different places
_OUTLINE_SLACK_MM = 6.0  # the far outline of a turned head lies behind the cheek, and must not fold it


class Origins(NamedTuple):
    """Says where the skin at some places of the mirror comes from. Each array is (..., 2)."""

    own_px: Array  # where the camera sees it
    twin_px: Array  # where the camera sees its counterpart on the other side
    face_mm: Array  # where it lies on the average face, seen from the front


@dataclass(frozen=True)
class Morph:
    """Holds where the camera sees each landmark (478, 2), and where the mirror shows it, in the mirror's pixels."""

    seen_px: Array
    shown_px: Array
    px_per_mm: float

    @classmethod
    def of(cls, landmarks: Array, px_per_mm: float, healthy: Side, blends: Array) -> Self:
        """Move each landmark (478, 3) its share `blends` (478,) of the way to a face with two healthy halves.

        The reflection is the one that best swaps the sides of the bones. So it holds when the head is turned, and
        brings a mouth that palsy has dragged aside back to the middle.
        """
        face = canonical_face()
        bony = np.concatenate([lm.STABLE, outline()])
        twins = np.column_stack([landmarks[face.twins], np.ones(lm.COUNT)])
        seen_px = landmarks[:, :2]
        reflected_px = twins @ np.linalg.lstsq(twins[bony], seen_px[bony], rcond=None)[0]
        affected = (1 - healthy.sign * np.sign(face.points_mm[:, 0].round(2))) / 2  # a half on the midline
        share = blends * affected * _looseness()
        return cls(seen_px, seen_px + share[:, None] * (reflected_px - seen_px), px_per_mm)

    def origins(self, places_px: Array) -> Origins:
        """Interpolate between the pins, with multiquadrics, to find the origins of places (..., 2) in the mirror."""
        face = canonical_face()
        pins = _with_twins(*_MIDLINE, *_LEFT_PINS)
        middle_px = self.shown_px[pins].mean(axis=0)
        pins_mm = (self.shown_px[pins] - middle_px) / self.px_per_mm
        terms = _terms(pins_mm, pins_mm)
        system = np.vstack([terms, np.pad(terms[:, -3:].T, ((0, 0), (0, 3)))])
        system[np.diag_indices(len(pins))] -= np.where(_looseness()[pins] > 0, _SLACK_MM, _OUTLINE_SLACK_MM)
        known = np.hstack([self.seen_px, self.seen_px[face.twins], face.points_mm[:, :2]])[pins]
        weights = np.linalg.solve(system, np.pad(known, ((0, 3), (0, 0)))).astype(np.float32)
        places_mm = (places_px.reshape(-1, 2) - middle_px) / self.px_per_mm
        found = _terms(places_mm.astype(np.float32), pins_mm.astype(np.float32)) @ weights
        return Origins(*(part.reshape(places_px.shape) for part in np.hsplit(found, 3)))


@cache
def outline() -> Array:
    """Return the numbers of the landmarks around the face, in order."""
    return np.concatenate([_MIDLINE[:1], _LEFT_OUTLINE, _MIDLINE[-1:], canonical_face().twins[_LEFT_OUTLINE[::-1]]])


@cache
def _with_twins(*numbers: int) -> Array:
    return np.union1d(numbers, canonical_face().twins[list(numbers)])


@cache
def _looseness() -> Array:
    """Return how freely each landmark (478,) may move, from 0 on the outline to 1."""
    points_mm = canonical_face().points_mm
    return smoothstep(*_LOOSE_MM, np.linalg.norm(points_mm[:, None] - points_mm[outline()], axis=2).min(axis=1))


def _terms(places_mm: Array, pins_mm: Array) -> Array:
    """Return for each place (n, 2) its rounded distance to each pin (m, 2), then x, y and 1: (n, m + 3) in all."""
    plane = np.column_stack([places_mm, np.ones_like(places_mm[:, 0])])
    squared = plane @ np.vstack([-2 * pins_mm.T, np.sum(pins_mm**2, axis=1) + _ROUNDING_MM**2])
    squared += np.sum(places_mm**2, axis=1, keepdims=True)
    return np.hstack([cv2.sqrt(squared), plane])
