"""Make the few shapes that all scenery is built from. Each is centred on the origin unless it says otherwise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import numpy.typing as npt

from biomech.arrays import Array, unit
from biomech.geometry.surface import split_quads
from engine.render.mesh import Colour, Mesh, joined

WHITE: Colour = (1.0, 1.0, 1.0)


def sheet(grid: Array, colour: npt.ArrayLike = WHITE, closed: bool = False) -> Mesh:
    """Make the surface through a grid of points (rows, columns, 3). `closed` joins the last column to the first.

    Its front is the side from which the columns run to the right and the rows upward.
    """
    return Mesh.of(grid.reshape(-1, 3), grid_triangles(grid.shape[0], grid.shape[1], closed), colour)


def grid_triangles(rows: int, columns: int, closed: bool) -> Array:
    """Return the triangles (m, 3) of a grid whose points are numbered row by row. See `sheet` for `closed`."""
    index = np.arange(rows * columns).reshape(rows, columns)
    index = np.column_stack([index, index[:, 0]]) if closed else index
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    return split_quads(quads.reshape(-1, 4))


def floor(xs: Array, ys: Array, colour: npt.ArrayLike = WHITE) -> Mesh:
    """Make a level sheet at z = 0, with a point at every pair of `xs` and `ys`."""
    x, y = np.meshgrid(xs, ys)
    return sheet(np.stack([x, y, np.zeros_like(x)], axis=-1), colour)


def wall(xs: Array, zs: Array, colour: npt.ArrayLike = WHITE) -> Mesh:
    """Make an upright sheet that faces the camera, with a point at every pair of `xs` and `zs`."""
    return floor(xs, zs, colour).turned(x=90)


def curve(points: npt.ArrayLike, rounds: int = 2) -> Array:
    """Smooth a polyline by cutting its corners (Chaikin's method), and keep both ends."""
    line = np.asarray(points, dtype=float)
    for _ in range(rounds):
        cuts = np.stack([0.75 * line[:-1] + 0.25 * line[1:], 0.25 * line[:-1] + 0.75 * line[1:]], axis=1)
        line = np.concatenate([line[:1], cuts.reshape(-1, line.shape[1]), line[-1:]])
    return line


def lathe(profile: npt.ArrayLike, colour: npt.ArrayLike = WHITE, segments: int = 32) -> Mesh:
    """Make a surface by turning a profile about z. Its (radius, height) pairs run from the bottom up the outside."""
    radius, height = np.maximum(np.asarray(profile, dtype=float), (1e-5, -np.inf)).T[..., None]
    angle = np.linspace(0, 2 * np.pi, segments, endpoint=False)
    grid = np.stack([radius * np.cos(angle), radius * np.sin(angle), height + 0 * angle], axis=-1)
    return sheet(grid, colour, closed=True)


def ball(radii: npt.ArrayLike, colour: npt.ArrayLike = WHITE, detail: int = 12) -> Mesh:
    """Make a sphere, or with three radii an ellipsoid."""
    angle = np.linspace(0, np.pi, detail + 1)
    sphere = lathe(np.column_stack([np.sin(angle), -np.cos(angle)]), colour, 2 * detail)
    return replace(sphere, normals=unit(sphere.points)).scaled(radii)


def box(size: Sequence[float], colour: npt.ArrayLike = WHITE, rounding: float = 0.01, cell: float = 0.03) -> Mesh:
    """Make a box with rounded edges. Its points are at most `cell` apart, so that baked shadows can fall on it."""
    half = np.array(size) / 2
    rounding = min(rounding, float(half.min()))
    core = half - rounding

    def stops(axis: int) -> Array:
        flat = np.linspace(-core[axis], core[axis], int(2 * core[axis] / cell) + 2)
        edge = core[axis] + rounding * np.array([0.4, 1.0])
        return np.concatenate([-edge[::-1], flat, edge])

    faces = []
    for axis in range(3):
        for sign in (1, -1):
            across, up = np.meshgrid(sign * stops((axis + 1) % 3), stops((axis + 2) % 3))
            grid = np.stack([np.full_like(across, sign * half[axis]), across, up], axis=-1)
            faces.append(sheet(np.roll(grid, axis, axis=-1), colour))
    cube = joined(faces)
    inner = np.clip(cube.points, -core, core)
    normals = unit(cube.points - inner)
    return replace(cube, points=inner + rounding * normals, normals=normals)


def tube(path: npt.ArrayLike, radii: npt.ArrayLike, colour: npt.ArrayLike = WHITE, segments: int = 10) -> Mesh:
    """Make an open-ended tube along a path (k, 3), with one radius or one for each of the path's points."""
    line = np.asarray(path, dtype=float)
    tangents = unit(np.gradient(line, axis=0))
    across = [unit(np.cross(tangents[0], np.eye(3)[np.abs(tangents[0]).argmin()]))]
    for tangent in tangents[1:]:
        across.append(unit(across[-1] - tangent * (across[-1] @ tangent)))
    first, second = np.array(across)[:, None], np.cross(tangents, across)[:, None]
    angle = np.linspace(0, 2 * np.pi, segments, endpoint=False)[:, None]
    rings = (first * np.cos(angle) + second * np.sin(angle)) * np.reshape(radii, (-1, 1, 1))
    return sheet(line[:, None] + rings, colour, closed=True)


def torus(radius: float, thickness: float, colour: npt.ArrayLike = WHITE, segments: int = 48, sides: int = 12) -> Mesh:
    """Make a ring that lies flat. `thickness` is the radius of its cross-section."""
    angle = np.linspace(-np.pi / 2, 1.5 * np.pi, sides + 1)
    return lathe(np.column_stack([radius + thickness * np.cos(angle), thickness * np.sin(angle)]), colour, segments)


def leaf(length: float, width: float, colour: npt.ArrayLike = WHITE, droop: float = 0.25, detail: int = 8) -> Mesh:
    """Make a leaf that runs from the origin along +y, face up and folded on its midrib."""
    along = np.linspace(0, 1, detail + 1)[:, None]
    across = np.array([-1, -0.5, 0, 0.5, 1])
    x = across * width / 2 * np.maximum(np.sin(np.pi * along**0.8), 1e-3) ** 0.8
    y = along * length + 0 * x
    z = 0.3 * np.abs(x) - droop * length * along**2
    blade = sheet(np.stack([x, y, z], axis=-1), colour)
    return blade.painted(blade.colours * np.tile([1, 1, 0.88, 1, 1], detail + 1)[:, None])
