"""Find a head's own frame by laying the template on it (SVD, then iterative closest points), and sample its skin."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy.spatial import cKDTree

from assets.text import N_, _
from biomech.arrays import Array, unit
from biomech.errors import InputError
from biomech.geometry.rigid import Pose, fit_similarity
from biomech.geometry.surface import sphere_directions
from biomech.skull.rays import CENTRE_MM, skin_rays, spread
from biomech.skull.solids import Solid

CLOUD_RAYS = 7000
CROWN_MM = 85.0  # the top of a head, above its ears
WIDTHS_MM = (105.0, 215.0)  # of any crown
UNITS = {
    N_("metres"): 1000.0,
    N_("inches"): 25.4,
    N_("centimetres"): 10.0,
    N_("decimetres"): 100.0,
    N_("micrometres"): 1e-3,
}
TRIED_PITCHES_DEG = (0, -17, 17, -34, 34)
TOLERANCES_MM = (15, 10, 7, 5, 4, 3, 3, 2.5, 2.5, 2.5, 2.5, 2.5)  # of the ICP, round by round
MISFIT_MM = 3.5  # the median distance of any real head from the stretched template is well below it
FEATURES = 0.5  # the least correlation of a face's bumps and hollows with the template's
ASTRAY_MM = 16.0  # a ray that ends this far from the template has met a cut, hair or a hand
CUT_MM, CUT_RAYS = 0.7, 0.06  # this share of the rays, this near to one plane, marks where a scan stops


@dataclass(frozen=True)
class Placement:
    """`Placement` maps the template's point p to `rotation @ (stretch * (p - CENTRE_MM)) + centre_mm`."""

    rotation: Array
    stretch: Array
    centre_mm: Array

    def apply(self, points: Array) -> Array:
        return np.asarray((points - CENTRE_MM) * self.stretch @ self.rotation.T + self.centre_mm)

    @property
    def directions(self) -> Array:
        """Return the rays' directions. They stretch with the head, so that each meets the same anatomy in everybody."""
        return unit(skin_rays().directions * self.stretch @ self.rotation.T)


@dataclass(frozen=True)
class SampledHead:
    """`SampledHead` holds a head as the distance to its skin along each ray."""

    placement: Placement
    radii_mm: Array  # (rays,); where the skin was not seen, the template's, eased toward the neighbours
    seen: Array


def register(head: Solid) -> Placement:
    """Lay the template on a head. Raises InputError if it is not a head.

    The head must have +y up and +z out of the face. It may lie anywhere, with or without a neck.
    """
    centre = _rough_centre(head.outline())
    directions = sphere_directions(CLOUD_RAYS)
    cloud = centre + head.radii(centre, directions)[:, None] * directions
    cloud = cloud[np.isfinite(cloud[:, 0])]
    if len(cloud) < CLOUD_RAYS / 3:
        raise _no_head()
    rays = skin_rays()
    tree = cKDTree(cloud)
    start = fit_similarity(_extremes(rays.points_mm[rays.on_head]), _extremes(cloud))
    turns = (start.rotation @ Pose(pitch_deg=pitch).rotation for pitch in TRIED_PITCHES_DEG)
    starts = [Placement(turn, np.full(3, start.scale), start.apply(CENTRE_MM)) for turn in turns]
    misfit_mm, placement = min((_closest_points(guess, cloud, tree) for guess in starts), key=lambda pair: pair[0])
    if misfit_mm > MISFIT_MM or placement.stretch.max() > 1.45 * placement.stretch.min():
        raise _no_head()
    return placement


def sample_head(head: Solid, placement: Placement | None = None) -> SampledHead:
    """Measure a head along the rays, registering it unless `placement` is given.

    Raises InputError if it has no face.
    """
    placement = placement or register(head)
    rays = skin_rays()
    radii = head.radii(placement.centre_mm, placement.directions)
    expected = np.linalg.norm(placement.apply(rays.points_mm) - placement.centre_mm, axis=1)
    seen = rays.on_head & (np.abs(radii - expected) < ASTRAY_MM) & ~_on_cut(radii[:, None] * placement.directions)
    if not _has_face(radii, expected, seen):
        raise _no_head()
    return SampledHead(placement, expected + spread(np.nan_to_num(radii - expected), seen), seen)


def _no_head() -> InputError:
    return InputError(_("This is not the surface of a head. Give a whole head with +y up and +z out of the face."))


