"""Define the base of the views in which the seated player drives one thing toward a gold band."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from panda3d.core import LPoint3, PandaNode

from engine._scene_graph import Node
from engine.render import shapes
from engine.render.lighting import unlit
from engine.render.mesh import Colour, Mesh, mixed
from engine.render.sprites import Burst
from engine.render.stage import Set, Stage
from game import palette
from game.levels.rules.level import Level
from game.scenery._marks.band import GOLD, thickness_at
from game.scenery._marks.strain import TOO_STRONG, Strain
from game.scenery._people.sitter import seated, turn_to_camera
from game.scenery.avatar import Casting
from game.scenery.view import View

SITTER_SCALE = 1.36
SITTER_X, SITTER_Y, NECK_Z = 0.56, -0.1, -0.01
BAND_M = thickness_at(2.5)


class DrivenView(View):
    """Seats the player on one side of the stage, and follows the level's points and the player's strain."""

    width = 0.7

    def __init__(
        self, stage: Stage, place: Set, level: Level, casting: Casting, sitter_x: float, sitter_y: float = SITTER_Y
    ) -> None:
        root = stage.dress(place)
        super().__init__(root, seated(root, casting, SITTER_SCALE))
        self.avatar.node.set_pos(sitter_x, sitter_y, NECK_Z)
        turn_to_camera(self.avatar, place.camera_at)
        self._lane = level.lanes[0]
        self._too_strong = level.too_strong
        self._score = level.score
        self._strain = Strain(level)
        self._forms: list[tuple[Node[PandaNode], Node[PandaNode]]] = []

    def _add_driven(self, mesh: Mesh, parent: "Node[PandaNode]") -> "Node[PandaNode]":
        """Add a mesh, seen from both sides, that turns red while the movement is too strong. Return its node."""
        node = parent.attach_new_node("driven")
        node.set_two_sided(True)
        red = mesh.painted(mixed(TOO_STRONG, mesh.colours * TOO_STRONG, 0.3)).node(node)
        red.hide()
        self._forms.append((mesh.node(node), red))
        return node

    def _sparkle(self, target: "Node[PandaNode]", radius: float) -> None:
        """Set off a burst of gold around the target."""
        self.bursts.append(Burst(self.root, np.array(target.get_pos(self.root)), radius, [GOLD, palette.WHITE]))

    def _animate(self, dt: float) -> None:
        self._strain.advance(self._too_strong(self._lane), dt)
        for usual, red in self._forms:
            self._strain.show_one(usual, red)
        self._move(dt)
        if self._score != self._lane.score:
            self._score = self._lane.score
            self._reward()

    @abstractmethod
    def _move(self, dt: float) -> None:
        """Put everything where the level has it, `dt` seconds after the last frame."""

    @abstractmethod
    def _reward(self) -> None:
        """Show that a point has just been scored."""


class Cord:
    """Draws a taut line or rope between two points."""

    def __init__(self, parent: "Node[PandaNode]", radius: float, colour: Colour) -> None:
        self._node = shapes.tube([(0, 0, 0), (0, 1, 0)], radius, colour, 4).node(parent)
        unlit(self._node)

    def stretch(self, start: Sequence[float] | LPoint3, end: Sequence[float] | LPoint3) -> None:
        self._node.set_pos(*start)
        self._node.look_at(*end)
        self._node.set_sy((LPoint3(*end) - LPoint3(*start)).length())


def panel(corners: Sequence[tuple[float, float]], colour: Colour) -> Mesh:
    """Build a flat, convex piece of cloth that faces the camera, from its corners in x and z."""
    points = np.insert(np.array(corners, dtype=float), 1, 0, axis=1)
    fan = np.array([(0, corner, corner + 1) for corner in range(1, len(corners) - 1)])
    return Mesh(points, np.broadcast_to((0.0, -1.0, 0.0), points.shape), np.broadcast_to(colour, points.shape), fan)
