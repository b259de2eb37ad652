"""Make what is drawn on and in the template head: its complexion, brows, teeth and eyes."""

from functools import cache

import numpy as np
import numpy.typing as npt

from biomech.arrays import Array, smoothstep
from biomech.geometry.surface import frontmost, vertex_normals
from biomech.head.expression import template_rig
from biomech.head.template import template_head
from biomech.measures.canonical_face import IRIS_MM
from biomech.sides import Side
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed

SKIN: Colour = (0.90, 0.73, 0.61)
BLUSH: Colour = (0.91, 0.63, 0.55)
LIPS: Colour = (0.80, 0.50, 0.46)
MOUTH: Colour = (0.33, 0.12, 0.13)
HAIR: Colour = (0.38, 0.27, 0.2)
IRIS: Colour = (0.25, 0.42, 0.40)
TEETH: Colour = (0.97, 0.95, 0.90)
EYEBALL_MM = 14.6


@cache
def complexion() -> Array:
    """Return the colour (n, 3) of each of the template's points."""
    head = template_head()
    half = np.abs(head.points_mm) * (1, 0, 0) + head.points_mm * (0, 1, 1)  # both sides folded onto the left

    def near(centre: tuple[float, float, float] | Array, inner_mm: float, outer_mm: float) -> Array:
        return smoothstep(outer_mm, inner_mm, np.linalg.norm(half - centre, axis=1))

    colours = mixed(SKIN, BLUSH, 0.6 * near((44, -34, 12), 4, 34) + 0.35 * near((0, -32, 44), 2, 18))
    colours = mixed(colours, BLUSH, 0.5 * near((80, -16, -76), 10, 34))
    colours = mixed(colours, LIPS, head.lips)
    corner = head.points_mm[head.mouth_corner(Side.LEFT)]
    seam = head.lips * smoothstep(0.75, 0.1, vertex_normals(head.points_mm, head.triangles)[:, 2])
    seam *= smoothstep(4.5, 2, np.abs(half[:, 1] - corner[1]))
    colours = mixed(colours, MOUTH, np.maximum.reduce([head.inside_mouth, 0.6 * seam, 0.55 * near(corner, 1, 4.5)]))
    colours = mixed(colours, HAIR, head.scalp)
    colours *= 1 - 0.1 * near(head.eyes_mm.left, 16, 27)[:, None]  # sockets, nostrils and the neck see less sky
    colours *= 1 - 0.5 * near((9, -39, 29), 2.5, 6.5)[:, None]
    colours *= 1 - 0.16 * (smoothstep(-85, -112, half[:, 1]) * smoothstep(0, -45, half[:, 2]))[:, None]
    lash_line = near(head.eyes_mm.left, EYEBALL_MM + 1.8, EYEBALL_MM + 3.0) * smoothstep(8, 5.5, np.abs(half[:, 1]))
    lashes = lash_line * (0.25 + 0.7 * smoothstep(-1.5, 1, half[:, 1])) * smoothstep(18, 25, half[:, 0])
    return mixed(colours, HAIR, lashes)


def brows() -> tuple[Mesh, Array]:
    """Return the brows as two strips that lie on the skin, and how their points move in each shape of the rig."""
    head = template_head()
    along = np.linspace(0, 1, 17)
    across = np.array([-1.0, -0.5, 0.5, 1.0])[:, None]
    middle = 17.6 + 3.8 * np.sin(np.pi * along**1.1 * 0.98) - 0.8 * along**2
    half_width = 3.5 * np.sqrt(np.clip(along * 9 + 0.15, 0, 1)) * (1 - 0.8 * along**2.2)
    density = np.array([0, 1, 1, 0])[:, None] * smoothstep(-0.08, 0.14, along) * smoothstep(1.08, 0.9, along)
    strips, moves = [], []
    for side in Side:
        x = side.sign * (11 + 40 * along) + 0 * across
        y = middle + across * half_width
        flat = np.stack([x, y], axis=-1)[:, :: side.sign]
        corners, weights = frontmost(head.points_mm, head.triangles, flat.reshape(-1, 2))
        on_skin = np.einsum("kc,kcd->kd", weights, head.points_mm[corners]) + (side.sign * 0.2, 0, 0.6)
        skin = np.einsum("kc,kcd->kd", weights, complexion()[corners])
        colours = mixed(skin, HAIR, 0.92 * density[:, :: side.sign].ravel())
        strips.append(shapes.sheet(on_skin.reshape(4, -1, 3), colours))
        moves.append(np.einsum("kc,skcd->skd", weights, template_rig().shapes[:, corners]))
    return joined(strips), np.concatenate(moves, axis=1)


def teeth(edge_mm: Array, upward: int) -> Mesh:
    """Make a row of teeth along the dental arch, whose biting edge passes through `edge_mm` at the front.

    `upward` is 1 for the upper row and -1 for the lower.
    """
    widths = np.array([8.4, 6.8, 7.2, 7.0, 7.0, 9.0]) * (1 if upward > 0 else 0.85)
    row = []
    for sign in (1, -1):
        for along, width in zip(np.cumsum(widths) - widths / 2, widths, strict=True):
            x = 25 * np.sin(min(along / 26, 1.45))
            tooth = _tooth(width * 1.06).painted(np.multiply(TEETH, 1 - along / 120))
            row.append(tooth.turned(y=sign * along * 2).at(sign * x, upward * 5.5 + along / 14, -2 - along**2 / 62))
    return joined(row).at(*edge_mm)


def _tooth(width_mm: float) -> Mesh:
    """Make the front and the bevelled edges of a tooth, which are all that shows."""
    x, y = np.meshgrid(*(np.array([-half, 0.7 - half, half - 0.7, half]) for half in (width_mm / 2, 5.5)))
    z = np.pad(np.full((2, 2), 1.5), 1, constant_values=0.7)
    return shapes.sheet(np.dstack([x, y, z]))


def eye(colour: npt.ArrayLike = IRIS, radius_mm: float = EYEBALL_MM) -> Mesh:
    """Make the front half of an eyeball that faces +z, with an iris of the given colour."""
    iris = IRIS_MM / 2
    dark = np.multiply(colour, 0.35)
    rings = [
        (radius_mm, (0.70, 0.60, 0.58)),
        (0.85 * radius_mm, (0.88, 0.82, 0.80)),
        (9.5, (0.97, 0.95, 0.93)),
        (iris + 0.3, (0.95, 0.94, 0.93)),
        (iris - 0.2, dark),
        (iris - 1.3, colour),
        (2.9, np.add(colour, (0.14, 0.08, -0.04))),
        (2.4, (0.04, 0.04, 0.05)),
        (0.0, (0.04, 0.04, 0.05)),
    ]
    profile = [(radius, np.sqrt(radius_mm**2 - radius**2)) for radius, _ in rings]
    ball = shapes.lathe(profile, np.repeat([tint for _, tint in rings], 24, axis=0), segments=24)
    under_lid = 1 - 0.3 * smoothstep(1, 5.5, ball.points[:, 1:2])
    return Mesh(ball.points, ball.points / radius_mm, ball.colours * under_lid, ball.triangles)
