"""Bend the neck, so that its base stays in the collar however the head turns and whatever its size."""

from functools import cache

import numpy as np
from panda3d.core import PandaNode

from biomech.arrays import Array, smoothstep, unit
from biomech.geometry.rigid import Pose
from biomech.geometry.surface import vertex_normals
from biomech.head._neck_edge import above_edge_mm
from biomech.head.template import template_head
from biomech.measures.movement import Movement
from engine._scene_graph import Node
from engine.render.head import NECK_PIVOT_MM, HeadModel
from engine.render.head_appearance import HeadAppearance
from engine.render.mesh import rewrite

NECK_RADII_MM = (51.0, 48.0)  # across, and from front to back, where it enters the collar
HELD_MM, FREE_MM = 12.0, 48.0  # above the head's lower edge: the skin stays with the body, and turns with the head
UNSEEN_TURN = 0.01  # radians. A smaller turn moves the base of the neck by under a millimetre.
LENGTHENED_MM = 17.0  # the template is cut off above the collar


class HeadOnBody(HeadModel):
    """Draws a head whose neck ends in the same place in every pose."""

    def __init__(self, parent: "Node[PandaNode]", appearance: HeadAppearance) -> None:
        held, base = _base_of_neck()
        self._neck = np.flatnonzero(held[appearance.follows])
        self._held = held[appearance.follows[self._neck], None]
        self._base = base[:, appearance.follows[self._neck]]
        super().__init__(parent, looks=appearance)

    def show(self, movement: Movement, pose: Pose, moves_mm: Array | None = None) -> None:
        """Shape the face and turn the head, and turn the base of the neck back by as much."""
        super().show(movement, pose, moves_mm)
        if np.abs(pose.rotation - self._bent_to).max() > UNSEEN_TURN:
            self._draw_skin(pose)

    def _draw_skin(self, pose: Pose) -> None:
        self._bent_to = pose.rotation
        base = self._base @ pose.rotation
        base[0] += NECK_PIVOT_MM
        skin = np.array([self.points_mm, self.normals])
        skin[:, self._neck] += self._held * (base - skin[:, self._neck])
        rewrite(self.skin, *skin)


@cache
def _base_of_neck() -> tuple[Array, Array]:
    """Return how firmly the body holds each of the template's points (n,), and where.

    The second array (2, n, 3) has the places, measured from the neck's pivot, and their normals.
    """
    head = template_head()
    heights_mm = above_edge_mm()
    points = head.points_mm - NECK_PIVOT_MM
    round_neck = unit(points[:, ::2] / NECK_RADII_MM) * NECK_RADII_MM
    points[:, ::2] += smoothstep(FREE_MM, 2 * HELD_MM, heights_mm)[:, None] * (round_neck - points[:, ::2])
    points[:, 1] -= LENGTHENED_MM * np.clip(1 - heights_mm / FREE_MM, 0, 1) ** 2
    return smoothstep(FREE_MM, HELD_MM, heights_mm), np.array([points, vertex_normals(points, head.triangles)])
