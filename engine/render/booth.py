"""Photograph a head in any pose, as a photo booth would."""

import numpy as np
from panda3d.core import AntialiasAttrib, Camera, LMatrix4f, PandaNode

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from engine._scene_graph import Node
from engine.host import Host
from engine.render.baking import Daylight
from engine.render.head import NECK_PIVOT_MM, TO_SCENE
from engine.render.lighting import light
from engine.render.stage import film

SIZE_PX = (640, 480)
ROOM = Daylight((-0.35, -1.0, 0.6), (0.5, 0.48, 0.45), (0.6, 0.6, 0.62), (0.35, 0.33, 0.3))
VIEW_HEIGHT_M = 0.32  # at the eyes, which the camera looks straight at


class Booth:
    """Points a camera at whatever is attached to its `sitter` node, which is in the head frame.

    The light stands still, so shading moves over a head that turns.
    """

    def __init__(self, host: Host, distance_m: float) -> None:
        self._host = host
        self.scene: Node[PandaNode] = Node("booth")
        self.scene.set_antialias(AntialiasAttrib.M_multisample)
        light(self.scene, ROOM, host.shaders)
        self.sitter = self.scene.attach_new_node("sitter")
        lens = film(VIEW_HEIGHT_M / distance_m * host.size_px[0] / host.size_px[1], VIEW_HEIGHT_M / distance_m)
        lens.set_near_far(0.1, 2)
        camera = self.scene.attach_new_node(Camera("camera", lens))
        camera.set_pos(0, NECK_PIVOT_MM[2] / 1000 - distance_m, -NECK_PIVOT_MM[1] / 1000)
        self._region = host.output.make_display_region()
        self._region.set_camera(camera)

    def picture(self, pose: Pose) -> Array:
        """Turn the head about its neck to a pose, and return an RGB picture of it."""
        matrix = np.eye(4)
        matrix[:3, :3] = (TO_SCENE @ pose.rotation).T
        matrix[3, :3] = -NECK_PIVOT_MM @ matrix[:3, :3]
        self.sitter.set_mat(LMatrix4f(*matrix.ravel()))
        return self._host.screenshot()

    def close(self) -> None:
        self._host.output.remove_display_region(self._region)
