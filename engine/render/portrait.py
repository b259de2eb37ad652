"""Paint a coloured head as seen from the front, with no window or graphics driver."""

import cv2
import numpy as np

from biomech.arrays import Array, unit
from biomech.geometry.surface import triangle_normals, vertex_normals
from biomech.head._neck_edge import with_clean_neck
from biomech.head.template import template_head

FIELD_MM = (-100.0, 115.0, 200.0, 250.0)  # left, top, width and height, in the head frame
PX_PER_MM, FINER = 2, 2
LIGHT = unit(np.array([0.0, 0.35, 1.0]))  # from the middle, so that shade cannot pass for asymmetry
HOLLOW = (0.45, 0.42, 0.42)


def portrait(points_mm: Array, colours: Array) -> Array:
    """Paint an RGB picture of a head, from the template's points (n, 3) and their colours (n, 3).

    It shows the person as somebody else sees them: their left is on the right.
    """
    head = template_head()
    points_mm = with_clean_neck(points_mm)
    left, top, width, height = FIELD_MM
    scale = PX_PER_MM * FINER
    triangles = head.triangles[triangle_normals(points_mm, head.triangles)[:, 2] > 1e-6]
    triangles = triangles[np.argsort(points_mm[triangles, 2].mean(axis=1))]
    flat = (points_mm[:, :2] - (left, top)) * (scale, -scale)
    owners = np.full((round(height * scale), round(width * scale)), -1, np.int32)
    for index, corners in enumerate(np.round(16 * flat[triangles]).astype(np.int32)):
        cv2.fillConvexPoly(owners, corners, (index,), shift=4)
    rows, columns = np.nonzero(owners >= 0)
    to_weights = np.linalg.inv(np.concatenate([flat[triangles], np.ones((len(triangles), 3, 1))], axis=2))
    places = np.column_stack([columns, rows, np.ones(len(rows))])
    weights = np.einsum("ki,kij->kj", places, to_weights[owners[rows, columns]]).clip(1e-6, 1)
    shade = 0.55 + 0.48 * (vertex_normals(points_mm, head.triangles) @ LIGHT).clip(0)
    lit = np.where(head.hidden[:, None], HOLLOW, colours * shade[:, None])
    picture = np.ones((*owners.shape, 3), np.float32)
    weights = weights / weights.sum(axis=1, keepdims=True)
    corner_colours = lit[triangles[owners[rows, columns]]]
    picture[rows, columns] = np.einsum("kj,kjc->kc", weights, corner_colours)
    smooth = cv2.resize(picture, None, fx=1 / FINER, fy=1 / FINER, interpolation=cv2.INTER_AREA)
    return np.asarray(255 * smooth.clip(0, 1), np.uint8)
