"""Build the arms and legs of a person who sits with their hands in their lap. The frame is the trunk's."""

from collections.abc import Sequence

import numpy as np

from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined
from game.play._avatars.outfit import Outfit
from game.scenery._people.symmetry import paired

SHOES: Colour = (0.3, 0.22, 0.18)
WRIST_MM = np.array([122.0, -428.0, 212.0])


def limbs(outfit: Outfit, skin: Colour) -> Mesh:
    """Build both arms, hands, legs and shoes."""
    return paired(joined([_sleeve(outfit), _hand(skin), _leg(outfit.trousers), _shoe()]))


def _limb(joints: Sequence[tuple[float, ...]], colour: Colour, segments: int, rounds: int = 0) -> Mesh:
    """Make a tube through points that each have x, y, z and a radius."""
    path = shapes.curve(joints, rounds)
    return shapes.tube(path[:, :3], path[:, 3], colour, segments)


def _sleeve(outfit: Outfit) -> Mesh:
    out = 184 * outfit.breadth
    arm = [
        (out - 84, -98, 0, 40),
        (out - 44, -110, 0, 44),
        (out - 24, -122, 0, 46),
        (out - 10, -143, 0, 47),
        (out - 1, -186, 0, 47),
        (out + 10, -270, 4, 46),
        (out + 18, -355, 16, 44),
        (out + 15, -396, 44, 44),
        (out - 2, -414, 92, 41),
        (*WRIST_MM + (14, 3, -26), 34),
        (*WRIST_MM, 31),
        (*WRIST_MM + (-1, 0, 2), 16),
    ]
    sleeve = _limb(arm, outfit.outer, 12)
    toward_trunk = np.clip(-sleeve.normals[:, :1], 0, 1)
    return sleeve.painted(sleeve.colours * (1 - 0.2 * toward_trunk))


def _hand(skin: Colour) -> Mesh:
    """Make a hand that lies palm down on the thigh, with its fingers slightly bent."""
    palm = _limb([(0, 0, -12, 20), (0, 0, 14, 25), (0, 4, 50, 38), (0, 0, 88, 39), (0, -8, 100, 26)], skin, 8)
    parts = [palm.scaled((1, 0.5, 1))]
    for x, length in ((-27, 72), (-9, 80), (9, 75), (26, 60)):
        knuckles = [(0, 2, 10.5), (0.6, -4, 9.5), (0.93, -16, 8), (1, -20, 1)]
        parts.append(_limb([(x + 0.1 * x * t, y, 82 + t * length, radius) for t, y, radius in knuckles], skin, 5))
    parts.append(_limb([(-16, -2, 22, 14), (-44, -6, 60, 12), (-52, -12, 96, 9), (-52, -14, 103, 1)], skin, 5))
    return joined(parts).turned(x=2, y=-20).at(*WRIST_MM)


def _leg(colour: Colour) -> Mesh:
    leg = [
        (88, -520, 20, 82),
        (92, -522, 200, 79),
        (94, -524, 350, 66),
        (95, -540, 394, 62),
        (95, -584, 412, 58),
        (92, -720, 400, 55),
        (88, -965, 384, 44),
    ]
    return _limb(leg, colour, 10)


def _shoe() -> Mesh:
    last = [(0, 0, -62, 4), (0, 4, -50, 36), (0, 8, 20, 44), (0, -6, 120, 42), (0, -12, 175, 28), (0, -14, 188, 1)]
    return _limb(last, SHOES, 7).scaled((1.1, 0.85, 1)).turned(y=8).at(88, -992, 384)
