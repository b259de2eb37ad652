"""Work out soft light and shadow once for scenery that never moves, and store them in its points' colours.

The sun and the sky are each a handful of directions, and each direction gets a height map of the scene.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep, unit
from biomech.geometry.surface import sphere_directions, triangle_normals
from engine.render.mesh import Colour, Mesh

GAMMA = 2.2
SUN_RAYS, SKY_RAYS = 24, 72
SUN_SPREAD = 0.07  # radians; wider than the real sun, for softer shadows
BOUNCE = 0.42  # the part of the sky's light that reaches even a hidden corner
SHOULDER = 0.75  # brighter light is eased toward white and does not clip


@dataclass(frozen=True)
class Daylight:
    """Describes a scene's light: the direction of the sun, and the colours of sun, sky and ground."""

    toward_sun: tuple[float, float, float]
    sun: Colour  # in linear RGB, like the other two colours
    sky: Colour
    ground: Colour


def bake(mesh: Mesh, light: Daylight, cell_m: float, casters: Mesh | None = None) -> Mesh:
    """Return the mesh with light and shadow painted into its colours.

    The shadows are thrown by `casters`, or else by the mesh itself, and are as fine as `cell_m`.
    """
    points, normals = mesh.points.astype(np.float32), mesh.normals.astype(np.float32)
    dust = _dust(casters or mesh, cell_m)
    sun, sky, open_sky = np.zeros((3, len(points)), np.float32)
    for offset in sphere_directions(SUN_RAYS):
        direction = unit(unit(np.array(light.toward_sun)) + SUN_SPREAD * offset).astype(np.float32)
        facing = np.maximum((normals @ direction + 0.15) / 1.15, 0)
        sun += facing * _sees(points + 1.2 * cell_m * normals, direction, dust, cell_m) / SUN_RAYS
    for direction in sphere_directions(SKY_RAYS * 4 // 3)[:SKY_RAYS].astype(np.float32):
        facing = np.maximum(normals @ direction, 0) * (0.15 if direction[2] < 0 else 1)
        sky += facing * _sees(points + 1.8 * cell_m * normals, direction, dust[::3], 1.5 * cell_m)
        open_sky += facing
    sun = _smoothed(sun, mesh.triangles, 1)
    openness = BOUNCE + (1 - BOUNCE) * _smoothed(sky / np.maximum(open_sky, 1e-3), mesh.triangles, 3)
    upward = (normals[:, 2:] + 1) / 2
    ambient = openness[:, None] * (upward * light.sky + (1 - upward) * light.ground)
    lit = mesh.colours**GAMMA * (ambient + sun[:, None] * light.sun)
    eased = SHOULDER + (1 - SHOULDER) * np.tanh((lit - SHOULDER) / (1 - SHOULDER))
    return mesh.painted(np.where(lit > SHOULDER, eased, lit) ** (1 / GAMMA))


def _smoothed(values: Array, triangles: Array, rounds: int) -> Array:
    """Average each point's value over the triangles around it, `rounds` times."""
    corners = triangles.ravel()
    counts = np.maximum(np.bincount(corners, minlength=len(values)), 1)
    for _ in range(rounds):
        values = np.bincount(corners, np.repeat(values[triangles].mean(axis=1), 3), len(values)) / counts
    return values


def _dust(mesh: Mesh, cell_m: float) -> Array:
    """Scatter random points over the surface, a few to a cell. They stand for it when shadows are cast."""
    random = np.random.default_rng(0)
    areas = np.linalg.norm(triangle_normals(mesh.points, mesh.triangles), axis=1) / 2
    counts = (2.0 * areas / cell_m**2 + random.random(len(areas))).astype(int)
    corners = mesh.points.astype(np.float32)[np.repeat(mesh.triangles, counts, axis=0)]
    weights = random.dirichlet([1, 1, 1], len(corners)).astype(np.float32)
    return np.asarray(np.einsum("ij,ijk->ik", weights, corners))


def _sees(points: Array, direction: Array, dust: Array, cell_m: float) -> Array:
    """Rate how much of a far light reaches each point: from 0 behind the `dust` to 1 with nothing in the way."""
    across = unit(np.cross(direction, np.eye(3)[np.abs(direction).argmin()]))
    axes = (np.stack([across, np.cross(direction, across), direction]) / cell_m).astype(np.float32)
    blockers, seen = axes @ dust.T, axes @ points.T
    corner = blockers[:2].min(axis=1, keepdims=True) - 2
    row, column = (blockers[:2] - corner).astype(np.int32)
    heights = np.full((row.max() + 3, column.max() + 3), -1e9, np.float32)
    np.maximum.at(heights.reshape(-1), row * heights.shape[1] + column, blockers[2])
    heights = cv2.morphologyEx(heights, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    row, column = (seen[:2] - corner).astype(np.int32)
    above = heights[np.clip(row, 0, heights.shape[0] - 1), np.clip(column, 0, heights.shape[1] - 1)] - seen[2]
    return smoothstep(1.5, 0.3, above)
