"""Draw a set's scenery into the picture that the stage shows."""

import cv2
import numpy as np
from panda3d.core import AntialiasAttrib, Camera, PandaNode

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.host import Host
from engine.render.mesh import Mesh
from engine.render.stage import BACKDROP_SIZE, Set, film, hang_backdrop
from engine.render.textures import texture_of

SIZE_PX = (4096, 2048)


def paint_backdrop(host: Host, place: Set, distance: Mesh, scenery: Mesh, size_px: tuple[int, int] = SIZE_PX) -> Array:
    """Draw the scenery as the set's camera sees it, and return the RGB picture.

    Both meshes must be lit already. The `distance` is drawn behind all `scenery`, a little out of focus.
    """
    studio: Node[PandaNode] = Node("studio")
    studio.set_two_sided(True)
    studio.set_antialias(AntialiasAttrib.M_multisample)
    camera = studio.attach_new_node(Camera("camera", film(*BACKDROP_SIZE)))
    place.aim(camera)
    far = distance.node(studio)
    blurred = cv2.GaussianBlur(host.photograph(camera, (2048, 1024)), (0, 0), 1.3)
    hang_backdrop(camera, texture_of(blurred))
    far.remove_node()
    scenery.node(studio)
    return _glowing(host.photograph(camera, size_px))


def _glowing(picture: Array) -> Array:
    """Return the picture with a little light spilled around its bright parts."""
    small = cv2.resize(picture, (256, 128), interpolation=cv2.INTER_AREA).astype(np.float32)
    spill = cv2.GaussianBlur(np.maximum(small - 215, 0), (0, 0), 4) * 0.2
    return cv2.add(picture, cv2.resize(spill.astype(np.uint8), picture.shape[1::-1]))
