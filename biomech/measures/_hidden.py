"""Tell which named measures, muscles and codes are unknown because an eye or a brow is covered."""

import re

from biomech.measures.movement import Covered
from biomech.sides import Side, Sides, each_side

OF_AN_EYE = re.compile(r"^eye_|^synkinesis_eye|oculi|^au(05|07|43)|eyelid")
OF_A_BROW = re.compile(r"^brow_|frontalis|corrugator|brow_depressors|^au0[124]|eyebrow")
SIDE_IN_NAME = {Side.LEFT: re.compile(r"_left|_l_"), Side.RIGHT: re.compile(r"_right|_r_")}


def hidden_sides(name: str, covered: Covered) -> tuple[Side, ...]:
    """Return the sides on which something such as `orbicularis_oculi` or `au43` cannot be seen."""
    if OF_AN_EYE.search(name):
        return covered.eyes
    if OF_A_BROW.search(name):
        return covered.brows
    return ()


def is_hidden(name: str, covered: Covered) -> bool:
    """Return whether one value, such as `eye_left_mm`, cannot be seen. A name with no side needs both sides in view."""
    named = [side for side in Side if SIDE_IN_NAME[side].search(name)] or list(Side)
    return any(side in named for side in hidden_sides(name, covered))


def without(values: Sides[float | None], hidden: tuple[Side, ...]) -> Sides[float | None]:
    """Make the value of each hidden side unknown."""
    return each_side(lambda side: None if side in hidden else values[side])
