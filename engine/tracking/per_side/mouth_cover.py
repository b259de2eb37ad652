"""Notice a hand, a cup or a mask over the mouth, where the landmark network would invent one.

With its measured movement undone, a real mouth looks like the resting one again. Whatever covers it does not.
"""

import cv2
import numpy as np
from scipy.spatial import Delaunay

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.sides import Side, each_side
from engine.tracking.frontalisation import Cutting, DepthMap, Sheet, View

SIZE_PX = (112, 88)  # at one pixel a millimetre, around the mouth
COVERED_BELOW, CLEAR_ABOVE = 0.22, 0.37  # of likeness; the widest smiles and grimaces fall to about 0.3
CREASED = 0.15  # this share of the skin beside the mouth gains new edges in a strong smile; fingers bring more
COLOURLESS = 0.004  # redness that varies less than this is a monochrome picture's


class CoverCheck:
    """Compares the mouth in each picture with the resting one, to notice when it is covered."""

    def __init__(self, relief: DepthMap, rest_mm: Array, cutting: Cutting, view: View) -> None:
        """Learn how the mouth looks at rest, from a cutting and a view of the resting face."""
        self._depth_map = relief
        self._covered = False
        corners = rest_mm[[lm.MOUTH_CORNER.right, lm.MOUTH_CORNER.left], :2]
        middle = corners.mean(axis=0)
        half_width = np.ptp(corners[:, 0]) / 2
        sheet = Sheet(relief, middle[0] - SIZE_PX[0] / 2, middle[1] + SIZE_PX[1] / 2, SIZE_PX, 1.0)
        places = sheet.to_mm(np.dstack(np.meshgrid(*map(np.arange, SIZE_PX))))
        self._places = places.reshape(-1, 2)
        mesh = Delaunay(rest_mm[: lm.SKIN_COUNT, :2])
        triangles = mesh.find_simplex(self._places)
        weights = np.einsum("nij,nj->ni", mesh.transform[triangles, :2], self._places - mesh.transform[triangles, 2])
        self._weights = np.column_stack([weights, 1 - weights.sum(axis=1)]) * (triangles >= 0)[:, None]
        self._corners = mesh.simplices[triangles]
        x, y = np.moveaxis(places - middle, -1, 0)
        on_face = cv2.erode((triangles >= 0).reshape(x.shape).astype(np.uint8), np.ones((11, 11), np.uint8))
        from_lip_line = np.abs(places[..., 1] - np.interp(places[..., 0], *corners.T))
        beyond_corners = np.maximum(np.abs(x) - half_width + 2, 0)
        from_lips = from_lip_line + beyond_corners
        self._skin = (on_face * smoothstep(2, 4, from_lips) + 1e-3).astype(np.float32)  # teeth show between the lips

        def oval(side: Side, centre: float, beyond_mm: float, height_mm: float) -> Array:
            across = (side.sign * x - centre * half_width) / ((1 - centre) * half_width + beyond_mm)
            reach = np.hypot(across, y / height_mm)
            weight = smoothstep(1, 0.75, reach) * self._skin * (side.sign * x > 0)
            return np.asarray(weight.ravel() / weight.sum())

        self._mouth = each_side(lambda side: oval(side, 0.55, 16, 24))
        self._around = each_side(lambda side: oval(side, 0.4, 22, 38))
        self._pattern, edges = self._features(self._relaxed(cutting, view, np.zeros((lm.COUNT, 2))))
        self._usual_edges = 1.6 * cv2.dilate(edges, np.ones((5, 5), np.uint8)) + 0.012

    def covered(self, cutting: Cutting, view: View, moves_mm: Array) -> bool:
        """Tell whether the mouth is covered. `moves_mm` (478, 2) are the landmarks' moves in this view."""
        least = CLEAR_ABOVE if self._covered else COVERED_BELOW
        self._covered = self._likeness(self._relaxed(cutting, view, moves_mm)) < least
        return self._covered

    def _likeness(self, relaxed: Array) -> float:
        """Rate how like rest the worse side of the mouth is, in brightness and redness. The resting face scores 1."""
        pattern, edges = self._features(relaxed)
        new_edges = (edges > self._usual_edges).ravel()
        scores = []
        for mouth, around in zip(self._mouth.both, self._around.both, strict=True):
            then, now = (values - mouth @ values for values in (self._pattern, pattern))
            alike = 2 * (mouth @ (then * now)) / (mouth @ (then**2 + now**2) + 1e-9)
            channels = 2 if mouth @ then[:, 1] ** 2 > COLOURLESS**2 else 1
            scores.append(alike[:channels].mean() - max(around @ new_edges - CREASED, 0))
        return float(min(scores))

    def _relaxed(self, cutting: Cutting, view: View, moves_mm: Array) -> Array:
        """Return a picture of the mouth from the front, with its measured movement undone."""
        places = self._places + np.einsum("nc,ncd->nd", self._weights, moves_mm[self._corners])
        seen = cutting.place_of(view.pixels(self._depth_map.lift(places))).reshape(*SIZE_PX[::-1], 2).astype(np.float32)
        return cv2.remap(cutting.picture, seen[..., 0], seen[..., 1], cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    def _features(self, picture: Array) -> tuple[Array, Array]:
        """Return the broad pattern (n, 2) of brightness and redness, and the strength of fine edges."""
        red, green, blue = np.moveaxis(np.log(picture.astype(np.float32) + 12), -1, 0)
        weighted = np.dstack([(red + green + blue) / 3, red - green, np.ones_like(red)]) * self._skin[..., None]

        def blurred(sd_mm: float) -> Array:
            smooth = cv2.GaussianBlur(weighted, (0, 0), sd_mm)
            return np.asarray(smooth[..., :2] / smooth[..., 2:])

        edges = cv2.GaussianBlur(np.abs(blurred(1) - blurred(3))[..., 0], (0, 0), 2)
        return (blurred(1.5) - blurred(8)).reshape(-1, 2), edges
