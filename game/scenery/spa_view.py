"""Show the player seated at the spa's table."""

import numpy as np
from panda3d.bullet import BulletRigidBodyNode
from panda3d.core import PandaNode

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.easing import ease
from engine.physics.air import Air
from engine.render import sprites
from engine.render.mesh import Colour
from engine.render.stage import Set, Stage
from game.scenery._people.sitter import seated, turn_to_camera
from game.scenery.avatar import NOBODY, Avatar, Casting
from game.scenery.spa import spa
from game.scenery.view import View

HEAD_SCALE = 2.0
_SEAT_Y = 0.38
_NECK_Z = 0.28  # low enough for a turban or a hat to clear the prompt
PLAY_Y = -0.22  # the depth at which bubbles float
PLAY_DISTANCE_M = PLAY_Y - spa().camera_at[1]
GONE_Z = 1.2
SWELL_S = 0.8


class SpaView(View):
    """Draws the player in the spa, and any bubbles that have been set adrift around them."""

    width = 0.5

    def __init__(
        self,
        stage: Stage,
        casting: Casting = NOBODY,
        head_x: float = 0.0,
        *,
        place: Set | None = None,
        chair: bool = True,
    ) -> None:
        """Seat the player at `head_x`. Another `place` may stand in for the spa, if it has the same camera.

        A game at the table does without the `chair`, whose back would be clutter behind the target.
        """
        root = stage.dress(place or spa())
        super().__init__(root, seated(root, casting, HEAD_SCALE, chair, at_table=place is None))
        self._seat(self.avatar, head_x)
        self.mouth = np.array([0.8 * head_x, PLAY_Y, _NECK_Z + 0.1])
        self._air = Air(PLAY_Y - 0.15, PLAY_Y + 0.15)
        self._air.add_obstacle((0.8 * head_x, PLAY_Y, _NECK_Z + 0.2), 0.2)
        self._adrift: list[tuple[Node[BulletRigidBodyNode], Node[PandaNode], float, float]] = []

    def set_adrift(
        self, centre: Array, radius: float, tint: Colour, rising: float = 0, born_s: float = -SWELL_S
    ) -> None:
        """Release a bubble into the air, with an upward speed of `rising`.

        It swells from the time `born_s`, and by default has its full size at once.
        """
        body = self._air.release(centre.tolist(), radius, (0, 0, rising))
        self._adrift.append((body, sprites.bubble(self.root, tint), radius, born_s))

    @staticmethod
    def _seat(person: Avatar, x: float) -> None:
        """Put a person at the table, facing the camera."""
        person.node.set_pos(x, _SEAT_Y, _NECK_Z)
        turn_to_camera(person, spa().camera_at)

    def _animate(self, dt: float) -> None:
        if self._adrift:
            self._air.advance(dt)
        for drifting in list(self._adrift):
            body, sprite, radius, born_s = drifting
            sprite.set_pos(body.get_pos())
            sprite.set_scale(radius * max(ease((self.time_s - born_s) / SWELL_S), 0.01))
            if body.get_z() > GONE_Z or abs(body.get_x()) > 2 * GONE_Z:
                self._adrift.remove(drifting)
                self._air.remove(body)
                sprite.remove_node()
