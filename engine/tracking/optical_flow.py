"""Follow the landmarks from one picture to the next by optical flow. It drifts, so it may bridge only a moment."""

from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.geometry.rigid import Pose, Similarity
from biomech.head.simulation import simulated_shape
from biomech.measures import landmarks as lm
from biomech.measures.alignment import inverted
from biomech.measures.canonical_face import canonical_face
from biomech.measures.head_frame import locate_head
from biomech.measures.movement import Movement
from biomech.sides import Sides
from engine.tracking.frontalisation import Cutting
from engine.tracking.networks import Crop
from engine.tracking.patches import PX_PER_MM, Patches, detail

SIZE_PX = 216  # the width of the square that is followed, which reaches from the brows to the chin
MIDDLE_MM = np.array([0.0, -40.0, 0.0])  # its centre, in the head frame
STRAYED_MM = 8.0  # how far the face may move before the square is cut out afresh
# These landmarks lie on visible detail. Only the midline and the left are listed, and the right side mirrors them.
ON_BONE = (168, 6, 195, 4, 412, 362, 263, 278, 449, 372)
ON_MUSCLE = (0, 17, 200, 175, 9, 291, 269, 405, 410, 422, 425, 336, 334, 276, 386, 374)
_ON_LIPS = (0, 17, 291, 269, 405, 410, 422)
BONE_SD_MM, MUSCLE_SD_MM = 0.04, 0.25  # of the skin's own move in one frame
REACH_MM = 9.0  # how far a patch's move spreads to the landmarks around it
LIKE_ITSELF, MOSTLY = 0.75, 0.8  # a patch's likeness, and the share of patches that must keep it
BLINK = 0.2  # the unlikeness of a lid from one frame to the next


@dataclass(frozen=True)
class Step:
    """Describes how the face moved from one picture to the next."""

    shift_px: Array  # (478, 3)
    expression_mm: Array  # (n, 2), the part of the patches' moves that was not the head's
    unlikeness: Array  # (n,)
    head_mm: float = 0.0  # how far the head itself carried the face

    @property
    def sure(self) -> bool:
        """Tell whether most patches still look like themselves, so that the step can be trusted."""
        return bool(np.mean(self.unlikeness < 1 - LIKE_ITSELF) > MOSTLY)

    @property
    def blinking(self) -> bool:
        """Tell whether an upper lid changed its look as much as it does in a blink."""
        return bool(self.unlikeness[_among(lm.UPPER_LID.both)].max() > BLINK)

    @property
    def _lids_mm(self) -> Array:
        """Return how far each upper lid rose."""
        return np.asarray(self.expression_mm[_among(lm.UPPER_LID.both), 1])

    @property
    def _lips_mm(self) -> Array:
        """Return how the patches on the lips and beside them moved (n, 2)."""
        return np.asarray(self.expression_mm[_among(_ON_LIPS)])


class Flow:
    """Follows patches of a face through successive pictures."""

    def __init__(self, picture: Array, landmarks: Array) -> None:
        self._picture = picture
        self._seen = np.empty(0)
        self._cut_around(landmarks)

    def step(self, landmarks: Array, picture: Array) -> Step:
        """Measure the move from the last picture, in which the face had these landmarks (478, 3), to a new one."""
        if np.abs(landmarks[lm.STABLE] - self._cut_at).max() > STRAYED_MM * self._head.scale:
            self._cut_around(landmarks)
        watched = _watched()
        to_picture = self._crop.to_picture(SIZE_PX)
        centres = (landmarks[watched, :2] - to_picture[:, 2]) @ np.linalg.inv(to_picture[:, :2]).T
        patches = Patches(centres, self._seen)
        seen = self._detail(picture)
        found = patches.find(seen)
        self._seen = seen
        self._picture = picture
        to_px = to_picture[:, :2] * (PX_PER_MM, -PX_PER_MM)
        rigid = _rigid_moves((landmarks - landmarks.mean(axis=0)) / self._head.scale)
        slopes = self._head.scale * np.linalg.inv(to_px) @ rigid[watched, :2]
        head = _head_move(slopes, found.moves_mm, found.covariance)
        left_over = found.moves_mm - slopes @ head
        expression_mm = _spread(left_over, found.covariance)
        shift_px = self._head.scale * rigid @ head
        shift_px[:, :2] += expression_mm @ to_px.T
        return Step(shift_px, expression_mm[watched], 1 - found.likeness, float(np.abs(slopes @ head).max()))

    def _cut_around(self, landmarks: Array) -> None:
        self._head: Similarity = locate_head(landmarks)
        x, y, _z = self._head.apply(MIDDLE_MM) * lm.FLIP_TO_CAMERA
        roll = np.radians(Pose.of(self._head.rotation).roll_deg)
        self._crop = Crop(x, y, self._head.scale * SIZE_PX / PX_PER_MM, -roll)
        self._cut_at = landmarks[lm.STABLE]
        self._seen = self._detail(self._picture)

    def _detail(self, picture: Array) -> Array:
        cutting = Cutting.of(picture, self._head, 0.6 * SIZE_PX / PX_PER_MM)
        matrix = self._crop.to_picture(SIZE_PX)
        matrix = np.column_stack([matrix[:, :2] / cutting.shrink, cutting.place_of(matrix[:, 2])])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        grey = cv2.cvtColor(cutting.picture, cv2.COLOR_RGB2GRAY)
        return detail(cv2.warpAffine(grey, matrix, (SIZE_PX, SIZE_PX), flags=flags, borderMode=cv2.BORDER_REPLICATE))


