"""Define the base of the views that put an avatar on the stage. A view only shows: it never changes a level."""

from abc import ABC, abstractmethod

import numpy as np
from panda3d.core import LPoint3, PandaNode

from biomech.face_meter import Reading
from engine._scene_graph import Node
from engine.render.sprites import Burst
from game import palette
from game.scenery.avatar import Avatar

_BEFORE_FACE = LPoint3(0, -0.15, 0.08)  # from the neck's pivot, at life size


class View(ABC):
    """Holds a scene's avatar, its clock and its bursts. A subclass animates the rest."""

    width: float  # the width that must be seen, at one metre from the camera

    def __init__(self, root: "Node[PandaNode]", avatar: Avatar) -> None:
        self.root = root
        self.avatar = avatar
        self.bursts: list[Burst] = []
        self.time_s = 0.0

    def update(self, dt: float) -> None:
        """Advance the scene by `dt` seconds, and drop the bursts that have ended."""
        self.time_s += dt
        self._animate(dt)
        self.bursts = [burst for burst in self.bursts if burst.advance(dt)]

    def celebrate(self) -> None:
        """Set off a burst of colours around the head."""
        around_head = np.array(self.root.get_relative_point(self.avatar.node, _BEFORE_FACE))
        self.bursts.append(Burst(self.root, around_head, 0.26, list(palette.FLOWERS)))

    def settle(self, reading: Reading) -> None:
        """Bring everything to where it is heading, for a still picture."""
        self.avatar.follow(reading, 1.0)
        self.update(1.0)

    @abstractmethod
    def _animate(self, dt: float) -> None:
        """Advance whatever moves in this view by `dt` seconds."""
