"""Show the player seated at the spa's table."""

import math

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
from game.scenery._people.sitter import seated
from game.scenery.avatar import NOBODY, Avatar, Casting
from game.scenery.spa import spa
from game.scenery.view import View

HEAD_SCALE = 2.0
SEAT_Y = 0.38
NECK_Z = 0.33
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
        super().__init__(root, seated(root, casting, HEAD_SCALE, chair))
        self._draw_up(self.avatar, head_x)
        self.mouth = np.array([0.8 * head_x, PLAY_Y, 0.43])
        self._air = Air(PLAY_Y - 0.15, PLAY_Y + 0.15)
        self._air.add_obstacle((0.8 * head_x, PLAY_Y, 0.53), 0.2)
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
    def _draw_up(person: Avatar, x: float) -> None:
        """Put a person at the table, turned to the camera, so that both sides of the face are seen alike."""
        person.node.set_pos(x, SEAT_Y, NECK_Z)
        person.node.set_h(-math.degrees(math.atan2(x, SEAT_Y - spa().camera_at[1])))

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
