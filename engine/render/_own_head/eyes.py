"""Make a fitted head's eyeballs, with the light and the shade that a photograph of its eyes would have."""

import numpy as np

from biomech.arrays import Array, smoothstep, unit
from biomech.head._lids import Lids, iris_centres
from biomech.head.atlas import resting_template
from biomech.head.fitting import around_eye, eyeball_centres
from biomech.head.template import template_head
from biomech.measures.canonical_face import IRIS_MM
from biomech.sides import Side
from engine.render import shapes
from engine.render.features import EYEBALL_MM
from engine.render.mesh import Mesh, joined, mixed

LID_MM = 0.9  # the least that lies between an eyeball and the skin around it
SEGMENTS = 28
PUPIL_MM = 2.0  # its radius
PUPIL = (0.05, 0.045, 0.045)
CORNER_TINT = (0.95, 0.8, 0.77)
LID_SHADOW, LID_SHADOW_MM = 0.42, 2.8  # how much light the upper lid and its lashes take, and how far down
GLEAM_AT_MM, GLEAM_MM = (1.3, 1.1), 0.6  # from the pupil's centre, and its radius


def eyeballs(points_mm: Array, iris: Array, white: Array, landmarks_mm: Array | None = None) -> Mesh:
    """Make both eyeballs of any shape (n, 3) of the template, with these colours of the iris and of the white.

    Given the landmarks (478, 3) that it was fitted to, the lids cover the irises as the person's do.
    """
    eyes = []
    irises_mm = iris_centres(points_mm, landmarks_mm)
    for side, centre, iris_mm in zip(Side, eyeball_centres(points_mm), irises_mm, strict=True):
        radius, depth_mm = _behind_the_lids(points_mm[around_eye(side)] - centre, side)
        across_deg, up_deg = np.degrees(np.arcsin(np.clip((iris_mm - centre[:2]) / radius, -0.3, 0.3)))
        ball, gleam = (
            part.turned(x=-up_deg, y=across_deg).at(*centre + (0, 0, depth_mm))
            for part in (_ball(radius, iris, white), _gleam(radius, white))
        )
        eyes += [_shaded(ball, Lids.of(points_mm, side)), gleam]
    return joined(eyes)


def _behind_the_lids(lids_mm: Array, side: Side) -> tuple[float, float]:
    """Return the radius of an eyeball that suits the points around it, and how far forward it can then lie."""
    usual = resting_template()[around_eye(side)] - template_head().eyes_mm[side]
    radius = EYEBALL_MM * np.clip(np.ptp(lids_mm[:, 0]) / np.ptp(usual[:, 0]), 0.95, 1.15)
    outside_eyeball = np.linalg.norm(usual, axis=1) > EYEBALL_MM + 0.3
    over = lids_mm[outside_eyeball & (np.hypot(*lids_mm[:, :2].T) < 0.9 * radius)]
    room = over[:, 2] - np.sqrt(radius**2 - np.sum(over[:, :2] ** 2, axis=1))
    return float(radius), float(np.percentile(room, 10) - LID_MM)


def _ball(radius_mm: float, iris: Array, white: Array) -> Mesh:
    """Make the front half of an eyeball that faces +z. Its edges are soft, as they are under a cornea."""
    edge = IRIS_MM / 2
    rings = [
        (radius_mm, 0.75 * white * CORNER_TINT),
        (0.87 * radius_mm, 0.9 * white * CORNER_TINT),
        (10.5, 0.95 * white),
        (8.5, white),
        (edge + 0.4, white),
        (edge - 0.45, 0.7 * iris),
        (edge - 1.6, iris),
        (PUPIL_MM + 0.7, iris),
        (PUPIL_MM - 0.3, mixed(PUPIL, iris, 0.15)),
        (0.0, mixed(PUPIL, iris, 0.15)),
    ]
    profile = [(radius, np.sqrt(radius_mm**2 - radius**2)) for radius, _colour in rings]
    ball = shapes.lathe(profile, np.repeat([colour for _radius, colour in rings], SEGMENTS, axis=0), SEGMENTS)
    return Mesh(ball.points, ball.points / radius_mm, ball.colours, ball.triangles)


def _gleam(radius_mm: float, white: Array) -> Mesh:
    """Make the reflection of a window on the cornea. Without it an eye looks dry, and plain lights give none."""
    spot = shapes.lathe([(GLEAM_MM, 0), (0, 0)], mixed(white, (1, 1, 1), 0.45), 8).at(*GLEAM_AT_MM, radius_mm)
    normals = unit(spot.points)
    return Mesh((radius_mm + 0.03) * normals, normals, spot.colours, spot.triangles)


def _shaded(ball: Mesh, lids: Lids) -> Mesh:
    """Darken an eyeball under its upper lid."""
    x, y, _z = ball.points.T
    shade = 1 - LID_SHADOW * smoothstep(LID_SHADOW_MM, 0, lids.upper(x) - y)
    return ball.painted(np.clip(ball.colours * shade[:, None], 0, 1))
