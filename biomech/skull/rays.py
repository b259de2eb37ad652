"""Define the rays along which every head and skull is sampled, and where they meet the template and its skull."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache

import numpy as np

from biomech.arrays import Array, unit
from biomech.geometry.ray_casting import outermost_hits
from biomech.geometry.surface import sphere_directions, vertex_normals
from biomech.head.template import template_head
from biomech.skull.generic import generic_skull

COUNT = 2305
CENTRE_MM = np.array([0.0, -12.0, -68.0])  # in the template's head frame
GRAZING = 0.5  # the cosine below which a ray slides along a surface, and a small shift changes its length greatly
DEEPEST_MM = 28.0  # beyond it, a ray has gone into an orbit, the nose or the neck


class Region(StrEnum):
    """`Region` names a part of the skull that errors are reported for."""

    VAULT = "vault"
    FOREHEAD = "forehead"
    MIDFACE = "midface"
    JAW = "jaw"


@dataclass(frozen=True)
class SkinRays:
    """`SkinRays` holds the rays from CENTRE_MM, and where each leaves the template's skin."""

    directions: Array  # (COUNT, 3)
    radii_mm: Array  # of the template
    normals: Array
    on_head: Array  # the rays that end on the head, and not on the neck or an ear

    @property
    def points_mm(self) -> Array:
        return np.asarray(CENTRE_MM + self.radii_mm[:, None] * self.directions)


@dataclass(frozen=True)
class BoneRays:
    """`BoneRays` holds what each ray finds on the generic skull."""

    thickness_mm: Array  # (COUNT,), between the template and the generic skull
    on_bone: Array  # those that pass through skin straight onto bone
    regions: Array


@cache
def skin_rays() -> SkinRays:
    """Cast the rays at the template's skin."""
    head = template_head()
    directions = sphere_directions(COUNT)
    radii, pins = outermost_hits(head.points_mm, head.outer_triangles, CENTRE_MM, directions)
    x, y, z = pins.on(head.points_mm).T
    by_ear = np.hypot((y + 20) / 38, (z + 74) / 28) < 1
    on_neck = y < np.interp(z, (-135, -95, -60, -25), (-32, -42, -80, -112))
    on_head = np.isfinite(radii) & ~(by_ear & (np.abs(x) > 40)) & ~on_neck
    normals = unit(pins.on(vertex_normals(head.points_mm, head.triangles)))
    return SkinRays(directions, np.where(np.isfinite(radii), radii, 120.0), normals, on_head)


@cache
def bone_rays() -> BoneRays:
    """Cast the rays at the generic skull."""
    skin = skin_rays()
    skull = generic_skull()
    radii, pins = outermost_hits(skull.points_mm, skull.triangles, CENTRE_MM, skin.directions)
    a, b, c = np.moveaxis(skull.points_mm[pins.corners], 1, 0)
    facing = np.abs(np.sum(unit(np.cross(b - a, c - a)) * skin.directions, axis=1))
    x, y, z = pins.on(skull.points_mm).T
    in_orbit = (np.hypot((np.abs(x) - 29) / 20, y / 17) < 1) & (z > -40)
    in_nose = (np.hypot(x / 17, (y + 33) / 18) < 1) & (z > -40)
    thickness = np.nan_to_num(skin.radii_mm - radii, nan=DEEPEST_MM)
    on_bone = skin.on_head & (facing > GRAZING) & (thickness < DEEPEST_MM) & ~in_orbit & ~in_nose
    regions = np.select(
        [skull.on_jaw[pins.corners[:, 0]], (y < 8) & (z > -55), (y < 65) & (z > -25)],
        [Region.JAW, Region.MIDFACE, Region.FOREHEAD],
        Region.VAULT,
    )
    return BoneRays(thickness, on_bone, regions)


def spread(values: Array, known: Array, width: float = 0.15) -> Array:
    """Fill the unknown ones among the rays' values (COUNT,) from their neighbours, fading to 0 far from any."""
    directions = skin_rays().directions
    weights = np.exp((directions[~known] @ directions[known].T - 1) / width**2)
    filled = np.array(values)
    filled[~known] = weights @ values[known] / (weights.sum(axis=1) + 0.05)
    return filled
