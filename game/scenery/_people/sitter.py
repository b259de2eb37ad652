"""Seat the player on the stage."""

from panda3d.core import PandaNode

from engine._scene_graph import Node
from game import palette
from game.scenery.avatar import Avatar, Casting, sun_hat


def seated(parent: "Node[PandaNode]", casting: Casting, scale: float, chair: bool = True) -> Avatar:
    """Draw the player sitting and facing the camera, and return the avatar, whose origin is the pivot of the neck."""
    return Avatar(parent, sun_hat(), palette.LAGOON, scale, casting)
