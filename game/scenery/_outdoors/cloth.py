"""Paint a set's distance on a cloth, as a theatre does, since sky, haze and water cannot be baked."""

from collections.abc import Mapping
from functools import cache

import cv2
import numpy as np
import numpy.typing as npt

from biomech.arrays import Array, smoothstep, unit
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, mixed
from engine.render.stage import BACKDROP_SIZE, Set

SIZE = (1200, 680)  # points across and up; the distance is drawn out of focus, so more would not show
AWAY_M = 120.0
GRAIN_CELLS, CELL_PX = 96, 12


class Cloth:
    """Holds a colour for each direction that a set's camera sees. Each coat of paint covers the ones before.

    `across` and `up` give each direction as metres for every metre of distance, so the horizon is where `up` is 0.
    """

    def __init__(self, place: Set) -> None:
        self._camera = np.array(place.camera_at)
        ahead = unit(np.subtract(place.looking_at, place.camera_at))
        right, top = np.meshgrid(*(np.linspace(-0.51, 0.51, n) * m for n, m in zip(SIZE, BACKDROP_SIZE, strict=True)))
        self._rays = ahead + right[..., None] * (1, 0, 0) + top[..., None] * np.cross((1, 0, 0), ahead)
        self.across: Array = self._rays[..., 0] / self._rays[..., 1]
        self.up: Array = self._rays[..., 2] / self._rays[..., 1]
        self.colours: Array = np.zeros(self._rays.shape)

    def paint(self, colour: npt.ArrayLike, cover: npt.ArrayLike = 1.0) -> None:
        """Lay on one colour, or one for each point, as thickly as `cover` says from 0 to 1."""
        self.colours = mixed(self.colours, colour, cover)

    def under(self, skyline: Array, softness: float = 0.0007) -> Array:
        """Return the cover of whatever stands between the horizon and a skyline."""
        return smoothstep(softness, -softness, self.up - skyline) * smoothstep(-0.001, 0, self.up)

    def glow(self, across: float, up: float, width: float, height: float) -> Array:
        """Return a cover that is 1 in one direction, and fades away around it."""
        return np.asarray(np.exp(-(((self.across - across) / width) ** 2) - ((self.up - up) / height) ** 2))

    def ground(self, z_m: float) -> tuple[Array, Array]:
        """Return where each direction meets level ground at this height: its x, and its distance, in metres."""
        away_m = (self._camera[2] - z_m) / np.maximum(-self.up, 1e-3)
        return self.across * away_m, away_m

    def paint_clouds(
        self, seed: int, amount: Array | float, lit: Colour, shaded: Colour, flatness: float = 1.0
    ) -> None:
        """Paint a layer of cloud that draws together toward the horizon. `amount` is about the share that it covers."""
        away = 1 / (np.maximum(self.up, 0) + 0.13)
        x, y = 2.2 * self.across * away, 1.3 * flatness * away
        depth = grain(seed, x, y, 6)
        cover = smoothstep(0.66, 0.86, depth + 0.4 * amount) * smoothstep(0.005, 0.05, self.up)
        toward_light = smoothstep(-0.1, 0.08, depth - grain(seed, x - 0.08, y - 0.2, 4))
        self.paint(mixed(shaded, lit, toward_light), 0.92 * cover)

    def mirrored(self, sway: Array, dip: Array) -> Array:
        """Return the colours above the horizon as water reflects them, displaced by its ripples."""
        heights = self.up[:, SIZE[0] // 2]
        rows = np.interp(np.maximum(dip - self.up, 0.001), heights, np.arange(len(heights)))
        columns = np.arange(SIZE[0]) + sway * SIZE[0] / BACKDROP_SIZE[0]
        return _sampled(self.colours, columns, rows)

    def mesh(self) -> Mesh:
        """Return the painted cloth, hung far from the camera and square to it."""
        points = (self._camera + AWAY_M * self._rays).reshape(-1, 3)
        triangles = shapes.grid_triangles(SIZE[1], SIZE[0], closed=False)
        return Mesh(points, np.zeros_like(points), self.colours.reshape(-1, 3), triangles)


def graded(values: Array, stops: Mapping[float, Colour]) -> Array:
    """Return a colour for each value, blended between those of the rising `stops`."""
    ramp = np.linspace(min(stops), max(stops), 256)
    channels = np.array([np.interp(ramp, list(stops), channel) for channel in np.transpose(list(stops.values()))])
    softened = cv2.GaussianBlur(channels, (25, 1), 0)  # a sharp bend in a gradient shows as a line
    return np.stack([np.interp(values, ramp, channel) for channel in softened], axis=-1)


def grain(seed: int, x: Array, y: Array, octaves: int = 4) -> Array:
    """Return smooth noise about 0.5, whose largest features are one unit wide and whose every octave is half as big."""
    weights = 0.52 ** np.arange(octaves)
    layers = (
        weight * _sampled(_tile(seed), CELL_PX * (2**octave * x + 17 * octave + 40), CELL_PX * (2**octave * y + 31))
        for octave, weight in enumerate(weights)
    )
    return np.asarray(sum(layers) / weights.sum())


@cache
def _tile(seed: int) -> Array:
    cells = np.random.default_rng(seed).random((GRAIN_CELLS, GRAIN_CELLS), np.float32)
    return cv2.resize(cells, None, fx=CELL_PX, fy=CELL_PX, interpolation=cv2.INTER_CUBIC)


def _sampled(picture: Array, columns: Array, rows: Array) -> Array:
    """Return a picture's values at fractional places. Beyond its edges it repeats, mirrored."""
    x, y = (np.clip(index, -3e4, 3e4).astype(np.float32) for index in (columns, rows))  # OpenCV counts in 16 bits
    return cv2.remap(picture.astype(np.float32, copy=False), x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
