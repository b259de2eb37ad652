"""Show the player on the stage: the head, what it wears, and how smoothly it follows the face."""

from dataclasses import dataclass

import numpy as np
from panda3d.core import CullFaceAttrib, PandaNode

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.measures.movement import Movement
from biomech.sides import Side
from engine._scene_graph import Node
from engine.easing import approach
from engine.render import shapes
from engine.render.head import HeadModel
from engine.render.lighting import Finish
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.play.likeness import NEUTRAL, Likeness

POSE_SHARE = 0.8  # the avatar turns by this fraction of the player's turn, so that its face stays readable
POSE_LIMIT_DEG = 25.0
POSE_LAG_S = 0.08
LOOKING_UP_DEG = 2.0  # the head tips up toward the camera, which stands a little above


@dataclass(frozen=True)
class Casting:
    """Says whose head is shown, and which of its sides, if any, is mirrored onto the other."""

    likeness: Likeness = NEUTRAL
    mirror: Side | None = None


NOBODY = Casting()


class Avatar:
    """Draws a head with headwear and a scarf, and makes it follow the player's expression and pose."""

    def __init__(
        self, parent: "Node[PandaNode]", headwear: Mesh, collar: Colour, scale: float, casting: Casting
    ) -> None:
        appearance = casting.likeness.mirrored(casting.mirror).on_stage
        self._take_head(HeadModel(parent, looks=appearance), scale, casting)
        self._wear(headwear.scaled(appearance.cranium))
        _scarf(collar).scaled((appearance.cranium[0], appearance.cranium[2], 1)).node(self.node)

    def _take_head(self, head: HeadModel, scale: float, casting: Casting) -> None:
        """Make this head the avatar's, at rest and facing the camera."""
        self._head = head
        self._mirror = casting.mirror
        self.node = head.node
        self.node.set_scale(scale)
        self.node.clear_two_sided()  # nobody looks inside it, so half of its triangles need not be drawn
        head.skull.set_attrib(CullFaceAttrib.make_reverse())
        self._angles = np.zeros(3)
        self._reading = Reading(0.0)
        self._movement = Movement()
        self._moves_mm: Array | None = None

    def _wear(self, headwear: Mesh) -> None:
        Finish.MATTE.give_to(headwear.node(self._head.skull))

    def follow(self, reading: Reading, dt: float) -> None:
        """Take a reading's expression, and turn toward its pose. A lost face keeps its last expression."""
        if reading.movement and reading is not self._reading:
            self._reading = reading
            self._movement = reading.movement.mirrored(self._mirror) if self._mirror else reading.movement
            self._moves_mm = reading.moves_mm(self._mirror)
        self.turn_to(Pose(*POSE_SHARE * _angles(reading.pose or Pose())), dt)

    def turn_to(self, pose: Pose, dt: float) -> None:
        """Ease the head toward a pose, within the limit of its turn, and draw it with its present expression."""
        wanted = np.clip(_angles(pose), -POSE_LIMIT_DEG, POSE_LIMIT_DEG)
        self._angles += (wanted - self._angles) * approach(0, 1, POSE_LAG_S, dt)
        self._head.show(self._movement, Pose(*(self._angles + (0, LOOKING_UP_DEG, 0))), self._moves_mm)


def _angles(pose: Pose) -> Array:
    return np.array([pose.yaw_deg, pose.pitch_deg, pose.roll_deg])


def turban() -> Mesh:
    """Build a wrapped towel, in the head frame and in millimetres."""
    cloth = mixed(palette.LAGOON, palette.MINT, 0.35)
    parts = [shapes.ball((62, 66, 76), cloth, 10).at(0, 58, -80)]
    for level, (radius, height) in enumerate(((72, 32), (73, 55), (64, 78), (46, 99))):
        for sign in (1, -1):
            fold = shapes.torus(radius, 13, cloth * (1 + 0.03 * level + 0.025 * sign), 22, 8).scaled((1, 1.25, 1.35))
            parts.append(fold.turned(x=-90).turned(x=-19, z=sign * 12).at(0, height, -63 - 5 * level))
    return joined(parts)


def sun_hat() -> Mesh:
    """Build a straw hat, in the head frame and in millimetres."""
    straw = mixed(palette.BUTTER, palette.OAK, 0.35)
    profile = shapes.curve([(70, -2), (100, -4), (132, -13), (135, -9), (100, 2), (82, 5), (80, 40), (62, 72), (0, 78)])
    hat = shapes.lathe(profile, straw, 36)
    odd_rings = np.repeat(np.arange(len(profile)) % 2, 36)
    hat = hat.painted(hat.colours * (1 + 0.025 * odd_rings)[:, None])
    ribbon = shapes.lathe([(87, 4), (85.5, 14), (82.5, 25)], palette.CORAL, 36)
    return joined([hat, ribbon]).scaled((1, 1.2, 1)).turned(x=-90).turned(x=-9).at(0, 33, -68)


def _scarf(colour: Colour) -> Mesh:
    """Build the scarf that closes the neck, in the avatar's own frame and in metres."""
    upper = shapes.torus(0.054, 0.018, mixed(colour, palette.WHITE, 0.25), 24, 8).at(0, 0, -0.014)
    return joined([upper, shapes.torus(0.062, 0.019, colour, 24, 8).at(0, 0, -0.036)]).turned(x=8)
