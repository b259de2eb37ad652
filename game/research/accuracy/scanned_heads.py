"""How near a fitted head comes to a real one: scanned heads are rendered, fitted from the pictures, and compared."""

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

# Of the SynthSeg training label maps. The others stop at the nose, or have their mouth cut off.
WHOLE_FACES = tuple(f"training_seg_{number:02}.nii.gz" for number in (2, 5, 6, 8, 11, 12, 14, 15, 16, 18, 19))
CORRECTION_REACH_MM, CORRECTION_SMOOTHING, CORRECTION_SHARE = 9.0, 2.0, 0.8
POSES = (Pose(), Pose(20), Pose(-20), Pose(0, 15))


@dataclass(frozen=True)
class ScannedHead:
    """Turned and moved to where the template is."""

    points_mm: Array
    triangles: Array

    def pictures(self, host: Host) -> list[Array]:
        with closing(Booth(host, 0.6)) as booth:
            Finish.SKIN.give_to(Mesh.of(self.points_mm, self.triangles, SKIN).node(booth.sitter))
            return [booth.picture(pose) for pose in POSES]

    def distance_mm(self, points_mm: Array) -> float:
        """The mean from the face of the template's points (n, 3) to this surface, after a rigid ICP."""
        return float(self.gaps(points_mm)[0].mean())

    def gaps(self, points_mm: Array) -> tuple[Array, Array]:
        """The distances (k,) themselves, and how much of each lies forward."""
        face, normals, tree = (
            _face().on(points_mm),
            vertex_normals(self.points_mm, self.triangles),
            cKDTree(self.points_mm),
        )
        for _ in range(25):
            nearest, centre = tree.query(face)[1], face.mean(axis=0)
            slopes = np.column_stack([np.cross(face - centre, normals[nearest]), normals[nearest]])
            step = np.linalg.lstsq(slopes, np.sum((self.points_mm[nearest] - face) * normals[nearest], axis=1))[0]
            face = (face - centre) @ cv2.Rodrigues(step[:3])[0].T + centre + step[3:]
        distances, pins = nearest_on(self.points_mm, self.triangles, face)
        return distances, (pins.on(self.points_mm) - face)[:, 2]


def learned_correction(forward_mm: Sequence[Array]) -> Array:
    """(n,): smooth and symmetric, from the gaps of several heads. It is held back, since they are so few."""
    field = eased(_face()[::2], np.median(forward_mm, axis=0)[::2, None], CORRECTION_REACH_MM, CORRECTION_SMOOTHING)[
        :, 0
    ]
    return np.asarray(CORRECTION_SHARE * (field + field[template_head().twins]) / 2)


def scanned_head(path: Path) -> ScannedHead:
    """From a label volume."""
    from skimage.measure import marching_cubes  # of the research extra

    labels, to_mm = read_volume(path)
    placement = register(VoxelSolid(labels > 0, to_mm, 3.0))
    solid = ndimage.binary_closing(np.pad(labels > 0, 4), iterations=2)
    for level in np.moveaxis(solid, int(np.abs(to_mm[1, :3]).argmax()), 0):  # sinuses and airways are no skin
        level[:] = ndimage.binary_fill_holes(level)
    voxels, triangles, _normals, _values = marching_cubes(
        ndimage.gaussian_filter(solid.astype(np.float32), 1.3), 0.5, step_size=2
    )

    points = ((voxels - 4) @ to_mm[:3, :3].T + to_mm[:3, 3] - placement.centre_mm) @ placement.rotation + CENTRE_MM
    if np.sum(vertex_normals(points, triangles) * (points - CENTRE_MM)) < 0:
        triangles = triangles[:, ::-1]
    # The booth's scale holds at the template's eyes, so the bridge of the nose is put where the template's is.
    bridge, head = (np.abs(each[:, 0]) < 5 for each in (points, resting_template()))
    forward_mm = [
        each[middle & (np.abs(each[:, 1] - 8) < 10), 2].max()
        for each, middle in ((points, bridge), (resting_template(), head))
    ]
    return ScannedHead(points - (0, 0, forward_mm[0] - forward_mm[1]), triangles)


@cache
def _face() -> Pins:
    """Every 3 mm over the face as it is seen from the front, within the landmarks' outline and outside the eyes."""
    points, head = resting_template(), template_head()
    outline = cv2.convexHull(atlas().pins.on(points)[:, :2].astype(np.float32))
    places = np.dstack(np.meshgrid(np.arange(-75, 76, 3.0), np.arange(-120, 70, 3.0))).reshape(-1, 2)
    places = places[[cv2.pointPolygonTest(outline, place, True) > 1 for place in places.tolist()]]
    pins = Pins(*frontmost(points, head.triangles, places))
    return pins[np.flatnonzero(~head.hidden[pins.corners].any(axis=1))]
