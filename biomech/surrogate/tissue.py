"""Mesh the soft tissue between the template's skin and skull, as two layers of wedges with a mouth and two eyes.

The mesh is laid out on a chart of the face as seen from inside the head, on the left, and then mirrored.
"""

from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from scipy.spatial import Delaunay, cKDTree

from biomech.arrays import Array, smoothstep
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.ray_casting import outermost_hits
from biomech.geometry.surface import Pins
from biomech.head.atlas import atlas, resting_template
from biomech.head.template import face_unit, template_head
from biomech.measures import landmarks as lm
from biomech.skull.generic import generic_skull

CENTRE_MM = np.array([0.0, -35.0, -70.0])
RADIUS_MM = 100.0
OUTLINE = ((0, 98), (45, 93), (88, 68), (122, 25), (128, -20), (112, -62), (70, -82), (30, -88), (0, -90))
FINEST_MM, COARSEST_MM = 5.0, 14.0
THICKNESS_MM = (4.0, 14.0)
LID_MM = 2.5
LIP_MM = 10.0
SKIN, MIDDLE, BONE = range(3)  # the layers of nodes


@dataclass(frozen=True)
class Tissue:
    """`Tissue` holds the tissue's mesh, as three layers of nodes that share their triangles."""

    points_mm: Array  # (3, n, 3), by layer
    triangles: Array  # (m, 3) of one layer
    rim: Array  # (n,): where the modelled tissue ends
    twins: Array  # (n,)
    lips: Array  # (k, 2): nodes of the upper and the lower lip that touch
    lids: Array  # (k, 2), likewise, when the eye is shut

    @property
    def wedges(self) -> Array:
        """Return the wedges' nodes (2m, 6): first those under the skin, and then those on the bone."""
        nodes = [self.triangles + layer * len(self.rim) for layer in range(3)]
        return np.vstack([np.hstack([nodes[MIDDLE], nodes[SKIN]]), np.hstack([nodes[BONE], nodes[MIDDLE]])])

    def carrying_template(self) -> Pins:
        """Pin the template's points to the skin's nodes, so that they follow the simulation.

        The linings follow less the deeper they lie, and points far from the tissue do not follow at all.
        """
        head = template_head()
        points = resting_template()
        opening = face_unit("jawOpen")[:, 1]
        on_jaw = opening / opening[head.lips > 0.5].min() > 0.45
        flat = charted(points)
        nodes = charted(self.points_mm[SKIN])
        line = nodes[self.lips[:, 0]]
        line = np.interp(flat[:, 0], *line[np.argsort(line[:, 0])].T)
        by_mouth = (np.abs(points[:, 0]) < 25) & (np.abs(flat[:, 1] - line) < 12)
        # Keep each lip's points on its own side of the slit between the lips.
        own_side = np.where(on_jaw, np.minimum(flat[:, 1], line - 0.05), np.maximum(flat[:, 1], line + 0.05))
        flat[by_mouth, 1] = own_side[by_mouth]
        pins = nearest_on(np.pad(nodes, ((0, 0), (0, 1))), self.triangles, np.pad(flat, ((0, 0), (0, 1))))[1]
        depth_mm = np.linalg.norm(pins.on(self.points_mm[SKIN]) - points, axis=1)
        return Pins(pins.corners, pins.weights * smoothstep(45, 14, depth_mm)[:, None])


def charted(points_mm: Array) -> Array:
    """Return the points' longitude and latitude (n, 2), as millimetres on a sphere about the size of the face."""
    x, y, z = (points_mm - CENTRE_MM).T
    return np.asarray(RADIUS_MM * np.column_stack([np.arctan2(x, z), np.arctan2(y, np.hypot(x, z))]))


def over_teeth(points_mm: Array) -> Array:
    """Rate from 0 to 1 how far each point (n,) belongs to the lips and cheeks, which no bone holds."""
    return smoothstep(1.25, 0.9, np.hypot(points_mm[:, 0] / 47, (points_mm[:, 1] + 66) / 18))


def over_eye(points_mm: Array) -> Array:
    """Rate from 0 to 1 how far each point (n,) belongs to the eyelids."""
    x, y = np.abs(points_mm[:, 0]) - 29, points_mm[:, 1]
    return smoothstep(1.25, 0.95, np.hypot(x / 16, y / np.where(y > 0, 13, 11)))


