"""Show a person's head and shoulders against a plain ground, near enough to study the face."""

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from engine.easing import approach
from engine.render.stage import Set, Stage
from game import palette
from game.play.likeness import Likeness
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting
from game.scenery.face_lab_view import LIGHT, Orbit
from game.scenery.view import View

SCALE = 1.15
FACE_M = (0.0, -0.04, 0.092)  # from the neck's pivot to the place that stays in the middle of the view
TURN_LAG_S = 0.08


class CloseUp(View):
    """Draws a likeness in its clothes, on a turntable."""

    width = 0.4

    def __init__(self, stage: Stage, likeness: Likeness) -> None:
        root = stage.dress(Set((0.0, -1.0, 0.0), (0.0, 0.0, 0.0), LIGHT, palette.MINT))
        self._turntable = root.attach_new_node("turntable")
        super().__init__(root, seated(self._turntable, Casting(likeness), 1.0, chair=False))
        self.avatar.node.set_pos(*(-along for along in FACE_M))
        self.orbit = Orbit()
        self._yaw_deg = 0.0
        self._zoom = 1.0
        self._animate(0.0)

    def pose(self, reading: Reading, pose: Pose, dt: float) -> None:
        """Take a reading's expression, but ease the head toward a pose of its own."""
        self.avatar.follow(reading, 0.0)
        self.avatar.turn_to(pose, dt)

    def _animate(self, dt: float) -> None:
        self._yaw_deg = approach(self._yaw_deg, self.orbit.yaw_deg, TURN_LAG_S, dt)
        self._zoom = approach(self._zoom, self.orbit.zoom, TURN_LAG_S, dt)
        self._turntable.set_h(self._yaw_deg)
        self._turntable.set_scale(SCALE * self._zoom)


def close_ups(stage: Stage, likeness: Likeness, yaws_deg: tuple[float, ...], size_px: tuple[int, int]) -> list[Array]:
    """Take an RGB picture of a likeness at rest, turned by each of these angles."""
    view = CloseUp(stage, likeness)
    pictures = []
    for yaw_deg in yaws_deg:
        view.orbit.yaw_deg = yaw_deg
        view.settle(Reading(0.0))
        pictures.append(stage.photograph(size_px, view.width))
    return pictures
