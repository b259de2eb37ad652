"""Show the player in the bath, with bubbles drifting by."""

import numpy as np
from panda3d.bullet import BulletRigidBodyNode
from panda3d.core import PandaNode

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.easing import ease
from engine.physics.air import Air
from engine.render import sprites
from engine.render.mesh import Colour
from engine.render.stage import Stage
from game import palette
from game.scenery.avatar import NOBODY, Avatar, Casting, turban
from game.scenery.spa import spa
from game.scenery.view import View

HEAD_SCALE = 2.5
PLAY_Y = -0.22  # the depth at which bubbles float
GONE_Z = 1.2
NEW_BUBBLE_EVERY_S = 2.2
SWELL_S = 0.8


class SpaView(View):
    """Draws the avatar in the spa, and lets small bubbles rise from the foam and drift around it."""

    width = 0.5

    def __init__(self, stage: Stage, casting: Casting = NOBODY, head_x: float = 0.0) -> None:
        root = stage.dress(spa())
        super().__init__(root, Avatar(root, turban(), palette.MINT, HEAD_SCALE, casting))
        self.avatar.node.set_pos(head_x, 0.2, 0.135)
        self.mouth = np.array([0.9 * head_x, PLAY_Y, 0.24])
        self._air = Air(PLAY_Y - 0.1, PLAY_Y + 0.1)
        self._air.add_obstacle((0.85 * head_x, PLAY_Y, 0.36), 0.24)
        self._random = np.random.default_rng(3)
        self._adrift: list[tuple[Node[BulletRigidBodyNode], Node[PandaNode], float, float]] = []
        self._next_bubble_s = 0.0
        for height in np.linspace(0.15, 0.85, 6):
            self._blow(height, born_s=-SWELL_S)

    def set_adrift(
        self, centre: Array, radius: float, tint: Colour, rising: float = 0, born_s: float = -SWELL_S
    ) -> None:
        """Release a bubble into the air, with an upward speed of `rising`.

        It swells from the time `born_s`, and by default has its full size at once.
        """
        body = self._air.release(centre.tolist(), radius, (0, 0, rising))
        self._adrift.append((body, sprites.bubble(self.root, tint), radius, born_s))

    def _blow(self, height: float, born_s: float) -> None:
        """Release a small bubble of a random size and colour, at this height on either side of the bath."""
        random = self._random
        centre = np.array([random.choice([-1, 1]) * random.uniform(0.45, 0.85), PLAY_Y + 0.05, height])
        tint = palette.BUBBLES[random.integers(len(palette.BUBBLES))]
        self.set_adrift(centre, random.uniform(0.014, 0.036), tint, born_s=born_s)

    def _animate(self, dt: float) -> None:
        if self.time_s > self._next_bubble_s:
            self._next_bubble_s = self.time_s + NEW_BUBBLE_EVERY_S
            self._blow(0.07, self.time_s)
        self._air.advance(dt)
        for drifting in list(self._adrift):
            body, sprite, radius, born_s = drifting
            sprite.set_pos(body.get_pos())
            sprite.set_scale(radius * max(ease((self.time_s - born_s) / SWELL_S), 0.01))
            if body.get_z() > GONE_Z or abs(body.get_x()) > 2 * GONE_Z:
                self._adrift.remove(drifting)
                self._air.remove(body)
                sprite.remove_node()
