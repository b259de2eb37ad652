"""Coloured triangle meshes that are made, moved and joined as arrays. Axes are Panda3D's: x right, y away, z up."""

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
    points: Array  # (n, 3)
    normals: Array  # (n, 3)
    colours: Array  # (n, 3)
    triangles: Array  # (m, 3)

    @classmethod
    def of(cls, points: Array, triangles: Array, colour: npt.ArrayLike = (1, 1, 1)) -> Self:
        return cls(points, vertex_normals(points, triangles), np.broadcast_to(colour, points.shape), triangles)

    def painted(self, colour: npt.ArrayLike) -> Self:
        """One colour, or one for each point."""
        return replace(self, colours=np.broadcast_to(colour, self.points.shape))

    def at(self, x: float, y: float, z: float) -> Self:
        return replace(self, points=self.points + np.array([x, y, z]))

    def scaled(self, factors: npt.ArrayLike) -> Self:
        factors = np.asarray(factors)
        return replace(self, points=self.points * factors, normals=unit(self.normals / factors))

    def turned(self, x: float = 0, y: float = 0, z: float = 0) -> Self:
        """By degrees about each axis, in that order."""
        rotation = rotations(np.array([[x, y, z]]))[0]
        return replace(self, points=self.points @ rotation.T, normals=self.normals @ rotation.T)

    def scattered(
        self, places: Array, sizes: npt.ArrayLike = 1, turns: Array | None = None, tints: Array | None = None
    ) -> "Mesh":
        """A copy at each place (k, 3), with its own size (k,), turn in degrees (k, 3) and tint (k, 3)."""
        count = len(places)
        turn = rotations(np.zeros((count, 3)) if turns is None else turns).transpose(0, 2, 1)
        points = self.points @ turn * np.reshape(sizes, (-1, 1, 1)) + places[:, None]
        colours = self.colours * (np.ones((count, 3)) if tints is None else tints)[:, None]
        triangles = self.triangles + len(self.points) * np.arange(count)[:, None, None]
        return Mesh(*(each.reshape(-1, 3) for each in (points, self.normals @ turn, colours, triangles)))

    def node(self, parent: "Node[PandaNode] | None" = None) -> "Node[GeomNode]":
        node = geometry(self.triangles, vertex=self.points, normal=self.normals, color=opaque(self.colours))
        if parent is not None:
            node.reparent_to(parent)
        return node


def joined(meshes: Iterable[Mesh]) -> Mesh:
    meshes = list(meshes)
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes[:-1])])
    return Mesh(
        np.concatenate([mesh.points for mesh in meshes]),
        np.concatenate([mesh.normals for mesh in meshes]),
        np.concatenate([mesh.colours for mesh in meshes]),
        np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)]),
    )


def rotations(degrees: Array) -> Array:
    """(k, 3, 3) from turns (k, 3) about x, then y, then z."""
    result = np.broadcast_to(np.eye(3), (len(degrees), 3, 3))
    for axis, angle in enumerate(np.radians(degrees).T):
        a, b = (axis + 1) % 3, (axis + 2) % 3
        turn = np.tile(np.eye(3), (len(degrees), 1, 1))
        turn[:, a, a], turn[:, a, b], turn[:, b, a], turn[:, b, b] = (
            np.cos(angle),
            -np.sin(angle),
            np.sin(angle),
            np.cos(angle),
        )
        result = turn @ result
    return result


def mixed(first: npt.ArrayLike, second: npt.ArrayLike, amount: npt.ArrayLike) -> Array:
    """Colours from `first` at 0 to `second` at 1."""
    weight = np.asarray(amount)[..., None]
    return np.asarray(np.asarray(first) * (1 - weight) + np.asarray(second) * weight)


def opaque(colours: Array) -> Array:
    return np.column_stack([colours, np.ones(len(colours))])


def geometry(triangles: Array, **columns: Array) -> "Node[GeomNode]":
    """A node from per-point arrays, named as in COLUMNS. Each gets its own buffer, for `rewrite`."""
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
