"""Tell head movement from facial movement, given where patches of the resting face have gone.

Each patch's move is the sum of three things: an error in the assumed view; parallax, where the head has turned and
its assumed depth is wrong; and expression. A region at rest helps to fix the view, and one that moves does not.
"""

from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.sides import Side, Sides

# How far off the landmark network's view may be: three turns, log scale, a shift in mm, and 1 / distance.
VIEW_SD = np.array([0.044, 0.044, 0.044, 0.03, 2.0, 2.0, 4e-4])
# How far off its depths may be: the lean of the whole face, broad features, and a single patch.
LEAN_SD, FEATURE_SD_MM, PATCH_SD_MM = 0.1, 7.0, 2.0
FEATURE_MM = 18.0
FEATURES = np.array([(x, y) for x in (0.0, 25.0, 50.0) for y in (40.0, 15.0, -10.0, -35.0, -60.0, -85.0)])
STILL_SD_MM = 0.2  # of skin at rest
TURNED_SD_MM = 0.8  # more, for each radian of turn: shading slides over the skin
LEAST_EXPRESSION_MM = 0.3
SLACK = 0.5  # a share of a region's movement, since no two faces spread it over the skin alike
UNLIKE_MM = 6.0  # the movement assumed of a region that no longer looks like itself
OWN_SIDE_MM = (3.0, 16.0)  # a patch comes to count in full for its side over this distance from the midline
OTHER_SIDE = (0.015, 0.15)  # the weight of the other side's patches: from the front, and when turned
TURNED = (0.13, 0.24)  # radians; only both sides together can tell depth from movement
OUTLIER = (36, 12, 4, 4, 4)  # squared distances that halve a patch's pull, round by round
# A side whose corner moves is not at risk of losing a still reading, and its cheek would tilt its view. It uses both.
_MOVING_MM = (2.0, 5.0)
_YIELDING = 0.5  # if the other side is still, the moving side's patches also lose this share of their weight
_CORNER_REGIONS = [2, 4]  # the left and the right, among those of `_expressions`


@dataclass(frozen=True)
class Fit:
    """`Fit` holds the patches' moves, split into a correction of the view, errors of depth, and expression."""

    view: Array  # (7,), the correction
    depth: Array  # the coefficients of `depth_fields`
    moves_mm: Array  # (n, 2), what is left as expression


def depth_fields(places_mm: Array) -> Array:
    """Return k smooth errors of depth (n, k) at the patches, each one standard deviation in size.

    They are the same on the left and the right.
    """
    folded = np.column_stack([np.abs(places_mm[:, 0]), places_mm[:, 1]])
    bumps = np.exp(-np.sum((folded[:, None] - FEATURES) ** 2, axis=2) / (2 * FEATURE_MM**2))
    return np.column_stack([LEAN_SD * places_mm[:, 1], FEATURE_SD_MM * bumps])


