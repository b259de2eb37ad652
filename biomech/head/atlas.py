"""Tie the tracker's landmarks and the muscles to the template head. `mimique atlas` rebuilds the stored result."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from assets import FOLDER
from biomech.arrays import Array, smoothstep, unit
from biomech.formats.versioned_npz import packed
from biomech.geometry.ray_casting import outermost_hits
from biomech.geometry.surface import Pins, triangle_normals
from biomech.head.expression import template_rig
from biomech.head.template import face_unit, template_head
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side

FORMAT_VERSION = 1
PATH = FOLDER / "fitted" / "atlas.npz"


@dataclass(frozen=True)
class Atlas:
    """`Atlas` holds where the landmarks, the muscles' origins and the jaw's hinge lie on the template."""

    pins: Pins  # of the 468 landmarks that lie on the skin
    read_mm: Array  # (478, 3): the template as the tracker reads it, in the template's frame
    origins: Pins  # where on the generic skull each muscle arises, left and then right
    origins_mm: Array  # (muscles, 2, 3), in the template
    hinge_mm: Array  # (2, 3)

    def encoded(self) -> bytes:
        """Return the contents of the file that `atlas` reads."""
        arrays = {name: value for name, value in vars(self).items() if not isinstance(value, Pins)}
        arrays |= {f"origin_{name}": value for name, value in vars(self.origins).items()}
        return packed(FORMAT_VERSION, **vars(self.pins), **arrays)


@cache
def atlas() -> Atlas:
    """Load the shipped atlas."""
    with np.load(PATH) as file:
        pins = Pins(file["corners"], file["weights"])
        origins = Pins(file["origin_corners"], file["origin_weights"])
        return Atlas(pins, file["read_mm"], origins, file["origins_mm"], file["hinge_mm"])


def resting_template() -> Array:
    """Return the template's points (n, 3) with a relaxed face."""
    return np.asarray(template_head().points_mm + template_rig().rest)


def pin_landmarks(seen_mm: Array, distance_mm: float) -> Pins:
    """Pin the landmarks to the resting template's skin, given where a camera sees them (478, 2).

    The camera is on the z axis, `distance_mm` away. A landmark on a lid or a lip goes to the nearest skin of that lid
    or lip, and never to the opposite one.
    """
    head = template_head()
    points = resting_template()
    flat = np.column_stack([points[:, :2] / (1 - points[:, 2:] / distance_mm), points[:, 2]])
    triangles = head.outer_triangles[triangle_normals(flat, head.outer_triangles)[:, 2] > 1e-6]
    triangles = triangles[(points[triangles, 2] > -65).all(axis=1)]
    grid = np.array([(a, b, 6 - a - b) for a in range(7) for b in range(7 - a)]) / 6
    samples = Pins(np.repeat(triangles, len(grid), axis=0), np.tile(grid, (len(triangles), 1)))
    places = samples.on(flat)
    behind = np.array([0.0, 0.0, -5000.0])
    surface_distances = outermost_hits(flat, triangles, behind, unit(places - behind))[0]
    visible = ~(surface_distances > np.linalg.norm(places - behind, axis=1) + 1)
    samples, places = samples[visible], places[visible]
    apart = np.linalg.norm(seen_mm[: lm.SKIN_COUNT, None] - places[:, :2], axis=2)
    lids = -samples.on(np.asarray(sum(face_unit("eyeBlink", side) for side in Side)))[:, 1] > 1.0
    jaw_share = samples.on(face_unit("jawOpen"))[:, 1] / face_unit("jawOpen")[head.lips > 0.5, 1].min()
    jaw = smoothstep(0.3, 0.6, jaw_share) > 0.5
    for outline in lm.EYE_OUTLINE.both:
        apart[outline[2:7]] += 100 * ~lids
        apart[outline[10:15]] += 100 * lids
    apart[lm.UPPER_LIP_INSIDE[2:-2]] += 100 * jaw
    apart[lm.LOWER_LIP_INSIDE[2:-2]] += 100 * ~jaw
    pins = samples[apart.argmin(axis=1)]
    twins = canonical_face().twins[: lm.SKIN_COUNT]
    on_right = canonical_face().points_mm[: lm.SKIN_COUNT, :1] < -1e-6
    return Pins(
        np.where(on_right, head.twins[pins.corners[twins]], pins.corners),
        np.where(on_right, pins.weights[twins], pins.weights),
    )
