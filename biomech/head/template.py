"""Load the template head: the MakeHuman base mesh above the shoulders, with its 52 face units."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property

import cv2
import numpy as np
from scipy.spatial import cKDTree

from assets import third_party
from biomech.arrays import Array, smoothstep
from biomech.geometry.surface import split_quads
from biomech.sides import Side, Sides, each_side

MM_PER_UNIT = 100.0  # the body is modelled in decimetres, on the head frame's axes
PEOPLES, SEXES = ("african", "asian", "caucasian"), ("female", "male")  # the template is their average
LININGS_UV = (
    0.2,
    0.143,
)  # in texture coordinates, the linings of the mouth and eyes lie to the left of this and below it
NECK_PLANE = np.array([0.0, 1.0, 0.35]), -163.0  # the head lies above it; it slopes up to the nape


@dataclass(frozen=True)
class TemplateHead:
    """`TemplateHead` holds the template's mesh and regions.

    It is in the head frame, with its origin between the centres of the eyeballs.
    """

    points_mm: Array  # (n, 3)
    triangles: Array  # (m, 3)
    lips: Array  # (n,), from 0 on skin to 1 on the red of the lips
    inside_mouth: Array  # (n,), likewise
    hidden: Array  # (n,), the linings of the mouth and the eye sockets
    ears: Array  # (n,), from 0 to 1
    corner_uvs: Array  # (m, 3, 2), in the body's own flattening
    body_index: Array  # (n,), each point's number in the whole body
    eyes_mm: Sides[Array]  # the centres of the eyeballs
    lower_teeth_index: Array  # in the whole body

    @cached_property
    def visible_triangles(self) -> Array:
        """Return the triangles without the linings of the mouth and the eye sockets."""
        return np.asarray(self.triangles[~self.hidden[self.triangles].any(axis=1)])

    @cached_property
    def outer_triangles(self) -> Array:
        """Return the visible triangles without the ears."""
        return np.asarray(self.visible_triangles[self.ears[self.visible_triangles].max(axis=1) <= 0.5])

    @cached_property
    def twins(self) -> Array:
        """Return the index (n,) of each point's counterpart on the other side."""
        return np.asarray(cKDTree(self.points_mm).query(self.points_mm * (-1, 1, 1))[1])

    @cached_property
    def scalp(self) -> Array:
        """Return a weight (n,) from 0 to 1 that marks where short hair grows."""
        x, y, z = self.points_mm.T
        hairline = np.interp(z, (-150, -105, -85, -55, -35, 0), (-60, -30, 12, -4, 30, 52))
        from_ear = np.linalg.norm(np.column_stack([np.abs(x), y, z]) - (80, -16, -72), axis=1)
        return np.asarray(smoothstep(-5, 5, y - hairline) * smoothstep(26, 32, from_ear))

    def mouth_corner(self, side: Side) -> int:
        """Return the index of the point at this corner of the mouth."""
        left = int(np.argmax(np.where(self.lips > 0.5, self.points_mm[:, 0], 0)))
        return left if side is Side.LEFT else int(self.twins[left])


@cache
def template_head() -> TemplateHead:
    """Average MakeHuman's young adults, and cut the head from the body at the neck."""
    points, uvs, groups = _read_body()
    body = np.arange(len(points))
    points += np.mean([target(f"{people}-{sex}-young.target.gz", body) for people in PEOPLES for sex in SEXES], axis=0)

    def part(name: str) -> Array:
        return np.unique(groups[name][..., 0])

    eyes = each_side(lambda side: points[part(f"helper-{side[0]}-eye")].mean(axis=0))
    origin = (eyes.left + eyes.right) / 2
    points -= origin
    corners = groups["body"][(points[groups["body"][..., 0]] @ NECK_PLANE[0] > NECK_PLANE[1]).all(axis=1)]
    index, first, quads = np.unique(corners[..., 0], return_index=True, return_inverse=True)
    corner_uvs = uvs[split_quads(corners[..., 1])]
    uvs = uvs[corners[..., 1].ravel()[first]]
    triangles = split_quads(quads.reshape(-1, 4))
    edges, uses = np.unique(
        np.sort([triangles, np.roll(triangles, 1, axis=1)], axis=0).reshape(2, -1), axis=1, return_counts=True
    )
    hem = index[np.unique(edges[:, uses == 1])]
    points[hem, 1] = NECK_PLANE[1] - NECK_PLANE[0][2] * points[hem, 2]  # whole quads leave a ragged edge
    in_view = (corner_uvs[..., 1] > LININGS_UV[1]) & (corner_uvs[..., 0] > LININGS_UV[0])
    return TemplateHead(
        points_mm=points[index],
        triangles=triangles,
        lips=_mask("lips", uvs),
        inside_mouth=_mask("inside-mouth", uvs),
        hidden=~np.isin(np.arange(len(index)), triangles[in_view]),
        ears=_mask("ears", uvs),
        corner_uvs=corner_uvs,
        body_index=index,
        eyes_mm=Sides(eyes.left - origin, eyes.right - origin),
        lower_teeth_index=part("helper-lower-teeth"),
    )


def face_unit(name: str, side: Side | None = None, index: Array | None = None) -> Array:
    """Return the moves (n, 3) in mm that a face unit makes at full strength.

    They are those of the head's points, or of the body's points in `index` if that is given.
    """
    file_name = f"{name}{side.title() if side else ''}.target"
    return target(file_name, template_head().body_index if index is None else index)


def target(file_name: str, index: Array) -> Array:
    """Read a MakeHuman target file, and return how it moves the body's points in `index`, in mm."""
    rows = np.loadtxt(third_party(f"makehuman/{file_name}"), ndmin=2)
    moved = np.zeros((max(int(rows[:, 0].max()), index.max()) + 1, 3))
    moved[rows[:, 0].astype(int)] = rows[:, 1:] * MM_PER_UNIT
    return np.asarray(moved[index])


def _mask(name: str, uvs: Array) -> Array:
    """Sample one of MakeHuman's region masks at these texture coordinates, from 0 to 1."""
    mask = np.asarray(
        cv2.imdecode(np.fromfile(third_party(f"makehuman/mpfb_{name}.jpg"), np.uint8), cv2.IMREAD_GRAYSCALE)
    )
    columns, rows = (uvs * (np.array(mask.shape[::-1]) - 1)).round().astype(int).T
    return np.asarray(mask[::-1][rows, columns] / 255)


def _read_body() -> tuple[Array, Array, dict[str, Array]]:
    """Read the body's points, its texture coordinates, and each group's quads (m, 4, 2) as indices into both.

    The file is parsed here because mesh libraries split and renumber the points, which face units refer to by number.
    """
    rows: dict[str, list[str]] = defaultdict(list)
    group = ""
    for line in third_party("makehuman/base.obj").read_text(encoding="utf-8").splitlines():
        kind, _, values = line.partition(" ")
        if kind == "g":
            group = values.strip()
        else:
            rows[f"f {group}" if kind == "f" else kind].append(values.replace("/", " "))
    groups = {
        name: np.loadtxt(rows[f"f {name}"], dtype=int).reshape(-1, 4, 2) - 1
        for name in ("body", "helper-l-eye", "helper-r-eye", "helper-lower-teeth")
    }
    return np.loadtxt(rows["v"]) * MM_PER_UNIT, np.loadtxt(rows["vt"]), groups