def _rough_centre(points: Array) -> Array:
    """Estimate a head's centre from its crown. Raises InputError if its width is no head's, naming a likely unit."""

    def crown(scale: float) -> Array:
        return np.asarray(scale * points[scale * (points[:, 1].max() - points[:, 1]) < CROWN_MM])

    def plausible(scale: float) -> bool:
        return bool(WIDTHS_MM[0] < np.ptp(crown(scale)[:, 0]) < WIDTHS_MM[1])

    if len(points) < 4:
        raise _no_head()
    if not plausible(1):
        if likely := next((name for name, scale in UNITS.items() if plausible(scale)), None):
            message = _("This mesh is {width:.3g} mm wide, so its unit seems to be {unit}. Scale it by {factor:g}.")
            raise InputError(message.format(width=np.ptp(points[:, 0]), unit=_(likely), factor=UNITS[likely]))
        raise _no_head()
    low, high = crown(1).min(axis=0), crown(1).max(axis=0)
    return np.array([(low[0] + high[0]) / 2, high[1] - 105, (low[2] + high[2]) / 2])


def _extremes(points: Array) -> Array:
    """Find the top, the back, both sides and the tip of the nose, as landmarks that need no picking by hand."""
    upper = points[points[:, 1] > points[:, 1].max() - 165]
    ways = np.array([(0, 1, 0), (0, 0.3, -1), (1, 0.5, 0), (-1, 0.5, 0), (0, -0.25, 1)])
    return np.array([upper[along > along.max() - 3].mean(axis=0) for along in ways @ upper.T])


def _closest_points(placement: Placement, cloud: Array, tree: cKDTree) -> tuple[float, Placement]:
    """Refine a placement by point-to-plane ICP, with the template free to stretch. Returns the misfit too.

    trimesh's ICP cannot stretch, and weighs every point alike. On eight scanned heads it ended up to 43° from this.
    """
    rays = skin_rays()
    face = rays.directions[:, 2] > 0.7
    chosen = rays.on_head & (face | (np.arange(len(face)) % 3 == 0))
    points, normals, face = rays.points_mm[chosen], rays.normals[chosen], face[chosen]
    for tolerance in TOLERANCES_MM:
        placed = placement.apply(points)
        local = (points - CENTRE_MM) * placement.stretch
        apart, nearest = tree.query(placed)
        gaps = np.sum((cloud[nearest] - placed) @ placement.rotation * normals, axis=1)
        slopes = np.column_stack([np.cross(local, normals), local * normals, normals])
        distances = np.maximum(np.abs(gaps), apart - 3)
        weighted = slopes / (1 + (distances / tolerance) ** 2)[:, None] ** 2
        damping = np.diag([100] * 3 + [2000] * 3 + [0.1] * 3)  # of the turn, the stretch and the shift
        step = np.linalg.solve(weighted.T @ slopes + damping, weighted.T @ gaps)
        centre = placement.centre_mm + placement.rotation @ step[6:]
        rotation = placement.rotation @ cv2.Rodrigues(step[:3])[0]
        placement = Placement(rotation, placement.stretch * np.exp(step[3:6]), centre)
    above_nose = points[:, 1] > -30  # many scans stop there
    misfit_mm = float(np.mean([np.median(np.abs(gaps[part & above_nose])) for part in (face, ~face)]))
    return misfit_mm, placement


def _on_cut(points: Array) -> Array:
    """Mark the rays' ends (n, 3) that lie on or near a flat cut, such as the edge of a scan or a capped neck."""
    on_cut = np.zeros(len(points), bool)
    random = np.random.default_rng(0)
    finite = points[np.isfinite(points[:, 0])]
    if len(finite) < 100:
        return on_cut
    neighbours = cKDTree(finite).query(finite[random.integers(len(finite), size=120)], 30)[1]
    middles = finite[neighbours].mean(axis=1)
    normals = np.linalg.svd(finite[neighbours] - middles[:, None], full_matrices=False)[2][:, 2]
    distances = np.abs(points @ normals.T - np.sum(middles * normals, axis=1))
    for plane in np.flatnonzero(np.mean(distances < CUT_MM, axis=0) > CUT_RAYS):
        if normals[plane, 0] ** 2 < 0.5:  # the side of a head can be nearly flat
            on_cut |= distances[:, plane] < 4
    return on_cut


def _has_face(radii: Array, expected: Array, seen: Array) -> bool:
    """Return whether the front of the head has the bumps and hollows of the template's face.

    A ball or an egg of the right size fits the template well enough, but has no nose and no eye sockets.
    """
    directions = skin_rays().directions
    face = seen & (directions[:, 2] > 0.85)
    if face.sum() < 40:
        return False
    x, y, _z = directions[face].T
    smooth = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    found, wanted = (
        lengths[face] - smooth @ np.linalg.lstsq(smooth, lengths[face])[0] for lengths in (radii, expected)
    )
    return bool(2 * found @ wanted / (found @ found + wanted @ wanted) > FEATURES)
