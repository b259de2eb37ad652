"""Make the second of a pair, such as the other arm."""

from engine.render.mesh import Mesh, joined


def paired(mesh: Mesh) -> Mesh:
    """Return a mesh together with its mirror image in x."""
    flip = (-1, 1, 1)
    return joined([mesh, Mesh(mesh.points * flip, mesh.normals * flip, mesh.colours, mesh.triangles[:, ::-1])])
