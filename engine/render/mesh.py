"""Make, move and join coloured triangle meshes as arrays. Axes are Panda3D's: x right, y away, z up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import numpy.typing as npt
from panda3d.core import (
    Geom,
    GeomNode,
    GeomTriangles,
    GeomVertexArrayFormat,
    GeomVertexData,
    GeomVertexFormat,
    NodePath,
    PandaNode,
)

from biomech.arrays import Array, unit
from biomech.geometry.surface import vertex_normals
from engine._scene_graph import Node

Colour = tuple[float, float, float]  # sRGB, from 0 to 1
COLUMNS: dict[str, Any] = {
    "vertex": Geom.C_point,
    "normal": Geom.C_normal,
    "color": Geom.C_color,
    "texcoord": Geom.C_texcoord,
}


@dataclass(frozen=True)
class Mesh:
    """Holds a triangle mesh with a colour at each point. Its methods leave it unchanged and return a new one."""

    points: Array  # (n, 3)
    normals: Array  # (n, 3)
    colours: Array  # (n, 3)
    triangles: Array  # (m, 3)

    @classmethod
    def of(cls, points: Array, triangles: Array, colour: npt.ArrayLike = (1, 1, 1)) -> Self:
        """Make a mesh from points and triangles, and work out its normals."""
        return cls(points, vertex_normals(points, triangles), np.broadcast_to(colour, points.shape), triangles)

    def painted(self, colour: npt.ArrayLike) -> Self:
        """Return a copy in one colour, or with one colour for each point."""
        return replace(self, colours=np.broadcast_to(colour, self.points.shape))

    def at(self, x: float, y: float, z: float) -> Self:
        """Return a copy that is shifted by (x, y, z)."""
        return replace(self, points=self.points + np.array([x, y, z]))

    def scaled(self, factors: npt.ArrayLike) -> Self:
        """Return a copy that is scaled about the origin, by one factor or by one for each axis."""
        factors = np.asarray(factors)
        return replace(self, points=self.points * factors, normals=unit(self.normals / factors))

    def turned(self, x: float = 0, y: float = 0, z: float = 0) -> Self:
        """Return a copy that is turned by the given degrees about x, then y, then z."""
        rotation = rotations(np.array([[x, y, z]]))[0]
        return replace(self, points=self.points @ rotation.T, normals=self.normals @ rotation.T)

    def scattered(
        self, places: Array, sizes: npt.ArrayLike = 1, turns: Array | None = None, tints: Array | None = None
    ) -> "Mesh":
        """Return one mesh with a copy at each of `places` (k, 3).

        Each copy can have its own size (k,), turn in degrees (k, 3) and tint (k, 3).
        """
        count = len(places)
        turn = rotations(np.zeros((count, 3)) if turns is None else turns).transpose(0, 2, 1)
        points = self.points @ turn * np.reshape(sizes, (-1, 1, 1)) + places[:, None]
        colours = self.colours * (np.ones((count, 3)) if tints is None else tints)[:, None]
        triangles = self.triangles + len(self.points) * np.arange(count)[:, None, None]
        return Mesh(*(values.reshape(-1, 3) for values in (points, self.normals @ turn, colours, triangles)))

    def node(self, parent: "Node[PandaNode] | None" = None) -> "Node[GeomNode]":
        """Make a Panda3D node that draws the mesh, under `parent` if one is given."""
        node = geometry(self.triangles, vertex=self.points, normal=self.normals, color=opaque(self.colours))
        if parent is not None:
            node.reparent_to(parent)
        return node


def joined(meshes: Iterable[Mesh]) -> Mesh:
    """Join meshes into one."""
    meshes = list(meshes)
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes[:-1])])
    return Mesh(
        np.concatenate([mesh.points for mesh in meshes]),
        np.concatenate([mesh.normals for mesh in meshes]),
        np.concatenate([mesh.colours for mesh in meshes]),
        np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)]),
    )


def rotations(degrees: Array) -> Array:
    """Return the rotation matrices (k, 3, 3) for turns (k, 3) in degrees about x, then y, then z."""
    result = np.broadcast_to(np.eye(3), (len(degrees), 3, 3))
    for axis, angle in enumerate(np.radians(degrees).T):
        a, b = (axis + 1) % 3, (axis + 2) % 3
        turn = np.tile(np.eye(3), (len(degrees), 1, 1))
        turn[:, a, a] = np.cos(angle)
        turn[:, a, b] = -np.sin(angle)
        turn[:, b, a] = np.sin(angle)
        turn[:, b, b] = np.cos(angle)
        result = turn @ result
    return result


def mixed(first: npt.ArrayLike, second: npt.ArrayLike, amount: npt.ArrayLike) -> Array:
    """Blend colours, from `first` where `amount` is 0 to `second` where it is 1."""
    weight = np.asarray(amount)[..., None]
    return np.asarray(np.asarray(first) * (1 - weight) + np.asarray(second) * weight)


def opaque(colours: Array) -> Array:
    """Add an alpha of 1 to colours (n, 3), which makes them (n, 4)."""
    return np.column_stack([colours, np.ones(len(colours))])


def geometry(triangles: Array, **columns: Array) -> "Node[GeomNode]":
    """Make a node from triangles and per-point arrays, named as in COLUMNS.

    Each array gets its own buffer, so that `rewrite` can replace it.
    """
    layout = GeomVertexFormat()
    for name, values in columns.items():
        layout.add_array(GeomVertexArrayFormat(name, values.shape[1], Geom.NT_float32, COLUMNS[name]))
    data = GeomVertexData("mesh", GeomVertexFormat.register_format(layout), Geom.UH_static)
    _fill(data, list(columns.values()))
    faces = GeomTriangles(Geom.UH_static)
    faces.set_index_type(Geom.NT_uint32)
    faces.modify_vertices().modify_handle().copy_data_from(np.ascontiguousarray(triangles, np.uint32))
    geom = Geom(data)
    geom.add_primitive(faces)
    node = GeomNode("mesh")
    node.add_geom(geom)
    return NodePath(node)


def rewrite(node: "Node[GeomNode]", *columns: Array) -> None:
    """Replace the first columns of a node that `geometry` made."""
    _fill(node.node().modify_geom(0).modify_vertex_data(), columns)


def _fill(data: GeomVertexData, columns: Sequence[Array]) -> None:
    for index, values in enumerate(columns):
        data.modify_array_handle(index).copy_data_from(np.ascontiguousarray(values, np.float32))
