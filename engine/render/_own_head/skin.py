"""Mend the places of a photographed skin that the camera could not see well: the neck and the upper lids."""

from functools import cache

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.head._neck_edge import above_edge_mm
from biomech.head.atlas import atlas, resting_template
from biomech.head.flattening import SIZE_PX, flattening
from biomech.head.template import face_unit, template_head
from biomech.measures import landmarks as lm
from biomech.sides import Side
from engine.render.mesh import mixed

PLAIN_NECK_MM = 42.0  # the neck has one colour up to this height above its edge
NECK_BLUR_PX = 9.0
LID_BLUR_PX = 2.2  # along the lid, whose lashes would be drawn out into streaks as it closes
CHEEKS = [50, 280, 205, 425, 101, 330, 123, 352, 117, 346]  # landmarks above any beard
USUAL_WHITE = (0.74, 0.70, 0.67)


def mended(texture: Array) -> Array:
    """Return a texture (height, width, 3) with an even neck, and with upper lids that stay smooth when they close."""
    neck, lids = (cv2.resize(mask, texture.shape[1::-1]) for mask in _masks())
    plain = np.full_like(texture, np.median(texture[neck > 0.9][::16], axis=0))
    smooth = cv2.GaussianBlur(texture, (0, 0), LID_BLUR_PX, sigmaY=0.5)
    return cv2.blendLinear(plain, cv2.blendLinear(smooth, texture, lids, 1 - lids), neck, 1 - neck)


def likely_white(texture: Array) -> Array:
    """Estimate the colour (3,) of the eyes' whites from the light on the skin, for a head that was stored without."""
    flat = flattening()
    on_cheeks = np.isin(flat.index, atlas().pins[CHEEKS].corners)
    columns, rows = (flat.places[on_cheeks] * (np.array(texture.shape[1::-1]) - 1)).astype(int).T
    return mixed(np.median(texture[rows, columns], axis=0) / 255, USUAL_WHITE, 0.55)


@cache
def lash_shade() -> Array:
    """Return how much light (n,) reaches each point: the rims of the upper lids lie in the shadow of their lashes."""
    points = resting_template()
    shade = np.ones(len(points))
    for side in Side:
        margin = atlas().pins[lm.EYE_OUTLINE[side][1:8]].on(points)
        away_mm = np.linalg.norm(points[:, None, :2] - margin[:, :2], axis=2).min(axis=1)
        shade -= 0.4 * smoothstep(2.6, 1.2, away_mm) * (face_unit("eyeBlink", side)[:, 1] < -1)
    return shade


@cache
def _masks() -> tuple[Array, Array]:
    """Return where the neck and the upper lids lie in the texture, each (height, width) from 0 to 1."""
    head = template_head()
    off_neck = (above_edge_mm() > PLAIN_NECK_MM) | (head.points_mm[:, 2] > -30)
    falling_mm = -np.sum([face_unit("eyeBlink", side)[:, 1] for side in Side], axis=0)
    # The neck is whatever is not head, so that it takes in the unused texels beyond its edge.
    return 1 - _covering(off_neck, NECK_BLUR_PX), _covering(falling_mm > 1.5, 1.0)


def _covering(chosen: Array, blur_px: float) -> Array:
    """Return a soft mask of the triangles that touch any of the chosen points (n,)."""
    flat = flattening()
    triangles = flat.flat_triangles[chosen[flat.index[flat.flat_triangles]].any(axis=1)]
    mask = np.zeros(SIZE_PX[::-1], np.float32)
    for corners in (flat.places[triangles] * SIZE_PX).astype(np.int32):
        cv2.fillConvexPoly(mask, corners, (1,))
    return np.asarray(cv2.GaussianBlur(mask, (0, 0), blur_px))
