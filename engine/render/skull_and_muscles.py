"""Draw the skull, the muscles and the landmarks, in the head frame."""

import numpy as np
from panda3d.core import LMatrix4f, PandaNode

from biomech.arrays import Array, unit
from biomech.muscles.anatomy import LINES
from biomech.muscles.network import MuscleState, opened
from biomech.skull.generic import Skull
from engine._scene_graph import Node
from engine.render import shapes
from engine.render.lighting import Finish
from engine.render.mesh import Colour, Mesh, geometry, opaque, rewrite

BONE: Colour = (0.91, 0.87, 0.78)
BELLY_MM, RING_MM = 2.7, 2.0  # the radii of a straight muscle's belly and of a ring muscle
SUNK_MM = 2.0  # how far under the skin a muscle ends
BULGE = 2.0  # a muscle thickens this much faster than it shortens, so that colour is not the only sign
_ALONG = np.linspace(0, 1, 9)
_AROUND = np.linspace(0, 2 * np.pi, 6, endpoint=False)


class DrawnSkull:
    """Draws a skull whose jaw can open."""

    def __init__(self, parent: "Node[PandaNode]", skull: Skull) -> None:
        self._hinge_mm = skull.hinge_mm
        self.node = parent.attach_new_node("skull")
        Finish.MATTE.give_to(self.node)
        _cranium, self._jaw = (_bone(skull, chosen).node(self.node) for chosen in (~skull.on_jaw, skull.on_jaw))

    def show(self, jaw_deg: float) -> None:
        """Open the jaw by an angle about its hinge."""
        origin, *axes = opened(np.vstack([np.zeros(3), np.eye(3)]), self._hinge_mm, jaw_deg)
        matrix = np.column_stack([[*(axes - origin), origin], (0, 0, 0, 1)])
        self._jaw.set_mat(LMatrix4f(*matrix.ravel()))


class MuscleModel:
    """Draws the muscles as tubes that thicken as they shorten."""

    def __init__(self, parent: "Node[PandaNode]", rest: MuscleState) -> None:
        line_grids = [(len(_ALONG), len(_AROUND))] * 2 * len(LINES)
        ring_grids = [(len(ring) + 1, len(_AROUND)) for ring in rest.rings_mm]
        grids = line_grids + ring_grids
        self._counts = [rows * columns for rows, columns in grids]
        starts = np.cumsum([0, *self._counts])
        triangles = np.concatenate(
            [shapes.grid_triangles(*grid, closed=True) + start for grid, start in zip(grids, starts, strict=False)]
        )
        blank = np.zeros((starts[-1], 3))
        self.node = geometry(triangles, vertex=blank + rest.origins_mm[0, 0], normal=blank, color=opaque(blank))
        self.node.reparent_to(parent)
        Finish.SATIN.give_to(self.node)

    def show(self, state: MuscleState, colours: Array, sizes: Array) -> None:
        """Shape and colour the muscles for a state.

        `colours` are (muscles, 2, 3). `sizes` (muscles,) scale each muscle's thickness, and 0 hides it.
        """
        count = len(LINES)
        thickness = sizes[:, None] * np.clip(1 - BULGE * state.strains, 0.5, 1.8)
        starts = state.origins_mm.reshape(-1, 1, 3)
        ends = state.insertions_mm.reshape(-1, 1, 3) - (0, 0, SUNK_MM)
        bow = np.sin(np.pi * _ALONG)[:, None]
        paths = starts + _ALONG[:, None] * (ends - starts) + 2.5 * bow * unit((starts + ends) / 2 - (0, -30, -60))
        parts = [_tubes(paths, BELLY_MM * thickness[:count].reshape(-1, 1, 1) * (0.2 + 0.8 * bow))]
        for ring, radius in zip(state.rings_mm, (*thickness[count], thickness[count + 1].mean()), strict=True):
            loop = np.vstack([ring, ring[:1]])[None] - (0, 0, SUNK_MM)
            parts.append(_tubes(loop, np.array(RING_MM * radius)))
        tube_colours = np.vstack([colours[: count + 1].reshape(-1, 3), colours[count + 1].mean(axis=0)])
        points, normals = (np.concatenate(column) for column in zip(*parts, strict=True))
        rewrite(self.node, points, normals, opaque(np.repeat(tube_colours, self._counts, axis=0)))


class Dots:
    """Draws a small ball at each of a set of places, such as the landmarks."""

    def __init__(self, parent: "Node[PandaNode]", places_mm: Array, radius_mm: float, colour: Colour) -> None:
        self._dot = shapes.ball(radius_mm, colour, 3)
        self.node = self._dot.scattered(places_mm).node(parent)

    def show(self, places_mm: Array) -> None:
        """Move the balls to new places (n, 3)."""
        rewrite(self.node, (places_mm[:, None] + self._dot.points).reshape(-1, 3))


def _bone(skull: Skull, chosen: Array) -> Mesh:
    """Make the mesh of the `chosen` part of a skull.

    Hollows are darkened by how far they lie below the skull's outline, which no simple light would do.
    """
    mesh = Mesh.of(skull.points_mm, skull.triangles[chosen[skull.triangles[:, 0]]])
    outward = unit(skull.points_mm - (0, -25, -70))
    sunk_mm = (skull.points_mm[::5] @ outward.T).max(axis=0) - np.sum(skull.points_mm * outward, axis=1)
    return mesh.painted(np.outer(1 - 0.6 * np.clip((sunk_mm - 7) / 32, 0, 1), BONE))


def _tubes(paths: Array, radii: Array) -> tuple[Array, Array]:
    """Return the points and the normals, each (n, 3), of tubes around paths (k, m, 3)."""
    tangents = unit(np.gradient(paths, axis=1))
    across = unit(np.cross(tangents, paths - (0, -30, -90)))
    normals = (
        across[:, :, None] * np.cos(_AROUND)[:, None]
        + np.cross(tangents, across)[:, :, None] * np.sin(_AROUND)[:, None]
    )
    return (paths[:, :, None] + radii[..., None] * normals).reshape(-1, 3), normals.reshape(-1, 3)
