"""Seat the second player on the terrace. They never move, so they are baked with it and cost nothing in play."""

from dataclasses import replace
from typing import cast

import numpy as np
from panda3d.core import GeomNode, PandaNode

from biomech.arrays import unit
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.measures.movement import Movement
from biomech.sides import Sides
from engine._scene_graph import Node
from engine.render.mesh import Mesh, joined
from game.play._avatars.catalogue import LOOKS
from game.play.likeness import Likeness
from game.scenery._outdoors.driven_view import NECK_Z, SITTER_SCALE
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting

SEAT = (0.76, 0.55, NECK_Z + 0.02)  # further off than the player, who should stand out
TOWARD_PLAYER_DEG = -20
FRIENDLY = Movement(Sides(4.5, 4.5), Sides(4.5, 4.5), closure_mm=Sides(1.0, 1.0))


def relative() -> Mesh:
    """Build a smiling person in a chair, in colours that no avatar has, so that they are never the player's twin."""
    usual = LOOKS["chestnut-bob"]
    look = replace(usual, hair=(0.72, 0.58, 0.38), outfit=replace(usual.outfit, outer=(0.62, 0.72, 0.6)))
    studio: Node[PandaNode] = Node("studio")
    sitter = seated(studio, Casting(Likeness(look=look)), SITTER_SCALE)
    sitter.follow(Reading(0.0, FRIENDLY, pose=Pose()), 1.0)
    sitter.node.set_pos_hpr(*SEAT, TOWARD_PLAYER_DEG, 0, 0)
    return joined(_mesh_of(cast("Node[GeomNode]", part)) for part in studio.find_all_matches("**/+GeomNode"))


def _mesh_of(node: "Node[GeomNode]") -> Mesh:
    """Read back what `Mesh.node` has put in a node, in the place where the node now stands."""
    geom = node.node().get_geom(0)
    data = geom.get_vertex_data()
    points, normals, colours = (
        np.frombuffer(array.get_handle().get_data(), np.float32).reshape(data.get_num_rows(), -1)[:, :3]
        for array in data.get_arrays()
    )
    triangles = np.frombuffer(geom.get_primitive(0).get_vertices().get_handle().get_data(), np.uint32)
    placing = np.array(node.get_net_transform().get_mat())
    turn, shift = placing[:3, :3], placing[3, :3]
    return Mesh(points @ turn + shift, unit(normals @ turn), colours, triangles.reshape(-1, 3).astype(int))
