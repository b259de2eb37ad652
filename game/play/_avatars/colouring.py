"""Colour an avatar's face, and find the colours of a player's own."""

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.geometry.surface import vertex_normals
from biomech.head.flattening import flattening
from biomech.head.template import template_head
from biomech.patient_head import PatientHead
from biomech.sides import Side
from engine.render import features
from engine.render.mesh import Colour, mixed
from game.play._avatars.look import Headdress, Look

FLUSH = (1.0, 0.87, 0.88)  # what blood under the skin does to any skin's colour
SHADE = (0.8, 0.74, 0.73)
LASHES: Colour = (0.14, 0.1, 0.09)
CHEEK_MM = (44, -34, 12)


def complexion(look: Look) -> Array:
    """Return the colour (n, 3) of each point of an avatar's skin."""
    head = template_head()
    face = look.face
    x, y, z = _folded_mm().T
    flush = (0.75 - 0.35 * face.male) * _near(CHEEK_MM, 4, 34) + 0.35 * _near((0, -32, 44), 2, 18) + 0.5 * head.ears
    under_chin = smoothstep(-85, -112, y) * smoothstep(0, -45, z)
    shade = 0.75 * under_chin + (0.35 + 0.2 * face.old) * _near(head.eyes_mm.left, 16, 27)
    colours = np.array(face.skin) * mixed((1, 1, 1), FLUSH, flush) * mixed((1, 1, 1), SHADE, shade)
    grain = np.random.default_rng(0).uniform(0.88, 1.08, (len(x), 1))
    colours = mixed(colours, grain * look.hair, np.maximum(_stubble(look), 0.88 * face.beard * beard()))
    colours = mixed(colours, face.lips, head.lips)
    corner = head.points_mm[head.mouth_corner(Side.LEFT)]
    turned_in = smoothstep(0.75, 0.1, vertex_normals(head.points_mm, head.triangles)[:, 2])
    parting = head.lips * turned_in * smoothstep(4.5, 2, np.abs(y - corner[1]))
    dark = np.maximum.reduce([head.inside_mouth, 0.85 * parting, 0.55 * _near(corner, 1, 4.5)])
    colours = mixed(colours, np.minimum(features.MOUTH, np.multiply(face.lips, 0.35)), dark)
    colours *= 1 - 0.5 * _near((9, -39, 29), 2.5, 6.5)[:, None]
    rim = _near(head.eyes_mm.left, features.EYEBALL_MM + 1.8, features.EYEBALL_MM + 3) * smoothstep(8, 5.5, np.abs(y))
    lashes = rim * smoothstep(18, 25, x) * (0.2 + (0.75 - 0.2 * face.male) * smoothstep(-1.5, 1, y))
    return mixed(colours, LASHES, lashes)


def beard() -> Array:
    """Return a weight (n,) that marks a short beard and moustache. They stop short of the lips."""
    head = template_head()
    x, y, z = _folded_mm().T
    upper_edge = np.interp(x, (0, 14, 30, 42, 58, 70), (-47, -47, -52, -54, -40, -10))
    lower_edge = np.interp(z, (-62, -48, -25, 0), (-30, -88, -114, -125))
    around_lips = smoothstep(0.9, 1.15, np.hypot(x / 27, (y + 70) / 12))
    grown = smoothstep(4, -5, y - upper_edge) * smoothstep(-6, 6, y - lower_edge) * smoothstep(-64, -54, z)
    return np.asarray(grown * around_lips * (1 - head.lips) * (1 - head.ears) * ~head.hidden)


def own_skin(head: PatientHead) -> Colour:
    """Return the colour of the cheeks of a player's own head."""
    return _own_colour(head, _near(CHEEK_MM, 10, 24) * ~template_head().hidden)


def own_hair(head: PatientHead) -> Colour:
    """Return the colour of the scalp of a player's own head."""
    return _own_colour(head, template_head().scalp)


def _own_colour(head: PatientHead, region: Array) -> Colour:
    flat = flattening()
    columns, rows = (flat.places[region[flat.index] > 0.5] * (np.array(head.texture.shape[1::-1]) - 1)).astype(int).T
    red, green, blue = np.median(head.texture[rows, columns], axis=0) / 255
    return red, green, blue


def _stubble(look: Look) -> Array:
    """Return a weight (n,) for the hair that is painted on the scalp, under whatever is worn."""
    head = template_head()
    _x, y, z = head.points_mm.T
    if look.headdress is Headdress.BALD:
        return 0.5 * head.scalp * smoothstep(52, 26, y)
    return head.scalp * smoothstep(-25, -45, z)


def _folded_mm() -> Array:
    """Return the template's points with the right side folded onto the left."""
    points = template_head().points_mm
    return np.column_stack([np.abs(points[:, 0]), points[:, 1:]])


def _near(centre: tuple[float, float, float] | Array, inner_mm: float, outer_mm: float) -> Array:
    return smoothstep(outer_mm, inner_mm, np.linalg.norm(_folded_mm() - centre, axis=1))
