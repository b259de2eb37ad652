"""Leave out the parts of a person that nobody can see. Without OpenGL, every point is lit in every frame."""

from dataclasses import replace

import numpy as np

from biomech.arrays import Array
from biomech.head.template import template_head
from engine.render.head_appearance import HeadAppearance
from engine.render.mesh import Mesh

BEHIND_LIDS_MM = 6.0  # in front of the eyeballs' centres; the sockets' linings show only nearer the lids than this
BELOW_EYES_MM = -30.0  # parts the sockets' linings from the mouth's


def without_sockets(appearance: HeadAppearance) -> HeadAppearance:
    """Return an appearance without the linings that lie behind the eyeballs."""
    head = template_head()
    _x, y, z = head.points_mm.T
    in_socket = head.hidden & (y > BELOW_EYES_MM) & (z < BEHIND_LIDS_MM)
    skin, kept = _without(appearance.skin, in_socket[appearance.follows])
    return replace(
        appearance,
        skin=skin,
        rest=appearance.rest.take(kept, axis=1),
        moves=appearance.moves.take(kept, axis=2),
        follows=appearance.follows[kept],
        places=None if appearance.places is None else appearance.places[kept],
    )


def cut_below(mesh: Mesh, height: float) -> Mesh:
    """Return a mesh without the triangles that lie wholly below a height in z."""
    return _without(mesh, mesh.points[:, 2] < height)[0]


def _without(mesh: Mesh, unseen: Array) -> tuple[Mesh, Array]:
    """Drop the triangles whose corners are all `unseen` (n,). Return the mesh, and the indices of its kept points."""
    kept, triangles = np.unique(mesh.triangles[~unseen[mesh.triangles].all(axis=1)], return_inverse=True)
    return Mesh(mesh.points[kept], mesh.normals[kept], mesh.colours[kept], triangles.reshape(-1, 3)), kept
