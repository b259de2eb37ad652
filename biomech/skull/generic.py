"""Set the generic skull into the template head, at the soft-tissue depths of the literature."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from assets import third_party
from biomech.arrays import Array, unit
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.surface import vertex_normals
from biomech.head.template import template_head
from biomech.skull.cage import Cage

COARSE_CAGE, FINE_CAGE = (14, 1.6), (320, 1.06)  # points, and how much larger than the skull
HINGE = np.array([[52.0, 531.0, 12.0], [-52.0, 531.0, 12.0]])  # the condyles, in the generic skull's own place

# A landmark on the generic skull and on the template's skin, both model-labelled and on the left, and their depth.
# Depths are pooled adult means (Hona and Stephan 2024); those marked * are taken from their neighbours.
LANDMARKS = {
    "vertex": ((0, 650.5, -7), (0, 106, -70), 5.0),
    "opisthocranion": ((0, 562, -81), (0, 22, -166), 6.0),
    "lambda*": ((0, 622, -64), (0, 78, -146), 6.0),
    "metopion*": ((0, 620, 71), (0, 60, 14), 5.0),
    "euryon*": ((70, 590, -15), (71, 40, -85), 6.0),
    "glabella": ((0, 583, 82), (0, 17, 25), 5.5),
    "nasion": ((0, 567, 80), (0, 3, 23), 6.0),
    "rhinion": ((0, 548, 87.5), (0, -17, 31), 3.0),
    "subspinale": ((0, 514, 83), (0, -50, 31), 13.5),
    "prosthion": ((0, 500, 84), (0, -58, 35), 12.0),
    "incision*": ((0, 490, 84), (0, -67, 30), 8.0),
    "infradentale": ((0, 480, 76), (0, -77, 31), 13.5),
    "supramentale": ((0, 474, 71), (0, -86, 23), 11.0),
    "pogonion": ((0, 466, 74), (0, -98, 22), 11.0),
    "menton": ((0, 457, 68), (0, -109, 8), 7.0),
    "mid-supraorbital": ((33, 576, 76), (30, 16, 19), 7.0),
    "mid-infraorbital": ((34, 539, 72), (30, -19, 14), 6.5),
    "ectoconchion*": ((52, 555, 59), (52, -1, -3), 6.0),
    "zygion": ((63, 533, 22), (67, -20, -42), 7.5),
    "supra-canine": ((19, 506, 77), (21, -55, 24), 10.5),
    "gonion": ((46, 486, 16), (52, -82, -50), 12.5),
    "mid-ramus": ((46, 505, 27), (60, -55, -40), 19.5),
    "mid-mandibular border": ((35, 470, 42), (38, -98, -15), 11.0),
}


@dataclass(frozen=True)
class Skull:
    """`Skull` holds one head's skull as a mesh, with its jaw and the jaw's hinge."""

    points_mm: Array  # (n, 3)
    triangles: Array
    on_jaw: Array  # (n,)
    hinge_mm: Array  # (2, 3): the left and right condyle


@dataclass(frozen=True)
class GenericSkull:
    """`GenericSkull` holds the generic skull in the template's head frame, with the cages that deform it."""

    points_mm: Array
    triangles: Array
    on_jaw: Array
    condyles: Array  # (2,) indices
    cages: tuple[Cage, Cage]  # coarse and fine

    def shaped(self, points_mm: Array) -> Skull:
        """Return the skull that has this mesh with its points at `points_mm`."""
        return Skull(points_mm, self.triangles, self.on_jaw, points_mm[self.condyles])


@cache
def skull_topology() -> tuple[Array, Array, Array]:
    """Load the skull's undeformed points in the head frame's axes, its triangles, and a mask of the jaw's points."""
    import trimesh  # slow to import, and play needs no skull

    cranium, jaw = (trimesh.load_mesh(third_party(f"bones/hat_{name}.stl")) for name in ("skull", "jaw"))
    points = 1000 * np.concatenate([cranium.vertices, jaw.vertices])[:, ::-1] * (-1, 1, 1)
    triangles = np.concatenate([cranium.faces, jaw.faces + len(cranium.vertices)])
    return points, triangles, np.arange(len(points)) >= len(cranium.vertices)


@cache
def generic_skull() -> GenericSkull:
    """Deform the skull so that each of LANDMARKS lies at its depth under the template's skin."""
    points, triangles, on_jaw = skull_topology()
    head = template_head()
    sides = [(1, 1, 1), (-1, 1, 1)]
    on_bone, on_skin = (
        np.concatenate([np.array([row[part] for row in LANDMARKS.values()]) * side for side in sides])
        for part in (0, 1)
    )
    depths = np.tile([depth for _bone, _skin, depth in LANDMARKS.values()], 2)
    skin = nearest_on(head.points_mm, head.outer_triangles, on_skin)[1]
    # Depths are measured at right angles to the bone, whose normals vary less than those of the lips.
    inward = unit(unit(skin.on(vertex_normals(head.points_mm, head.triangles))) + 2 * unit(on_skin - (0, -45, -55)))
    wanted = skin.on(head.points_mm) - depths[:, None] * inward
    bone = nearest_on(points, triangles, on_bone)[1]
    condyles = np.where(on_jaw, np.linalg.norm(points - HINGE[:, None], axis=2), np.inf).argmin(axis=1)
    cages = Cage.around(points, *COARSE_CAGE), Cage.around(points, *FINE_CAGE)
    points = points + (wanted - bone.on(points)).mean(axis=0)
    for cage, stiffness in zip(cages, (0.05, 0.02), strict=True):
        points = points + cage.moves(bone.on(cage.coordinates), wanted - bone.on(points), stiffness)
    return GenericSkull(points, triangles, on_jaw, condyles, cages)