class Aligner:
    """`Aligner` separates head movement from expression, for a fixed set of patches on one resting face."""

    def __init__(self, shape_mm: Array, places_mm: Array) -> None:
        """Prepare for patches at `places_mm` (n, 2), in the frontal plane of the resting shape (478, 3)."""
        self._places = places_mm
        self._depths = depth_fields(places_mm)
        self._fields, self._regions, self._cores = _expressions(shape_mm, places_mm)
        # Lids and eyeballs are never at rest, and glasses stand far out from the face.
        near_eye = np.linalg.norm(places_mm[:, None] - shape_mm[list(lm.IRIS_CENTRE.both), :2], axis=2).min(axis=1)
        self._restless_mm = 1.5 * smoothstep(14, 8, near_eye)
        self._depth_sd_mm = PATCH_SD_MM * (1 + smoothstep(38, 28, near_eye) * smoothstep(14, 18, near_eye))

    def fit(
        self, side: Side, moves_mm: Array, covariance: Array, likeness: Array, slopes: Array, parallax: Array
    ) -> Fit:
        """Fit the view, the depths and the expression to the patches' moves (n, 2), trusting mainly one side.

        `covariance` (n, 2, 2) is that of each move, and `likeness` (n,) each patch's correlation with itself at rest.
        `slopes` (n, 2, 7) are each patch's move for a change of view, and `parallax` (2,) for a millimetre of depth.
        """
        rigid = np.concatenate([slopes * VIEW_SD, parallax[:, None] * self._depths[:, None]], axis=2)
        design = np.concatenate([rigid, self._fields], axis=2)
        count = rigid.shape[2]
        still = STILL_SD_MM**2 + TURNED_SD_MM**2 * (parallax @ parallax) + self._restless_mm**2
        covariance = covariance + self._depth_sd_mm[:, None, None] ** 2 * np.outer(parallax, parallax)
        least_other = np.interp(np.hypot(*parallax), TURNED, OTHER_SIDE)
        own = smoothstep(*OWN_SIDE_MM, side.sign * self._places[:, 0])
        not_other = smoothstep(*OWN_SIDE_MM[::-1], -side.sign * self._places[:, 0])
        unlike_mm = UNLIKE_MM * smoothstep(0.92, 0.75, likeness @ self._cores)
        sizes_mm = np.full(len(unlike_mm), UNLIKE_MM)
        misfit = moves_mm
        solution = np.zeros(design.shape[2])
        moving = Sides(0.0, 0.0)
        for outlier in OUTLIER:
            other = max(least_other, moving[side])
            yielded = _YIELDING * moving[side] * (1 - moving[side.other]) * not_other
            share = (other + (1 - other) * own) * (1 - yielded)
            loose = still + self._regions**2 @ (SLACK * sizes_mm) ** 2
            weights = inverted(covariance + loose[:, None, None] * np.eye(2))
            distances = (misfit[:, None] @ weights @ misfit[..., None]).ravel()
            pulls = (weights * (share / (1 + distances / outlier) ** 2)[:, None, None]) @ design
            pulls = pulls.reshape(-1, design.shape[2])
            prior = np.concatenate([np.ones(count), np.repeat(1 / (sizes_mm**2 + LEAST_EXPRESSION_MM**2), 2)])
            solution = np.linalg.solve(
                pulls.T @ design.reshape(pulls.shape) + np.diag(prior), pulls.T @ moves_mm.ravel()
            )
            misfit = moves_mm - (design.reshape(pulls.shape) @ solution).reshape(-1, 2)
            sizes_mm = np.maximum(np.linalg.norm(solution[count:].reshape(-1, 2), axis=1), unlike_mm)
            moving = Sides(*smoothstep(*_MOVING_MM, sizes_mm[_CORNER_REGIONS]).tolist())
        return Fit(solution[:7] * VIEW_SD, solution[7:count], moves_mm - rigid @ solution[:count])


def _expressions(shape_mm: Array, places_mm: Array) -> tuple[Array, Array, Array]:
    """Model the r regions that expressions move: the chin, the lips, and each side's mouth corner and brow.

    Returns how the patches follow a region's move across and up (n, 2, 2r), how far each region reaches (n, r), and a
    mask of the patch at each region's core (n, r).
    """
    x, y = places_mm.T

    def distance(landmarks: int | list[int]) -> Array:
        return np.asarray(np.linalg.norm(places_mm - shape_mm[landmarks, :2].reshape(-1, 2).mean(axis=0), axis=1))

    nose = smoothstep(18, 9, np.abs(x)) * smoothstep(-8, 8, y - shape_mm[lm.SUBNASALE, 1]) * (y < 0)
    lip_line = shape_mm[lm.UPPER_LIP_INNER, 1]
    chin = distance(lm.CHIN)
    lips = distance(lm.UPPER_LIP_INNER)
    below_lips = smoothstep(lip_line, lip_line - 10, y)
    regions = [
        (below_lips, below_lips, chin),
        (smoothstep(26, 4, lips), smoothstep(45, 10, lips), lips),
    ]
    for side in Side:
        corner = distance(lm.MOUTH_CORNER[side])
        brow = distance(lm.MID_BROW[side])
        forehead = smoothstep(3, 15, y) * smoothstep(-14, 14, side.sign * x)
        regions.append((smoothstep(38, 0, corner) * (1 - nose), smoothstep(72, 10, corner) * (1 - 0.7 * nose), corner))
        regions.append((forehead * smoothstep(70, 10, brow), forehead, brow))
    follows, reach, distances = (np.column_stack(part) for part in zip(*regions, strict=True))
    fields = np.einsum("nr,ij->nirj", follows, np.eye(2)).reshape(len(x), 2, -1)
    return fields, reach, distances == distances.min(axis=0)


def inverted(matrices: Array) -> Array:
    """Invert symmetric matrices (n, 2, 2), several times faster than the general routine."""
    a, b, _, d = matrices.reshape(-1, 4).T
    return np.asarray(np.stack([d, -b, -b, a], axis=1).reshape(-1, 2, 2) / (a * d - b * b)[:, None, None])
