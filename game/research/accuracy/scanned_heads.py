"""Render scanned heads, and measure how near a head that is fitted to those pictures comes to the scan."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from biomech.arrays import Array
from biomech.formats.meshes import read_volume
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.rigid import Pose
from biomech.geometry.surface import Pins, frontmost, vertex_normals
from biomech.head.atlas import atlas, resting_template
from biomech.head.fitting import eased
from biomech.head.template import template_head
from biomech.skull.rays import CENTRE_MM
from biomech.skull.registration import register
from biomech.skull.solids import VoxelSolid
from engine.host import Host
from engine.render.booth import Booth
from engine.render.features import SKIN
from engine.render.lighting import Finish
from engine.render.mesh import Mesh

# These SynthSeg training label maps show a whole face. The others stop at the nose, or have their mouth cut off.
WHOLE_FACES = tuple(f"training_seg_{number:02}.nii.gz" for number in (2, 5, 6, 8, 11, 12, 14, 15, 16, 18, 19))
CORRECTION_REACH_MM = 9.0
CORRECTION_SMOOTHING = 2.0
CORRECTION_SHARE = 0.8
POSES = (Pose(), Pose(20), Pose(-20), Pose(0, 15))


@dataclass(frozen=True)
class ScannedHead:
    """A scanned head is the skin of a real head, turned and moved to where the template is."""

    points_mm: Array
    triangles: Array

    def pictures(self, host: Host) -> list[Array]:
        """Render the head in each of POSES."""
        with closing(Booth(host, 0.6)) as booth:
            Finish.SKIN.give_to(Mesh.of(self.points_mm, self.triangles, SKIN).node(booth.sitter))
            return [booth.picture(pose) for pose in POSES]

    def distance_mm(self, points_mm: Array) -> float:
        """Return the mean distance from the face of a fitted template (n, 3) to this surface, after a rigid ICP."""
        return float(self.gaps(points_mm)[0].mean())

    def gaps(self, points_mm: Array) -> tuple[Array, Array]:
        """Align the face of a fitted template (n, 3) with this surface by a rigid ICP, and measure the gaps left.

        Returns the distance (k,) from each sample of the face to the surface, and how much of it lies forward, in mm.
        """
        face = _face().on(points_mm)
        normals = vertex_normals(self.points_mm, self.triangles)
        tree = cKDTree(self.points_mm)
        for _ in range(25):
            nearest = tree.query(face)[1]
            centre = face.mean(axis=0)
            slopes = np.column_stack([np.cross(face - centre, normals[nearest]), normals[nearest]])
            along_normals_mm = np.sum((self.points_mm[nearest] - face) * normals[nearest], axis=1)
            step = np.linalg.lstsq(slopes, along_normals_mm)[0]  # a rotation vector, and then a shift
            face = (face - centre) @ cv2.Rodrigues(step[:3])[0].T + centre + step[3:]
        distances, pins = nearest_on(self.points_mm, self.triangles, face)
        return distances, (pins.on(self.points_mm) - face)[:, 2]


def learned_correction(forward_mm: Sequence[Array]) -> Array:
    """Learn a smooth, symmetric depth correction (n,) from the forward gaps of several heads.

    Only CORRECTION_SHARE of it is kept, since the heads are so few.
    """
    median_mm = np.median(forward_mm, axis=0)
    field = eased(_face()[::2], median_mm[::2, None], CORRECTION_REACH_MM, CORRECTION_SMOOTHING)[:, 0]
    return np.asarray(CORRECTION_SHARE * (field + field[template_head().twins]) / 2)


def scanned_head(path: Path) -> ScannedHead:
    """Extract the skin of a head from a label volume, and place it where the template is."""
    from skimage.measure import marching_cubes  # only the research extra installs it

    labels, to_mm = read_volume(path)
    placement = register(VoxelSolid(labels > 0, to_mm, 3.0))
    solid = ndimage.binary_closing(np.pad(labels > 0, 4), iterations=2)
    for level in np.moveaxis(solid, int(np.abs(to_mm[1, :3]).argmax()), 0):  # fill the sinuses and airways
        level[:] = ndimage.binary_fill_holes(level)
    smoothed = ndimage.gaussian_filter(solid.astype(np.float32), 1.3)
    voxels, triangles, _normals, _values = marching_cubes(smoothed, 0.5, step_size=2)

    points = ((voxels - 4) @ to_mm[:3, :3].T + to_mm[:3, 3] - placement.centre_mm) @ placement.rotation + CENTRE_MM
    if np.sum(vertex_normals(points, triangles) * (points - CENTRE_MM)) < 0:
        triangles = triangles[:, ::-1]
    # The booth's scale holds at the template's eyes, so the bridge of the nose is put where the template's is.
    too_far_forward_mm = _nose_bridge_z_mm(points) - _nose_bridge_z_mm(resting_template())
    return ScannedHead(points - (0, 0, too_far_forward_mm), triangles)


def _nose_bridge_z_mm(points_mm: Array) -> float:
    """Return how far forward the bridge of the nose lies, in a head that is placed as the template is."""
    on_midline = np.abs(points_mm[:, 0]) < 5
    at_bridge_height = np.abs(points_mm[:, 1] - 8) < 10
    return float(points_mm[on_midline & at_bridge_height, 2].max())


@cache
def _face() -> Pins:
    """Pin a sample every 3 mm over the template's face as seen from the front.

    The samples lie within the landmarks' outline and outside the eyes.
    """
    points = resting_template()
    head = template_head()
    outline = cv2.convexHull(atlas().pins.on(points)[:, :2].astype(np.float32))
    places = np.dstack(np.meshgrid(np.arange(-75, 76, 3.0), np.arange(-120, 70, 3.0))).reshape(-1, 2)
    places = places[[cv2.pointPolygonTest(outline, place, True) > 1 for place in places.tolist()]]
    pins = Pins(*frontmost(points, head.triangles, places))
    return pins[np.flatnonzero(~head.hidden[pins.corners].any(axis=1))]
