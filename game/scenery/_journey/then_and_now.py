"""Show the player twice, side by side, making one movement as it was first assessed and as it is now."""

import math

from biomech.assessment.findings import Finding
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise, Movement
from biomech.sides import Sides, each_side
from engine.render.stage import Set, Stage
from engine.sources.simulated import SMILE_ANGLE
from game import palette
from game.clinic.care._growth import Growth
from game.scenery._journey import plan
from game.scenery._people.sitter import seated, turn_to_camera
from game.scenery.avatar import Casting
from game.scenery.view import View

DISTANCE = 2.0
APART = 0.58
_STUDIO = Set((0, -DISTANCE, 0.03), (0, 0, 0.03), plan.DAYLIGHT, palette.MINT)


class ThenAndNowView(View):
    """Draws two still avatars: the earlier assessment on the left, and the latest on the right."""

    width = 0.56

    def __init__(self, stage: Stage, growth: Growth, casting: Casting) -> None:
        root = stage.dress(_STUDIO)
        for x, finding in ((-APART / 2, growth.then), (APART / 2, growth.now)):
            avatar = seated(root, casting, 2.0, chair=False)
            avatar.node.set_pos(x, 0, -0.12)
            turn_to_camera(avatar, _STUDIO.camera_at)
            avatar.follow(Reading(0.0, _movement(growth.exercise, finding)), 1.0)
        super().__init__(root, avatar)

    def _animate(self, dt: float) -> None:
        """Do nothing: the picture stands still, so that the two faces can be compared."""


def _movement(exercise: Exercise, finding: Finding) -> Movement:
    """Return the movement that has a finding's size on each side. A side that was hidden stays at rest."""

    def moved(share: float = 1.0) -> Sides[float]:
        return each_side(lambda side: share * (finding.excursion_mm[side] or 0.0))

    return {
        Exercise.SMILE: Movement(moved(math.cos(SMILE_ANGLE)), moved(math.sin(SMILE_ANGLE))),
        Exercise.PUCKER: Movement(outward_mm=moved(-1)),
        Exercise.BROW: Movement(brow_mm=moved()),
        Exercise.EYE: Movement(closure_mm=moved(), rest_eye_mm=finding.full_mm),
        Exercise.SNARL: Movement(snarl_mm=moved()),
    }[exercise]