@cache
def template_tissue(coarseness: float = 1.0) -> Tissue:
    """Build the template's tissue mesh. `coarseness` scales the size of the elements."""
    marks = charted(atlas().pins.on(resting_template()))
    slit = _spaced((marks[lm.UPPER_LIP_INSIDE[5:]] + marks[lm.LOWER_LIP_INSIDE[5:]]) / 2, FINEST_MM * coarseness)
    eye = marks[lm.EYE_OUTLINE.left]
    upper = _spaced(eye[:9], FINEST_MM * coarseness)
    count = len(upper)
    lower = _spaced(np.vstack([eye[:1], eye[:7:-1]]), count=count)
    eye = np.vstack([upper, lower[-2:0:-1]])
    outline = _spaced(np.array(OUTLINE, float), COARSEST_MM * coarseness)
    flat = _scattered(np.vstack([slit, eye, outline]), np.vstack([slit, eye]), eye, outline, coarseness)
    triangles = Delaunay(flat).simplices
    middles = flat[triangles].mean(axis=1)
    on_outline = ((triangles >= len(slit) + len(eye)) & (triangles < len(slit) + len(eye) + len(outline))).all(axis=1)
    triangles = triangles[~_inside(eye, middles) & ~on_outline]
    # The lower lip gets nodes of its own, except at the corner.
    below = flat[triangles].mean(axis=1)[:, 1:] < np.interp(flat[triangles].mean(axis=1)[:, :1], *slit.T)
    triangles = np.where(below & (triangles < len(slit) - 1), triangles + len(flat), triangles)
    lips = np.arange(len(slit) - 1)[:, None] + (0, len(flat))
    lids = len(slit) + np.column_stack([np.arange(1, count - 1), len(eye) - np.arange(1, count - 1)])
    flat = np.vstack([flat, slit[:-1]])
    rim = np.isin(np.arange(len(flat)), len(slit) + len(eye) + np.arange(len(outline)))
    return _mirrored(Tissue(_layers(flat), triangles, rim, np.arange(len(flat)), lips, lids), flat[:, 0] > 1e-3)


def _spaced(line: Array, spacing: float = 0.0, count: int = 0) -> Array:
    """Resample a line evenly, to `count` points or else about `spacing` apart. Points near the midline go onto it."""
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))])
    even = np.linspace(0, along[-1], count or max(round(along[-1] / spacing), 2) + 1)
    spaced = np.column_stack([np.interp(even, along, axis) for axis in line.T])
    spaced[np.abs(spaced[:, 0]) < 0.5, 0] = 0
    return spaced


def _scattered(given: Array, features: Array, eye: Array, outline: Array, coarseness: float) -> Array:
    """Add to the given points as many more as fit: on the midline first, then outward from the eye and the mouth."""
    grid = np.dstack(np.meshgrid(np.arange(0, 130.0), np.arange(-90, 100.0))).reshape(-1, 2)
    grid = grid[_inside(outline, grid) & ~_inside(eye, grid)]
    away = cKDTree(features).query(grid)[0]
    spacing = coarseness * np.minimum(0.85 * FINEST_MM + 0.17 * away, COARSEST_MM)
    order = np.lexsort((away, grid[:, 0] > 0))
    grid, spacing = grid[order], spacing[order]
    clear_of_given = cKDTree(given).query(grid)[0] > spacing
    on_or_clear_of_midline = (grid[:, 0] == 0) | (grid[:, 0] > 0.6 * spacing)
    open_ = clear_of_given & on_or_clear_of_midline
    chosen = []
    while open_.any():
        point = grid[open_.argmax()]
        chosen.append(point)
        open_ &= np.linalg.norm(grid - point, axis=1) > spacing
    return np.vstack([given, chosen])


def _inside(outline: Array, points: Array) -> Array:
    """Mark the points that lie inside or on the outline."""
    contour = outline.astype(np.float32)
    return np.array([cv2.pointPolygonTest(contour, point, False) >= 0 for point in points.tolist()])


def _layers(flat: Array) -> Array:
    """Lift points (n, 2) of the chart to the three layers of nodes (3, n, 3), from the skin down to the bone."""
    longitude, latitude = flat.T / RADIUS_MM
    rays = np.column_stack(
        [np.sin(longitude) * np.cos(latitude), np.sin(latitude), np.cos(longitude) * np.cos(latitude)]
    )
    head = template_head()
    points = resting_template()
    skull = generic_skull()
    radii = outermost_hits(points, head.outer_triangles, CENTRE_MM, rays)[0]
    # A ray through the opening of an eye or the mouth takes the depth of the skin beside it.
    marks = atlas().pins.on(points)
    apart, nearest = cKDTree(charted(marks)).query(flat)
    beside = np.linalg.norm(marks[nearest] - CENTRE_MM, axis=1)
    radii = np.where(np.isnan(radii) | ((apart < 3) & (radii < beside - 4)), beside, radii)
    skin = CENTRE_MM + radii[:, None] * rays
    to_bone = radii - outermost_hits(skull.points_mm, skull.triangles, CENTRE_MM, rays)[0]
    thickness = np.clip(np.nan_to_num(to_bone, nan=THICKNESS_MM[1]), *THICKNESS_MM)
    to_lid = over_eye(skin) * (LID_MM - thickness)
    to_lip = smoothstep(32, 24, skin[:, 0]) * over_teeth(skin) * (LIP_MM - thickness)
    thickness += to_lid + to_lip
    return np.array([skin - share * thickness[:, None] * rays for share in (0, 0.4, 1)])


def _mirrored(left: Tissue, off_midline: Array) -> Tissue:
    """Complete the left half of the tissue with its mirror image. Both share the nodes on the midline."""
    count = len(off_midline)
    across = np.where(off_midline, count + np.cumsum(off_midline) - 1, np.arange(count))
    return Tissue(
        np.concatenate([left.points_mm, left.points_mm[:, off_midline] * (-1, 1, 1)], axis=1),
        np.vstack([left.triangles, across[left.triangles[:, ::-1]]]),
        np.concatenate([left.rim, left.rim[off_midline]]),
        np.concatenate([across, np.flatnonzero(off_midline)]),
        np.unique(np.vstack([left.lips, across[left.lips]]), axis=0),
        np.vstack([left.lids, across[left.lids]]),
    )
