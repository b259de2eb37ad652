"""Lay the template's skin flat for the texture, with the face in the middle and a seam down the back of the head."""

from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from scipy import ndimage, sparse
from scipy.spatial import cKDTree

from biomech.arrays import Array
from biomech.head.template import template_head

SIZE_PX = (1024, 512)
NECK_MM = (48.0, -105.0, -75.0)
HEAD_ISLAND = (0.6, 0.143)  # in the whole body's texture coordinates, the head lies beyond both of these


@dataclass(frozen=True)
class Flattening:
    """`Flattening` holds the template laid flat, with its points doubled along the seam."""

    index: Array  # (s,), each point's number in the template
    places: Array  # (s, 2), from 0 to 1 across and down the texture; the patient's left is on the right
    triangles: Array
    flat_triangles: Array  # the triangles that have their own area of the texture, and do not borrow a colour


@cache
def flattening() -> Flattening:
    head = template_head()
    flat = (head.corner_uvs > HEAD_ISLAND).all(axis=(1, 2))
    down, across = np.moveaxis(head.corner_uvs.copy(), -1, 0)
    across *= np.sign(np.cov(across[flat].ravel(), head.points_mm[head.triangles[flat], 0].ravel())[0, 1])
    places = np.stack(
        [0.005 + 0.99 * (values - values[flat].min()) / np.ptp(values[flat]) for values in (across, down)], axis=-1
    )
    # The linings borrow the colour of the nearest skin, and the foot of the neck that of its side.
    corners = head.triangles[flat].ravel()
    nearest = cKDTree(head.points_mm[corners]).query(head.points_mm[head.triangles[~flat]])[1]
    on_neck = ~head.hidden[head.triangles[~flat]].any(axis=1)
    nearest[on_neck] = np.linalg.norm(head.points_mm[corners] - NECK_MM, axis=1).argmin()
    places[~flat] = places[flat].reshape(-1, 2)[nearest]
    rows, triangles = np.unique(
        np.column_stack([head.triangles.ravel(), places.reshape(-1, 2)]), axis=0, return_inverse=True
    )
    triangles = triangles.reshape(-1, 3)
    return Flattening(rows[:, 0].astype(int), rows[:, 1:], triangles, triangles[flat])


def painted(values: Array) -> Array:
    """Paint values (n, d) at the template's points into a texture (height, width, d)."""
    return np.asarray(_texels() @ values.astype(np.float32)).reshape(*SIZE_PX[::-1], -1)


@cache
def _texels() -> sparse.csr_array:
    """Return each texel's weights on the template's points. Texels off the skin copy the nearest that is on it."""
    flat = flattening()
    corners = flat.places[flat.flat_triangles] * SIZE_PX - 0.5
    owner = np.full(SIZE_PX[::-1], -1, np.int32)
    for index, triangle in enumerate((16 * corners).round().astype(np.int32)):
        cv2.fillConvexPoly(owner, triangle, (index,), shift=4)
    nearest_on_skin = ndimage.distance_transform_edt(owner < 0, return_distances=False, return_indices=True)
    rows, columns = nearest_on_skin.reshape(2, -1)
    owner = owner[rows, columns]
    homogeneous = np.concatenate([corners, np.ones((len(corners), 3, 1))], axis=2)
    to_weights = np.linalg.pinv(homogeneous).astype(np.float32)[owner]
    weights = np.maximum(
        columns[:, None].astype(np.float32) * to_weights[:, 0]
        + rows[:, None].astype(np.float32) * to_weights[:, 1]
        + to_weights[:, 2],
        1e-6,
    )
    weights /= weights.sum(axis=1, keepdims=True)
    points = flat.index[flat.flat_triangles].astype(np.int32)[owner]
    starts = np.arange(0, weights.size + 1, 3, dtype=np.int32)
    return sparse.csr_array((weights.ravel(), points.ravel(), starts), (len(owner), len(template_head().points_mm)))