def _rigid_moves(points: Array) -> Array:
    """Return each point's move (n, 3, 6) for a small shift across and down, growth, and turn about each axis."""
    x, y, z = points.T
    ones = np.ones(len(points))
    zeros = np.zeros(len(points))
    moves = np.array([[ones, zeros, x, -y, z, zeros], [zeros, ones, y, x, zeros, z], [zeros, zeros, z, zeros, -x, -y]])
    return moves.transpose(2, 0, 1)


def _head_move(slopes: Array, moves_mm: Array, covariance: Array) -> Array:
    """Fit the head's own move (6,) to the patches' moves. Skin on bone counts most, and an outlier counts little."""
    own = np.where(_among(ON_BONE), BONE_SD_MM, MUSCLE_SD_MM) ** 2
    head = np.zeros(6)
    misfit = np.zeros(len(slopes))
    for _round in range(3):
        pulls = (inverted(covariance + (own + misfit)[:, None, None] * np.eye(2)) @ slopes).reshape(-1, 6)
        head = np.linalg.solve(pulls.T @ slopes.reshape(-1, 6) + 1e-3 * np.eye(6), pulls.T @ moves_mm.ravel())
        misfit = np.sum((moves_mm - slopes @ head) ** 2, axis=1)
    return head


def _spread(moves_mm: Array, covariance: Array) -> Array:
    """Spread the patches' moves to all landmarks (478, 2).

    Where no patch is sure of a direction, as along an edge, nothing moves.
    """
    information = inverted(covariance + BONE_SD_MM**2 * np.eye(2))
    nearness = _nearness()
    pulls = nearness @ (information @ moves_mm[..., None])[..., 0]
    stiffness = (nearness @ information.reshape(-1, 4)).reshape(-1, 2, 2) + np.eye(2)
    return np.asarray((inverted(stiffness) @ pulls[..., None])[..., 0])


@cache
def _both_sides(left: tuple[int, ...]) -> Array:
    return np.unique([left, canonical_face().twins[list(left)]])


def _watched() -> Array:
    return _both_sides(ON_BONE + ON_MUSCLE)


@cache
def _among(left: tuple[int, ...]) -> Array:
    """Return a mask of the watched landmarks that are in `left`, or are their twins on the right."""
    return np.isin(_watched(), _both_sides(left))


@cache
def _nearness() -> Array:
    """Return the weight (478, n) of each patch for each landmark, which falls with distance.

    Lips and lids that lie together but can part count as far apart, and so do the two sides.
    """
    rest = simulated_shape(Movement())
    parting = simulated_shape(Movement(closure_mm=Sides(30.0, 30.0), lips_mm=25, chin_mm=25)) - rest
    places = np.column_stack([rest[:, :2], parting[:, 1], 10 * np.sign(rest[:, 0].round())])
    nearness = np.exp(-np.sum((places[:, None] - places[_watched()]) ** 2, axis=2) / (2 * REACH_MM**2))
    nearness[lm.STABLE] = nearness[lm.SKIN_COUNT :] = 0
    return np.asarray(nearness)
