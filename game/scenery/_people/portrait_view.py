"""Show a person's head and shoulders against a plain backdrop, live or as a picture."""

from panda3d.core import Texture

from engine.render.baking import Daylight
from engine.render.mesh import Colour
from engine.render.stage import Set, Stage
from engine.render.textures import texture_of
from game.play.likeness import Likeness
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting
from game.scenery.view import View

BACKDROP: Colour = (0.62, 0.76, 0.74)  # white hair and black hair both stand out from it
LIGHT = Daylight((-0.4, -0.75, 0.55), (0.62, 0.58, 0.52), (0.74, 0.76, 0.8), (0.62, 0.58, 0.54))
LIVE = Set((0, -1.3, 0.14), (0, 0, 0), LIGHT, BACKDROP)
CLOSE = Set((0, -1.3, 0.14), (0, 0, 0.1), LIGHT, BACKDROP)
PICTURE_PX = 256  # without OpenGL, the edges of a texture must be powers of two
PICTURE_WIDTH = 0.275  # at one metre from the camera


class PortraitView(View):
    """Draws the player in their chair, and nothing else."""

    width = 0.34

    def __init__(self, stage: Stage, casting: Casting) -> None:
        root = stage.dress(LIVE)
        super().__init__(root, seated(root, casting, 1))

    def _animate(self, dt: float) -> None:
        """Do nothing, since only the avatar moves."""


def take_portrait(stage: Stage, likeness: Likeness, width_px: float) -> Texture:
    """Photograph a likeness for a square that is about so wide. It replaces whatever was on the stage."""
    dimmed = stage.dimmed
    stage.dimmed = False  # dark hair would be lost on a dimmed backdrop
    seated(stage.dress(CLOSE), Casting(likeness), 1, chair=False)
    stage.dimmed = dimmed
    edge_px = PICTURE_PX if width_px <= 1.2 * PICTURE_PX else 2 * PICTURE_PX
    return texture_of(stage.photograph((edge_px, edge_px), PICTURE_WIDTH))
