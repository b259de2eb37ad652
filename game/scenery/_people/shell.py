"""Fit a shell around a head, from which hair and head coverings are made. It is in the head frame."""

from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from scipy.interpolate import PchipInterpolator
from scipy.spatial import ConvexHull

from biomech.arrays import Array, unit
from biomech.head.template import template_head
from engine.render import shapes
from engine.render.mesh import Mesh

CENTRE_MM = np.array([0.0, 0.0, -70.0])  # inside every head, from where all of its scalp can be seen
TUCKED = 0.72  # a shell's edge turns in to this share of its distance from the centre, so no gap shows under it
Outline = tuple[tuple[float, float, float], ...]


def bare_head(points_mm: Array) -> Array:
    """Return those of a head's points that headwear rests on: all but the ears, the nose, the lips and the neck."""
    head = template_head()
    x, y, z = head.points_mm.T
    features = (np.abs(x) < 32) & (y > -85) & (y < 5) & (z > 0)
    return np.asarray(points_mm[: len(x)][(head.ears < 0.05) & ~features & (y > -116)])


def around(half: Outline) -> Outline:
    """Complete an outline that runs from the middle of the forehead, by the left side, to the midline again."""
    return (*half, *((-x, y, z) for x, y, z in half[-2:0:-1]))


@dataclass(frozen=True)
class Shell:
    """Holds a grid on a head. Its columns run from an edge to a pole, as hair runs to the crown."""

    points: Array  # (rows, columns, 3)
    rise: Array  # (rows, 1): from 0 at the edge to 1 at the pole

    @classmethod
    def over(cls, cloud: Array, edge: Outline, pole: npt.ArrayLike, rise: npt.ArrayLike, columns: int) -> "Shell":
        """Lay a grid on the convex hull of points. `edge` and `pole` give only directions from the head's centre."""
        loop = np.array([*edge, edge[0]])
        along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(loop, axis=0), axis=1) ** 0.75)])
        rim = unit(PchipInterpolator(along, loop)(np.linspace(0, along[-1], columns, endpoint=False)) - CENTRE_MM)
        top = unit(np.asarray(pole) - CENTRE_MM)
        rise = np.asarray(rise, float)[:, None]
        arc = np.arccos(rim @ top)[:, None]
        directions = unit(np.sin((1 - rise[..., None]) * arc) * rim + np.sin(rise[..., None] * arc) * top)
        planes = ConvexHull(cloud - CENTRE_MM).equations
        nearness = (directions @ (planes[:, :3] / -planes[:, 3:]).T).max(axis=-1, keepdims=True)
        return cls(CENTRE_MM + directions / nearness, rise)

    def mesh(self, lift_mm: npt.ArrayLike, colour: npt.ArrayLike, shade: npt.ArrayLike = 1) -> Mesh:
        """Raise the grid off the head, and colour it. `lift_mm` and `shade` broadcast to (rows, columns)."""
        outward = self.points - CENTRE_MM
        grid = self.points + np.asarray(lift_mm)[..., None] * unit(outward)
        grid[-1] = grid[-1].mean(axis=0)
        colours = np.broadcast_to(np.minimum(np.asarray(shade)[..., None] * colour, 1), grid.shape)
        grid = np.concatenate([CENTRE_MM + TUCKED * outward[:1], grid[:1], grid])
        colours = np.concatenate([0.55 * colours[:1], 0.8 * colours[:1], colours])
        return shapes.sheet(grid, colours.reshape(-1, 3), closed=True)
