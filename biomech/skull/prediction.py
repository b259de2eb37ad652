"""Predict the skull under a head: regress its outline, and deform the generic skull onto it in two scales."""

from functools import cache

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from biomech.arrays import Array, smoothstep, unit
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.ray_casting import outermost_hits
from biomech.geometry.surface import vertex_normals
from biomech.head.template import template_head
from biomech.skull.generic import Skull, generic_skull
from biomech.skull.rays import CENTRE_MM, bone_rays, skin_rays
from biomech.skull.registration import Placement, SampledHead, sample_head
from biomech.skull.regression import SkullModel, shipped_model
from biomech.skull.solids import MeshSolid, Solid

LEAST_COVER_MM = 2.0  # of skin over any bone
COARSE_STIFFNESS, FINE_STIFFNESS = 1.0, 0.25
FOLLOWED_POINTS = 8  # a point of the bone follows this many points of the skin


def predict_skull(head: Solid, model: SkullModel | None = None) -> Skull:
    """Predict the skull of any head, in that head's own frame. Raises InputError if it is not a head."""
    sampled = sample_head(head)
    thickness_mm = (model or shipped_model()).thickness_mm(sampled)
    return _within(head, sampled, deformed_skull(sampled, thickness_mm))


def skull_of_fitted_head(points_mm: Array, model: SkullModel | None = None) -> Skull:
    """Predict the skull under the template's points (n, 3), as fitted to a patient.

    Unlike with `predict_skull`, the orbits and teeth follow the patient's eyes and mouth.
    """
    template = template_head()
    generic = generic_skull()
    head = MeshSolid(points_mm, template.outer_triangles)
    centred = np.column_stack([template.points_mm - CENTRE_MM, np.ones(len(points_mm))])
    affine = np.linalg.lstsq(centred[_even_sample()], points_mm[_even_sample()])[0]
    turn, _sizes, back = np.linalg.svd(affine[:3].T)
    placement = Placement(turn @ back, np.linalg.norm(affine[:3], axis=1), affine[3])
    sampled = sample_head(head, placement)
    start = placement.apply(generic.points_mm)
    followers, skin = _followers()
    wanted = (points_mm - placement.apply(template.points_mm))[skin].mean(axis=1)
    start += generic.cages[1].moves(generic.cages[1].coordinates[followers], wanted, FINE_STIFFNESS)
    thickness_mm = (model or shipped_model()).thickness_mm(sampled)
    skull = _within(head, sampled, deformed_skull(sampled, thickness_mm, start))
    return generic.shaped(_under_hollows(points_mm, skull.points_mm, placement.centre_mm))


def deformed_skull(head: SampledHead, thickness_mm: Array, start_mm: Array | None = None) -> Array:
    """Deform the generic skull until its outline lies `thickness_mm` (rays,) under the skin.

    Return its points (n, 3).
    """
    generic = generic_skull()
    centre = head.placement.centre_mm
    on_bone = bone_rays().on_bone
    points = head.placement.apply(generic.points_mm) if start_mm is None else start_mm
    directions = head.placement.directions[on_bone]
    wanted = (head.radii_mm - thickness_mm)[on_bone]
    coarse, fine = generic.cages
    for cage, stiffness in ((coarse, COARSE_STIFFNESS), (fine, FINE_STIFFNESS), (fine, FINE_STIFFNESS)):
        radii, pins = outermost_hits(points, generic.triangles, centre, directions)
        gaps = np.nan_to_num(wanted - radii, nan=np.inf)
        trust = smoothstep(16, 8, np.abs(gaps))[:, None]  # a ray may slip past the edge of a bone
        points = points + cage.moves(
            trust * pins.on(cage.coordinates), trust * np.clip(gaps, -16, 16)[:, None] * directions, stiffness
        )
    return points


def _within(head: Solid, sampled: SampledHead, points_mm: Array) -> Skull:
    """Return the skull with any bone that comes too near the skin pressed back.

    Where a scan is cut off there is no skin to go by, so bone that reaches well beyond the cut stays.
    """
    centre = sampled.placement.centre_mm
    directions = unit(points_mm - centre)
    radii = np.linalg.norm(points_mm - centre, axis=1)
    seen = sampled.seen[(directions @ sampled.placement.directions.T).argmax(axis=1)]
    room = np.nan_to_num(head.radii(centre, directions) - LEAST_COVER_MM, nan=np.inf)
    pressed = np.where(seen | (radii - room < 4), np.minimum(radii, room), radii)
    return generic_skull().shaped(centre + pressed[:, None] * directions)


def _under_hollows(skin_mm: Array, bone_mm: Array, centre_mm: Array) -> Array:
    """Press the bone back under the skin that the rays overlook, and return its points.

    They overlook the hollows of the ears, nose, eyes and lips, and skin that dips between points of the bone.
    """
    template = template_head()
    triangles = generic_skull().triangles
    bone_mm = bone_mm.copy()
    normals = vertex_normals(skin_mm, template.triangles)
    outer = np.unique(template.outer_triangles)
    directions = unit(skin_mm[outer] - centre_mm)
    reach = np.linalg.norm(skin_mm[outer] - centre_mm, axis=1)
    radii, pins = outermost_hits(bone_mm, triangles, centre_mm, directions)
    presses = np.zeros(len(bone_mm))
    np.maximum.at(presses, pins.corners, np.nan_to_num(radii - reach + LEAST_COVER_MM / 2)[:, None])
    bone_mm -= presses[:, None] * unit(bone_mm - centre_mm)
    lips = skin_mm[(template.lips > 0.5) & ~template.hidden]
    in_front = cdist(bone_mm[:, :2], lips[:, :2]) < 3
    bone_mm[:, 2] = np.minimum(bone_mm[:, 2], np.where(in_front, lips[:, 2], np.inf).min(axis=1) - LEAST_COVER_MM / 2)
    near = np.flatnonzero(cKDTree(skin_mm[~template.hidden]).query(bone_mm)[0] < 6)
    for _ in range(3 if near.size else 0):
        distances, pins = nearest_on(skin_mm, template.visible_triangles, bone_mm[near])
        outward = unit(pins.on(normals))
        heights = np.sum((bone_mm[near] - pins.on(skin_mm)) * outward, axis=1)
        facing = np.abs(heights) > 0.7 * distances  # and not beside the edge of an eye or the mouth
        facing &= (pins.on(template.lips[:, None])[:, 0] < 0.1) | (outward[:, 2] > 0.3)  # teeth belong behind the lips
        bone_mm[near] -= (facing * np.maximum(heights + LEAST_COVER_MM * 0.75, 0))[:, None] * outward
    return bone_mm


@cache
def _even_sample() -> Array:
    """Return the indices of template points that are spread evenly over the head, as the whole set is not."""
    head = template_head()
    rays = skin_rays()
    _radii, pins = outermost_hits(head.points_mm, head.outer_triangles, CENTRE_MM, rays.directions[rays.on_head])
    return np.unique(pins.corners)


@cache
def _followers() -> tuple[Array, Array]:
    """Return the indices of every fourth point of the generic skull (k,), and of the skin nearest to each (k, m)."""
    head = template_head()
    bone = generic_skull().points_mm
    followers = np.arange(0, len(bone), 4)
    outer = np.unique(head.outer_triangles)
    return followers, outer[cKDTree(head.points_mm[outer]).query(bone[followers], FOLLOWED_POINTS)[1]]
