"""Take a picture of each level while the demo patient plays it."""

from panda3d.core import Texture

from engine.render.stage import Stage
from engine.render.textures import texture_of
from game.levels.rules.level import Level
from game.play.rehearsal import Rehearsal
from game.scenery.staging import view_of

ASPECT = 2  # without OpenGL, the edges of a texture must be powers of two
WIDTH = 0.74  # the width that a picture shows, at one metre from the camera


class Gallery:
    """Takes and keeps the picture of each level."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self.pictures: dict[type[Level], Texture] = {}

    def take(self, kind: type[Level], width_px: int) -> None:
        """Photograph a level in the middle of a hold, and add it to `pictures`. The level is left on the stage."""
        rehearsal = Rehearsal(kind)
        rehearsal.skip_to_hold()
        view_of(self._stage, rehearsal.level).settle(rehearsal.player.reading)
        width_px = 512 if width_px <= 600 else 1024
        self.pictures[kind] = texture_of(self._stage.photograph((width_px, width_px // ASPECT), WIDTH))
