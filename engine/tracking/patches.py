"""Find small patches of a face again in another picture."""

from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array

PX_PER_MM = 1.25
WINDOW_PX = 15
FINEST_MM, COARSEST_MM = 0.65, 3.0  # finer detail is sensor noise, and coarser detail is lighting
HALF_CONTRAST = 0.15  # a glint or a rim counts for little more than a crease
PIXELS_PER_SAMPLE = 12  # after the blur, neighbouring pixels do not err independently
_WINDOW = np.dstack(np.meshgrid(*[np.arange(WINDOW_PX) - WINDOW_PX // 2] * 2)).reshape(-1, 2).astype(np.float32)
_UPWARD = np.array([PX_PER_MM, -PX_PER_MM])


@dataclass(frozen=True)
class Matches:
    """Says where each patch was found again, and how surely."""

    moves_mm: Array  # (n, 2)
    likeness: Array  # (n,), the correlation with the resting patch
    covariance: Array  # (n, 2, 2), of the move: large along an edge, on bare skin, and for a poor likeness


def detail(picture: Array) -> Array:
    """Return the fine texture of an RGB or a grey picture, from 1 to 255. It is much the same in any light."""
    grey = (cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY) if picture.ndim == 3 else picture).astype(np.float32)
    shade = cv2.GaussianBlur(grey, (0, 0), COARSEST_MM * PX_PER_MM)
    contrast = (cv2.GaussianBlur(grey, (0, 0), FINEST_MM * PX_PER_MM) - shade) / (shade + 4)
    return np.asarray(128 + 127 * contrast / (np.abs(contrast) + HALF_CONTRAST))


class Patches:
    """Keeps small squares of one picture, to find them in later ones."""

    def __init__(self, centres_px: Array, resting: Array) -> None:
        """Cut a patch around each centre (n, 2). `resting` is the `detail` of the picture that they are cut from."""
        self._centres = centres_px.astype(np.float32)
        self._resting = resting.astype(np.uint8)
        slopes = [cv2.Scharr(resting, -1, *axis, scale=1 / 32) for axis in ((1, 0), (0, 1))]
        self._patches, *gradients = _cut(self._centres, resting, *slopes)
        self._patches -= self._patches.mean(axis=1, keepdims=True)
        self._energy = np.sum(self._patches**2, axis=1) + 1e-3
        both = np.stack(gradients, axis=1)
        self._sharpness = both @ both.transpose(0, 2, 1) * np.outer(_UPWARD, _UPWARD)

    def find(self, seen: Array) -> Matches:
        """Find the patches in `seen`, which is the `detail` of a later picture."""
        found, _found, _error = cv2.calcOpticalFlowPyrLK(  # type: ignore[call-overload]
            self._resting,
            seen.astype(np.uint8),
            self._centres,
            None,
            winSize=(WINDOW_PX, WINDOW_PX),
            maxLevel=1,
            criteria=(cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 12, 0.02),
            minEigThreshold=1e-6,
        )
        (patches,) = _cut(found, seen)
        patches -= patches.mean(axis=1, keepdims=True)
        likeness = np.sum(patches * self._patches, axis=1) / np.sqrt(np.sum(patches**2, axis=1) * self._energy + 1e-3)
        misfit = self._energy / len(_WINDOW) * np.maximum(1 - likeness**2, 0.01) / np.maximum(likeness, 0.05) ** 4
        information = self._sharpness / (PIXELS_PER_SAMPLE * misfit[:, None, None]) + 1e-3 * np.eye(2)
        return Matches((found - self._centres) / _UPWARD, likeness, np.linalg.inv(information))


def _cut(centres: Array, *pictures: Array) -> list[Array]:
    """Return the pixels of the window around each centre, as one array (n, WINDOW_PX²) for each picture."""
    x, y = (centres[:, axis, None] + _WINDOW[:, axis] for axis in (0, 1))
    return [cv2.remap(picture, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE) for picture in pictures]
