"""Lay out any frame as if seen from the front, using a depth map of the resting face and the camera's view of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np
from scipy.interpolate import griddata

from biomech.arrays import Array
from biomech.geometry.rigid import Similarity
from biomech.measures import landmarks as lm

USUAL_DISTANCE_MM = 600.0
KNOT_MM = 4.0  # the spacing of the depth map's grid
REACH_MM = 200.0  # how far the depth map extends from between the eyes, each way
# A small step in each parameter of a view: three turns, log scale, a shift in mm, and 1 / distance.
STEPS = np.array([1e-3, 1e-3, 1e-3, 1e-3, 0.1, 0.1, 1e-5])


class DepthMap:
    """Stores the face's depth over the head's frontal plane. Beyond the face, the depth of its edge carries on."""

    def __init__(self, shape_mm: Array) -> None:
        knots = np.arange(-REACH_MM, REACH_MM + 1, KNOT_MM)
        x, y = np.meshgrid(knots, knots)
        skin = shape_mm[: lm.SKIN_COUNT]
        depth = griddata(skin[:, :2], skin[:, 2], (x, y))
        beyond = np.isnan(depth)
        depth[beyond] = griddata((x[~beyond], y[~beyond]), depth[~beyond], (x[beyond], y[beyond]), "nearest")
        depth = depth.astype(np.float32)
        self._depth = np.where(beyond, cv2.GaussianBlur(depth, (0, 0), 2), cv2.GaussianBlur(depth, (0, 0), 0.6))

    def lift(self, places_mm: Array) -> Array:
        """Add the depth to places (..., 2) of the frontal plane, which makes them points (..., 3)."""
        index = ((places_mm.reshape(1, -1, 2) + REACH_MM) / KNOT_MM).astype(np.float32)
        depth = cv2.remap(self._depth, index[..., 0], index[..., 1], cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        return np.concatenate([places_mm, depth.reshape(*places_mm.shape[:-1], 1)], axis=-1)


@dataclass(frozen=True)
class View:
    """Describes how a camera sees the depth map, which has the perspective of the resting pose in it already."""

    head: Similarity
    rest_rotation: Array
    nearness: float = 1 / USUAL_DISTANCE_MM

    @property
    def parallax(self) -> Array:
        """Return how far (2,) a point seems to have moved since rest, per millimetre that it is off the depth map."""
        then, now = self.rest_rotation[2], self.head.rotation[2]
        return np.asarray(then[:2] / then[2] - now[:2] / now[2])

    def pixels(self, points_mm: Array) -> Array:
        """Project points (..., 3) of the head frame to pixels (..., 2)."""
        at_rest = self.rest_rotation @ points_mm.reshape(-1, 3).T
        at_rest[:2] *= 1 - self.nearness * at_rest[2]
        now = self.head.rotation @ self.rest_rotation.T @ at_rest
        x, y = now[:2] * (self.head.scale / (1 - self.nearness * now[2])) + self.head.translation[:2, None]
        return np.stack([x, -y], axis=1).reshape(*points_mm.shape[:-1], 2)

    def adjusted(self, change: Array) -> "View":
        """Return the view with its parameters changed by amounts (7,), in the order of STEPS."""
        head = self.head
        shift = head.scale * np.array([change[4], change[5], 0])
        rotation = cv2.Rodrigues(change[:3])[0] @ head.rotation
        moved = Similarity(rotation, head.scale * np.exp(change[3]), head.translation + shift)
        return replace(self, head=moved, nearness=self.nearness + change[6])


@dataclass(frozen=True)
class Sheet:
    """Maps a rectangle of the frontal plane to a picture whose columns run toward the patient's left."""

    relief: DepthMap
    left_mm: float
    top_mm: float
    size_px: tuple[int, int]  # multiples of KNOT_PX
    px_per_mm: float

    KNOT_PX = 4

    def to_mm(self, pixels: Array) -> Array:
        """Convert the sheet's pixels (..., 2) to places in the frontal plane."""
        return np.asarray((pixels + 0.5) * (1, -1) / self.px_per_mm + (self.left_mm, self.top_mm))

    def to_px(self, places_mm: Array) -> Array:
        """Convert places (..., 2) in the frontal plane to the sheet's pixels."""
        return np.asarray((places_mm - (self.left_mm, self.top_mm)) * (1, -1) * self.px_per_mm - 0.5)

    @cached_property
    def _knots(self) -> Array:
        """Return a coarse grid of points on the face. It is one ring wider than the sheet, so no pixel lies beyond."""
        columns, rows = (
            (np.arange(-1, length // self.KNOT_PX + 1) + 0.5) * self.KNOT_PX - 0.5 for length in self.size_px
        )
        return self.relief.lift(self.to_mm(np.dstack(np.meshgrid(columns, rows))))

    def lay_out(self, cutting: "Cutting", view: View) -> Array:
        """Return what the camera saw of the rectangle, as if seen from the front."""
        knots = cutting.place_of(view.pixels(self._knots)).astype(np.float32)
        ring = self.KNOT_PX
        places = cv2.resize(knots, None, fx=ring, fy=ring)[ring:-ring, ring:-ring]
        return cv2.remap(cutting.picture, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)  # type: ignore[call-overload, no-any-return]


@dataclass(frozen=True)
class Cutting:
    """Holds the part of a picture around the face, shrunk until sampling it skips no pixel."""

    picture: Array
    corner_px: Array
    shrink: int

    FINEST_PX_PER_MM = 2.2

    @classmethod
    def of(cls, picture: Array, head: Similarity, reach_mm: float = 0.8 * REACH_MM) -> "Cutting":
        """Cut out the picture as far as `reach_mm` each way from the middle of the face."""
        centre = (head.apply(np.array([0.0, -25.0, 0.0])) * lm.FLIP_TO_CAMERA)[:2]
        size = np.array(picture.shape[1::-1])
        low = np.clip(centre - reach_mm * head.scale, 0, size - 2).astype(int)
        high = np.clip(centre + reach_mm * head.scale, low + 2, size).astype(int)
        part = picture[low[1] : high[1], low[0] : high[0]]
        shrink = 1
        while head.scale / shrink > cls.FINEST_PX_PER_MM:
            part = cv2.pyrDown(part)
            shrink *= 2
        return cls(part, low, shrink)

    def place_of(self, pixels: Array) -> Array:
        """Convert pixels of the whole picture to pixels of the cutting."""
        return np.asarray((pixels - self.corner_px) / self.shrink)
