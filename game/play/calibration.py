"""Guide the calibration, in which the player makes each movement as far as is comfortable."""

from collections.abc import Sequence

import numpy as np

from assets.text import N_
from biomech.face_meter import Reading
from biomech.measures.movement import Covered, Exercise
from biomech.sides import Sides
from game.levels.rules.reach import Reach
from game.play.guide import Guide
from game.play.player import Player

REACTION_S = 1.0  # the start of each movement is left out, while the player reacts to the instruction
PLATEAU = 0.75  # frames that reach this fraction of the strongest ones count as the held movement
INSTRUCTIONS = {
    Exercise.SNARL: N_("Wrinkle your nose to lift your upper lip."),
    Exercise.SMILE: N_("Smile as far as is comfortable, and hold it."),
    Exercise.PUCKER: N_("Make a comfortable kiss, and hold it."),
    Exercise.BROW: N_("Raise your eyebrows as far as is comfortable, and hold them."),
    Exercise.EYE: N_("Close your eyes gently, and keep them closed until the chime."),
}


class Calibration(Guide):
    """Measures the player's comfortable range for each exercise, and gives it to the player."""

    instructions = INSTRUCTIONS

    def __init__(self, player: Player, exercises: Sequence[Exercise]) -> None:
        super().__init__(player, exercises)
        self.ranges_mm: dict[Exercise, Sides[float]] = {}

    def _accept(self, exercise: Exercise, readings: Sequence[Reading], last_try: bool) -> bool:
        moving = [reading.movement for reading in readings if reading.time_s > readings[0].time_s + REACTION_S]
        range_mm = held_excursion([movement.excursion_mm(exercise).both for movement in moving if movement])
        if Covered.mostly([movement.covered for movement in moving if movement]).sides(exercise):
            range_mm = Sides(0.0, 0.0)  # a range of zero cannot be played, so it replaces no stored range
            last_try = True
        if not (last_try or Reach(range_mm, self.player.noise_mm(exercise)).moving):
            return False
        self.ranges_mm[exercise] = self.player.ranges_mm[exercise] = range_mm
        return True


def held_excursion(excursions_mm: Sequence[tuple[float, float]]) -> Sides[float]:
    """Return each side's median excursion while the movement was held, from one (left, right) pair a frame.

    A peak would count the noise of a still side as range.
    """
    excursions = np.array(excursions_mm)
    stronger = excursions[:, np.percentile(excursions, 90, axis=0).argmax()]
    top = np.percentile(stronger, 90)
    held = excursions[stronger >= min(PLATEAU * top, top)]
    return Sides(*np.maximum(np.median(held, axis=0), 0.0).tolist())
