"""Draw a head that follows a measured movement."""

import cv2
import numpy as np
from panda3d.core import LMatrix4f, Material, PandaNode, ShaderAttrib

from biomech.animation.head import beyond_rig, driving_landmarks
from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.head.expression import template_rig
from biomech.measures.movement import Movement
from engine._scene_graph import Node
from engine.render.head_appearance import HeadAppearance, jaw_move_mm, neutral_appearance
from engine.render.lighting import Finish, shader
from engine.render.mesh import geometry, opaque, rewrite
from engine.render.textures import texture_of

NECK_PIVOT_MM = np.array([0.0, -115.0, -85.0])
TO_SCENE = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]) / 1000
UNSEEN = 0.01  # a shape with less weight than this moves nothing that shows
_SCENE_LIGHT, _OWN_LIGHT = 0.55, 0.47  # a photographed face has its own shading already, so the scene's is softened


class HeadModel:
    """Draws a head, and moves its skin and jaw.

    `node` is in metres with its origin in the neck, and faces a camera that looks along +y. `skull` moves with the head
    and is in the head frame, for whatever is worn or lies inside.
    """

    def __init__(self, parent: "Node[PandaNode]", mirrored: bool = True, looks: HeadAppearance | None = None) -> None:
        appearance = self._appearance = looks or neutral_appearance()
        self.node = parent.attach_new_node("head")
        self.skull = self.node.attach_new_node("skull")
        self.node.set_two_sided(True)  # a mirror image winds its triangles the other way
        self._to_scene = TO_SCENE * (-1 if mirrored else 1, 1, 1)
        self.flesh = self.skull.attach_new_node("flesh")
        self.points_mm: Array = appearance.rest[0]
        columns = {"vertex": appearance.rest[0], "normal": appearance.rest[1], "color": opaque(appearance.skin.colours)}
        if appearance.places is not None:
            columns["texcoord"] = appearance.places * (1, -1) + (0, 1)
        self.skin = geometry(appearance.skin.triangles, **columns)
        self.skin.reparent_to(self.flesh)
        if appearance.texture is not None:
            self.skin.set_texture(texture_of(appearance.texture, mipmaps=True))
            if parent.get_net_state().has_attrib(ShaderAttrib):
                self.skin.set_shader(shader(textured=True))
            else:
                self.flesh.set_material(_photographed())
        Finish.SKIN.give_to(self.flesh)
        appearance.eye_finish.give_to(appearance.eyes.node(self.flesh))
        appearance.upper_teeth.node(self.flesh)
        self._lower_teeth = appearance.lower_teeth.node(self.flesh)
        self._movement: Movement | None = None
        self._moves_mm: Array | None = None
        self.show(Movement(), Pose())

    def show(self, movement: Movement, pose: Pose, moves_mm: Array | None = None) -> None:
        """Shape the face to a movement, and turn the head to a pose.

        Given the landmarks' moves (468, 3), the skin also does whatever the rig's shapes leave out.
        """
        # Frames are drawn more often than the face is measured, so the skin is shaped only for a new measurement.
        if movement is not self._movement or moves_mm is not self._moves_mm:
            self._movement = movement
            self._moves_mm = moves_mm
            self._shape(movement, moves_mm)
            self._draw_skin(pose)
        linear = self._to_scene @ pose.rotation
        matrix = np.eye(4)
        matrix[:3, :3] = linear.T
        matrix[3, :3] = -linear @ NECK_PIVOT_MM
        self.skull.set_mat(LMatrix4f(*matrix.ravel()))

    def _shape(self, movement: Movement, moves_mm: Array | None) -> None:
        weights = template_rig().weights(movement).astype(np.float32)
        appearance = self._appearance
        shaped = appearance.rest.copy()
        for index in np.flatnonzero(np.abs(weights) > UNSEEN):
            flat = shaped.reshape(2, -1)  # a view, so the sum is written into `shaped`
            cv2.scaleAdd(appearance.moves[index].reshape(2, -1), float(weights[index]), flat, flat)
        if moves_mm is not None:
            shaped[0] += beyond_rig(weights, moves_mm[driving_landmarks()]).take(appearance.follows, axis=0)
        self.points_mm, self.normals = shaped
        self._lower_teeth.set_pos(*weights[-1] * jaw_move_mm())

    def _draw_skin(self, pose: Pose) -> None:
        """Hand the shaped skin to the renderer."""
        rewrite(self.skin, self.points_mm, self.normals)


def _photographed() -> Material:
    """Make the material that gives a photographed face its true brightness under plain lights."""
    material = Material()
    material.set_ambient((_SCENE_LIGHT, _SCENE_LIGHT, _SCENE_LIGHT, 1))
    material.set_diffuse((_SCENE_LIGHT, _SCENE_LIGHT, _SCENE_LIGHT, 1))
    material.set_emission((_OWN_LIGHT, _OWN_LIGHT, _OWN_LIGHT, 1))
    return material
