"""Express a movement as action units of the Facial Action Coding System (FACS), for each side."""

import numpy as np

from biomech.arrays import Array
from biomech.measures.canonical_face import canonical_face
from biomech.measures.movement import movement_between
from biomech.sides import Side, Sides, each_side

STRONGEST = 5.0  # FACS intensity E


def action_units(rest_mm: Array, points_mm: Array) -> dict[str, Sides[float]]:
    """Estimate each action unit's intensity from 0 to 5, by names such as `au12`.

    The estimate uses geometry alone, and no wrinkles.
    """
    movement = movement_between(rest_mm, points_mm)
    moved = points_mm - rest_mm

    def of(side: Side) -> dict[str, float]:
        def rise(*left_landmarks: int) -> float:
            own = list(left_landmarks) if side is Side.LEFT else canonical_face().twins[list(left_landmarks)]
            return float(moved[own, 1].mean())

        outward, upward = movement.outward_mm[side], movement.upward_mm[side]
        pull = max(min(movement.smile_mm[side], 1.6 * upward), 0.0)  # the part of the smile that goes up
        jaw = max(movement.jaw_mm, 0.0)
        gap = max(movement.rest_eye_mm[side], 1.0)
        # Each is a movement in mm, divided by that of the strongest expression.
        return {
            "au01": rise(336, 285) / 8,  # inner brow raiser
            "au02": rise(300, 293, 283) / 8,  # outer brow raiser
            "au04": -rise(336, 285, 296, 295) / 5,  # brow lowerer
            "au05": rise(386) / 2.5,  # upper lid raiser
            "au06": rise(330, 347, 280) / 6,  # cheek raiser
            "au07": rise(374) / 3,  # lid tightener
            "au09": (rise(358, 429, 279) - 0.25 * pull) / 5,  # nose wrinkler
            "au10": (movement.snarl_mm[side] - 0.35 * pull) / 6,  # upper lip raiser
            "au12": pull / 14,  # lip corner puller
            "au15": (-upward - 0.4 * jaw) / 6,  # lip corner depressor
            "au16": (-rise(405, 314) - max(movement.chin_mm, 0.0)) / 6,  # lower lip depressor
            "au17": rise(421, 428) / 5,  # chin raiser
            "au18": -outward / 8,  # lip pucker
            "au20": (outward - 1.2 * max(upward, 0.0)) / 8,  # lip stretcher
            "au25": (rise(311) - rise(402)) / 12,  # lips part
            "au26": jaw / 20,  # jaw drop
            "au43": -rise(386) / (0.85 * gap),  # eye closure
        }

    units = each_side(of)
    return {
        name: Sides(*(STRONGEST * np.clip((units.left[name], units.right[name]), 0, 1)).tolist()) for name in units.left
    }
