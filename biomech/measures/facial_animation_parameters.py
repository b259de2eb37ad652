"""Express a movement as MPEG-4 facial animation parameters (FAPs)."""

import math
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, checked
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side

UP, DOWN, LEFT, RIGHT, FORWARD = (0, 1, 0), (0, -1, 0), (1, 0, 0), (-1, 0, 0), (0, 0, 1)
FAPU_STEPS = 1024  # a unit is this fraction of a distance on the resting face
ANGLE_UNIT = 1e-5  # radians


@dataclass(frozen=True)
class Fap:
    """`Fap` defines one parameter: the landmark that it follows, in which direction, and in which FAP unit."""

    number: int
    name: str
    landmark: int
    direction: tuple[int, int, int]
    unit: str


# Each is given for the left side. A name with {} for the side also stands for the next number, on the right.
_FAPS = (
    Fap(3, "open_jaw", 152, DOWN, "MNS"),
    Fap(4, "lower_t_midlip", 13, DOWN, "MNS"),
    Fap(5, "raise_b_midlip", 14, UP, "MNS"),
    Fap(6, "stretch_{}_cornerlip", 308, LEFT, "MW"),
    Fap(8, "lower_t_lip_{}m", 311, DOWN, "MNS"),
    Fap(10, "raise_b_lip_{}m", 402, UP, "MNS"),
    Fap(12, "raise_{}_cornerlip", 308, UP, "MNS"),
    Fap(14, "thrust_jaw", 152, FORWARD, "MNS"),
    Fap(15, "shift_jaw", 152, RIGHT, "MW"),
    Fap(16, "push_b_lip", 14, FORWARD, "MNS"),
    Fap(17, "push_t_lip", 13, FORWARD, "MNS"),
    Fap(18, "depress_chin", 199, UP, "MNS"),
    Fap(19, "close_t_{}_eyelid", 386, DOWN, "IRISD"),
    Fap(21, "close_b_{}_eyelid", 374, UP, "IRISD"),
    Fap(31, "raise_{}_i_eyebrow", 336, UP, "ENS"),
    Fap(33, "raise_{}_m_eyebrow", 334, UP, "ENS"),
    Fap(35, "raise_{}_o_eyebrow", 300, UP, "ENS"),
    Fap(37, "squeeze_{}_eyebrow", 336, RIGHT, "ES"),
    Fap(39, "puff_{}_cheek", 411, LEFT, "ES"),
    Fap(41, "lift_{}_cheek", 280, UP, "ENS"),
    Fap(51, "lower_t_midlip_o", 0, DOWN, "MNS"),
    Fap(52, "raise_b_midlip_o", 17, UP, "MNS"),
    Fap(53, "stretch_{}_cornerlip_o", 291, LEFT, "MW"),
    Fap(55, "lower_t_lip_{}m_o", 269, DOWN, "MNS"),
    Fap(57, "raise_b_lip_{}m_o", 405, UP, "MNS"),
    Fap(59, "raise_{}_cornerlip_o", 291, UP, "MNS"),
    Fap(61, "stretch_{}_nose", 358, LEFT, "ENS"),
    Fap(63, "raise_nose", 1, UP, "ENS"),
    Fap(64, "bend_nose", 1, RIGHT, "ENS"),
)


def fap_table() -> list[Fap]:
    """List every FAP that moves visible skin. The tongue, ears and eyeballs are not measured."""
    table = []
    for fap in _FAPS:
        table.append(Fap(fap.number, fap.name.format("l"), fap.landmark, fap.direction, fap.unit))
        if "{}" in fap.name:
            x, y, z = fap.direction
            twin = int(canonical_face().twins[fap.landmark])
            table.append(Fap(fap.number + 1, fap.name.format("r"), twin, (-x, y, z), fap.unit))
    return table


def faps(rest_mm: Array, points_mm: Array, turn: Pose) -> dict[str, float]:
    """Measure every FAP in FAP units, by names such as `fap03_open_jaw`.

    Both shapes are (478, 3). `turn` is how far the head has turned since rest.
    """
    moved = checked("points_mm", points_mm, lm.COUNT, 3) - checked("rest_mm", rest_mm, lm.COUNT, 3)
    pupils = rest_mm[list(lm.IRIS_CENTRE.both)]
    corners = rest_mm[list(lm.MOUTH_CORNER.both)]
    units_mm = {
        "IRISD": np.mean([rest_mm[lm.UPPER_LID[side], 1] - rest_mm[lm.LOWER_LID[side], 1] for side in Side]),
        "ES": np.ptp(pupils[:, 0]),
        "ENS": pupils[:, 1].mean() - rest_mm[lm.SUBNASALE, 1],
        "MNS": rest_mm[lm.SUBNASALE, 1] - rest_mm[lm.UPPER_LIP_INNER, 1],
        "MW": np.ptp(corners[:, 0]),
    }
    values = {}
    for fap in fap_table():
        share = float(moved[fap.landmark] @ fap.direction / max(units_mm[fap.unit], 1))
        values[f"fap{fap.number:02}_{fap.name}"] = FAPU_STEPS * share
    angles = {"fap48_head_pitch": -turn.pitch_deg, "fap49_head_yaw": turn.yaw_deg, "fap50_head_roll": turn.roll_deg}
    values |= {name: math.radians(angle) / ANGLE_UNIT for name, angle in angles.items()}
    return dict(sorted(values.items()))
