"""Build the garden chair. The frame is the trunk's: millimetres from the neck's pivot, y up and z to the front."""

from functools import cache

import numpy as np
import numpy.typing as npt

from engine.render import shapes
from engine.render.mesh import Mesh, joined, mixed
from game import palette
from game.scenery._people.symmetry import paired

SEAT_MM, GROUND_MM = -600, -1030
HALF_WIDTH_MM = 290
BACK_MM = -150
TEAK = mixed(palette.OAK, palette.BARK, 0.45)


@cache
def garden_chair() -> Mesh:
    """Build a wooden armchair, whose arched and slatted back shows behind the shoulders."""
    across = np.linspace(-HALF_WIDTH_MM, HALF_WIDTH_MM, 11)
    arch = [(x, _arch_mm(x), 0) for x in across]
    rail = shapes.tube(arch, 27, TEAK, 6).scaled((1, 1, 0.6)).at(0, 0, BACK_MM)
    slats = [_plank((x - 22, x + 22), (SEAT_MM, _arch_mm(x)), (BACK_MM - 6, BACK_MM + 6), 0.9) for x in (72, 146, 220)]
    post = (HALF_WIDTH_MM - 22, HALF_WIDTH_MM + 22)
    side = [
        _plank(post, (GROUND_MM, _arch_mm(HALF_WIDTH_MM) + 36), (BACK_MM - 22, BACK_MM + 22)),
        _plank(post, (GROUND_MM, -440), (270, 314)),
        _plank((HALF_WIDTH_MM - 32, HALF_WIDTH_MM + 36), (-440, -416), (BACK_MM, 345), 1.06),
    ]
    seat = _plank((-HALF_WIDTH_MM, HALF_WIDTH_MM), (SEAT_MM - 45, SEAT_MM), (BACK_MM, 320), 0.92)
    return joined([rail, seat, paired(joined([*slats, *side]))])


def _arch_mm(x_mm: float) -> float:
    return -22 - 62 * (x_mm / HALF_WIDTH_MM) ** 2


def _plank(xs: npt.ArrayLike, ys: npt.ArrayLike, zs: npt.ArrayLike, shade: float = 1.0) -> Mesh:
    """Make a sharp-edged box of twelve triangles between two values on each axis. A rounded box has hundreds."""
    corners = np.stack(np.meshgrid(xs, ys, zs, indexing="ij"), axis=-1).astype(float)
    faces = [corners[1].swapaxes(0, 1), corners[0], corners[:, 1], corners[:, 0].swapaxes(0, 1)]
    faces += [corners[:, :, 1].swapaxes(0, 1), corners[:, :, 0]]
    return joined(shapes.sheet(face, TEAK * shade) for face in faces)
