"""The drawn head, following a measured movement."""

import cv2
import numpy as np
from panda3d.core import LMatrix4f, PandaNode, ShaderAttrib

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


class HeadModel:
    """`node` is in metres with its origin in the neck, and faces a camera that looks along +y.

    `skull` moves with the head and is in the head frame, for whatever is worn or lies inside.
    """

    def __init__(self, parent: "Node[PandaNode]", mirrored: bool = True, looks: HeadAppearance | None = None) -> None:
        looks = self._looks = looks or neutral_appearance()
        self.node = parent.attach_new_node("head")
        self.skull = self.node.attach_new_node("skull")
        self.node.set_two_sided(True)  # a mirror image winds its triangles the other way
        self._to_scene = TO_SCENE * (-1 if mirrored else 1, 1, 1)
        self.flesh = self.skull.attach_new_node("flesh")
        self.points_mm: Array = looks.rest[0]
        columns = {"vertex": looks.rest[0], "normal": looks.rest[1], "color": opaque(looks.skin.colours)}
        if looks.places is not None:
            columns["texcoord"] = looks.places * (1, -1) + (0, 1)
        self.skin = geometry(looks.skin.triangles, **columns)
        self.skin.reparent_to(self.flesh)
        if looks.texture is not None:
            self.skin.set_texture(texture_of(looks.texture, mipmaps=True))
            if parent.get_net_state().has_attrib(ShaderAttrib):
                self.skin.set_shader(shader(textured=True))
        Finish.SKIN.give_to(self.flesh)
        Finish.WET.give_to(looks.eyes.node(self.flesh))
        looks.upper_teeth.node(self.flesh)
        self._lower_teeth = looks.lower_teeth.node(self.flesh)
        self._movement: Movement | None = None
        self._moves_mm: Array | None = None
        self.show(Movement(), Pose())

    def show(self, movement: Movement, pose: Pose, moves_mm: Array | None = None) -> None:
        """With the landmarks' moves (468, 3), the skin also does whatever the rig's shapes leave out."""
        # Frames are drawn faster than the face is seen.
        if movement is not self._movement or moves_mm is not self._moves_mm:
            self._movement, self._moves_mm = movement, moves_mm
            self._shape(movement, moves_mm)
        linear = self._to_scene @ pose.rotation
        matrix = np.eye(4)
        matrix[:3, :3], matrix[3, :3] = linear.T, -linear @ NECK_PIVOT_MM
        self.skull.set_mat(LMatrix4f(*matrix.ravel()))

    def _shape(self, movement: Movement, moves_mm: Array | None) -> None:
        weights, looks = template_rig().weights(movement).astype(np.float32), self._looks
        shaped = looks.rest.copy()
        for index in np.flatnonzero(np.abs(weights) > UNSEEN):
            cv2.scaleAdd(
                looks.moves[index].reshape(2, -1), float(weights[index]), shaped.reshape(2, -1), shaped.reshape(2, -1)
            )
        if moves_mm is not None:
            shaped[0] += beyond_rig(weights, moves_mm[driving_landmarks()])[looks.follows]
        self.points_mm, self.normals = shaped
        rewrite(self.skin, *shaped)
        self._lower_teeth.set_pos(*weights[-1] * jaw_move_mm())
