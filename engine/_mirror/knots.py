"""Lay a coarse grid over the face, so that smooth things are worked out for few points and spread over many pixels."""

import cv2
import numpy as np

from biomech.arrays import Array

SPACING_MM = 2.5  # a quarter of an open eye's height, so that a lid can be moved
_SUBPIXEL_BITS = 4


class Knots:
    """Divides a part of a picture into square cells, with a knot in the middle of each."""

    def __init__(self, picture: Array, around_px: Array, margin_mm: float, px_per_mm: float) -> None:
        """Cover the points `around_px` (n, 2) and a margin, as far as they lie in the picture."""
        self._step_px = max(round(SPACING_MM * px_per_mm), 1)
        self._step_mm = self._step_px / px_per_mm
        size_px = np.array(picture.shape[1::-1])
        cells = size_px // self._step_px
        # The cells keep to one lattice, or the picture would shimmer as the face moves.
        first = np.clip((around_px.min(axis=0) - margin_mm * px_per_mm) // self._step_px, 0, cells - 1).astype(int)
        end = np.clip((around_px.max(axis=0) + margin_mm * px_per_mm) // self._step_px, first + 1, cells).astype(int)
        self._corner_px = first * self._step_px
        numbers = np.dstack(np.meshgrid(*map(np.arange, first, end))).astype(np.float32)
        self.places_px = (numbers + 0.5) * self._step_px - 0.5

    def within(self, polygon_px: Array) -> Array:
        """Return 1 for the knots inside a polygon (n, 2), and 0 for the others."""
        inside = np.zeros(self.places_px.shape[:2], np.uint8)
        corners = (polygon_px - self.places_px[0, 0]) / self._step_px * 2**_SUBPIXEL_BITS
        cv2.fillPoly(inside, [corners.round().astype(np.int32)], 255, cv2.LINE_AA, _SUBPIXEL_BITS)
        return inside.astype(np.float32) / 255

    def blurred(self, values: Array, sigma_mm: float) -> Array:
        """Smooth the values at the knots with a Gaussian."""
        sigma = sigma_mm / self._step_mm
        size = 2 * round(2.5 * sigma) + 1
        return cv2.GaussianBlur(values.astype(np.float32, copy=False), (size, size), sigma)

    def looked_up(self, values: Array, places_px: Array) -> Array:
        """Interpolate the values at the knots to other places (rows, columns, 2). Beyond the part they are 0."""
        numbers = ((places_px - self.places_px[0, 0]) / self._step_px).astype(np.float32)
        return cv2.remap(values, numbers[..., 0], numbers[..., 1], cv2.INTER_LINEAR)

    def spread(self, values: Array) -> Array:
        """Interpolate the values at the knots to every pixel of the part."""
        return cv2.resize(values.astype(np.float32, copy=False), None, fx=self._step_px, fy=self._step_px)

    def gathered(self, pixels: Array) -> Array:
        """Average the part's pixels over each cell."""
        return cv2.resize(pixels, self.places_px.shape[1::-1], interpolation=cv2.INTER_AREA).astype(np.float32)

    def pasted(self, picture: Array, pixels: Array) -> Array:
        """Return a copy of the picture with the part's pixels in it, but for the rim that lies beyond every knot."""
        rim = self._step_px // 2
        height, width = np.subtract(pixels.shape[:2], 2 * rim)
        left, top = self._corner_px + rim
        pasted = picture.copy()
        pasted[top : top + height, left : left + width] = pixels[rim : rim + height, rim : rim + width]
        return pasted

    def sampled(self, picture: Array, origins_px: Array) -> Array:
        """Return the part as it looks when each knot takes its colour from its origin in the picture."""
        return cv2.remap(picture, self.spread(origins_px), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)  # type: ignore[call-overload, no-any-return]
