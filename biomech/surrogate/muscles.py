"""List the paper's 18 muscles, and the groups that they are reported in. Courses and strengths are model-labelled.

A fibre runs through points of the left half of the template, seen from the front. Each strength is set so that
the muscle alone moves the skin about as far as a healthy face can.
"""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from assets.text import N_
from biomech.arrays import Array
from biomech.measures.movement import Exercise

Course = tuple[tuple[float, float], ...]


class Ends(Enum):
    """`Ends` names the ends of a fibre that are attached to bone, as indices into its course."""

    FIRST = (0,)
    BOTH = (0, -1)
    NEITHER = ()


@dataclass(frozen=True)
class Muscle:
    """`Muscle` describes one simulated muscle: its strength, and the course of each of its fibres."""

    name: str
    force_mn: float  # of all its fibres on one side
    fibres: tuple[Course, ...]
    on_bone: Ends = Ends.FIRST


@dataclass(frozen=True)
class Group:
    """`Group` gathers muscles that pull the skin alike, so that a camera cannot tell them apart."""

    name: str
    title: str
    muscles: tuple[str, ...]
    drawn: tuple[str, ...]  # the lines of the thesis's network that stand for it


MUSCLES = (
    Muscle("BUC", 900, (((56, -58), (44, -62), (30, -64)), ((54, -70), (43, -68), (30, -68)))),
    Muscle("COR", 700, (((5, 8), (16, 17), (28, 22)), ((6, 11), (20, 24)), ((7, 8), (14, 20)))),
    Muscle("DAO", 1900, (((36, -94), (32, -80), (26, -67)), ((28, -98), (28, -82), (25, -69)))),
    Muscle("DLI", 500, (((22, -98), (17, -85), (12, -73)), ((14, -100), (10, -86), (5, -74)))),
    Muscle("DES", 400, (((11, -3), (15, 20)), ((11, -3), (21, 21)))),
    Muscle("FRO", 2700, tuple(((0.8 * x, 72 - 0.007 * x**2), (0.95 * x, 36), (x, 21)) for x in (8, 20, 32, 43, 51))),
    Muscle("LAO", 700, (((25, -32), (27, -48), (26, -64)), ((28, -33), (29, -48), (27, -66)))),
    Muscle("LLS", 1000, (((22, -20), (15, -47), (9, -61)), ((28, -20), (21, -47), (16, -62)))),
    Muscle("LLSAN", 1000, (((9, -6), (16, -26), (17, -42)), ((10, -10), (11, -48), (3, -61)))),
    Muscle("MEN", 900, (((5, -84), (4, -102)), ((9, -85), (11, -101)))),
    Muscle(
        "OOC-O",
        900,
        (
            ((11, -2), (24, 18), (38, 19), (55, -2)),
            ((11, -4), (24, -19), (40, -19), (55, -2)),
            ((11, -4), (30, -28), (46, -25), (55, -2)),
        ),
        Ends.BOTH,
    ),
    Muscle(
        "OOC-P", 380, tuple(((14, -12), lid, (48, -12)) for lid in ((24, 4), (30, 5.5), (35, 5), (38, 3.5))), Ends.BOTH
    ),
    Muscle(
        "OOR",
        2300,
        (((0, -61), (13, -62), (26, -66), (13, -71), (0, -72)), ((0, -55), (15, -57), (31, -66), (15, -77), (0, -79))),
        Ends.NEITHER,
    ),
    Muscle("PLA", 1000, (((50, -84), (40, -78), (28, -71)), ((44, -91), (34, -84), (22, -76)))),
    Muscle("PRO", 500, (((2, -12), (3, 10), (4, 23)), ((5, -10), (8, 21)))),
    Muscle("RIS", 1100, (((64, -58), (38, -66), (26, -66)), ((62, -65), (40, -69), (27, -68)))),
    Muscle(
        "ZMA",
        2700,
        (((64, -24), (42, -52), (26, -65)), ((65, -29), (44, -55), (27, -67)), ((60, -22), (39, -48), (22, -63))),
    ),
    Muscle("ZMI", 1000, (((45, -21), (31, -44), (17, -61)), ((50, -23), (35, -45), (20, -62)))),
)
NAMES = tuple(muscle.name for muscle in MUSCLES)

GROUPS = (
    Group("frontalis", N_("Frontalis"), ("FRO",), ("frontalis_inner", "frontalis_major", "frontalis_outer")),
    Group("brow_depressors", N_("Brow lowerers"), ("COR", "DES", "PRO"), ("corrugator_supercilii",)),
    Group("oculi_palpebral", N_("Oculi: lids"), ("OOC-P",), ("orbicularis_oculi",)),
    Group("oculi_orbital", N_("Oculi: outer ring"), ("OOC-O",), ("orbicularis_oculi",)),
    Group(
        "lip_levators",
        N_("Lip raisers"),
        ("LAO", "LLS", "LLSAN"),
        ("levator_anguli_oris", "levator_labii_superioris", "levator_labii_superioris_alaeque_nasi", "upper_lip"),
    ),
    Group("zygomaticus", N_("Zygomaticus"), ("ZMA", "ZMI"), ("zygomaticus_major", "zygomaticus_minor")),
    Group("corner_retractors", N_("Corner retractors"), ("RIS", "BUC", "PLA"), ("risorius", "buccinator")),
    Group("orbicularis_oris", N_("Orbicularis oris"), ("OOR",), ("orbicularis_oris",)),
    Group(
        "lip_depressors",
        N_("Lip lowerers"),
        ("DAO", "DLI"),
        ("depressor_anguli_oris", "depressor_labii_inferioris"),
    ),
    Group("mentalis", N_("Mentalis"), ("MEN",), ("mentalis",)),
)
GROUP_NAMES = tuple(group.name for group in GROUPS)
MEMBERS = np.array([[name in group.muscles for name in NAMES] for group in GROUPS], float)
_SHARES = MEMBERS * [muscle.force_mn for muscle in MUSCLES]

LEADING = {
    Exercise.SMILE: "zygomaticus",
    Exercise.PUCKER: "orbicularis_oris",
    Exercise.BROW: "frontalis",
    Exercise.EYE: "oculi_palpebral",
    Exercise.SNARL: "lip_levators",
}

EXPRESSIONS = {
    "joy": (N_("Joy"), {"ZMA": 1.0, "ZMI": 0.6, "RIS": 0.2, "OOC-O": 0.3}),
    "sadness": (N_("Sadness"), {"DAO": 1.0, "PLA": 0.3, "MEN": 0.7, "COR": 0.7, "FRO": 0.25}),
    "snarl": (N_("Snarl"), {"LLS": 0.9, "LLSAN": 1.0, "PRO": 0.7, "DES": 0.5, "DLI": 0.3}),
    "kiss": (N_("Kiss"), {"OOR": 1.0, "MEN": 0.2}),
}


def grouped(activations: Array) -> Array:
    """Convert activations (..., muscles, 2) to the share of each group's strength that is in use (..., groups, 2)."""
    return np.asarray(_SHARES / _SHARES.sum(axis=1, keepdims=True) @ activations)


def ungrouped(activations: Array) -> Array:
    """Give each muscle (muscles, 2) the activation of its group (groups, 2)."""
    return np.asarray(MEMBERS.T @ activations)


def expression(name: str) -> Array:
    """Return the activations (muscles, 2) of one of EXPRESSIONS, the same on both sides."""
    return np.array([[EXPRESSIONS[name][1].get(muscle, 0.0)] * 2 for muscle in NAMES])
