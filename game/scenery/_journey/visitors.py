"""Build the garden's visitors, seen from the side and looking left. They are larger than life, so as to be seen."""

from collections.abc import Sequence

import numpy as np

from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.scenery._journey import brush
from game.scenery.plants import Random

BLACK: Colour = (0.12, 0.12, 0.14)
BROWN: Colour = (0.5, 0.4, 0.29)
GREY: Colour = (0.6, 0.65, 0.7)
AMBER: Colour = (0.95, 0.65, 0.15)

Outline = Sequence[tuple[float, float, float]]  # the x, the z and the radius at points along a limb


def _limb(outline: Outline, colour: Colour, y: float = 0.0) -> Mesh:
    x, z, radii = shapes.curve(outline).T
    return shapes.tube(np.column_stack([x, 0 * x + y, z]), radii, colour, 8)


def _eye(x: float, y: float, z: float) -> Mesh:
    return shapes.ball(0.008, BLACK, 3).at(x, y, z)


def songbird(back: Colour, breast: Colour, cap: Colour, beak: Colour = BLACK) -> Mesh:
    return joined(
        [
            _limb(
                [(-0.1, 0.19, 0), (-0.06, 0.15, 0.075), (0.03, 0.11, 0.075), (0.11, 0.1, 0.015), (0.22, 0.11, 0.012)],
                back,
            ),
            shapes.ball((0.062, 0.06, 0.07), breast, 5).at(-0.045, -0.008, 0.13),
            shapes.ball(0.043, cap, 5).at(-0.075, 0, 0.21),
            _limb([(-0.03, 0.16, 0), (0.01, 0.135, 0.045), (0.14, 0.085, 0)], back, -0.045),
            _limb([(-0.11, 0.21, 0.012), (-0.155, 0.205, 0)], beak),
            *(_limb([(x, 0.08, 0.005), (x - 0.015, 0, 0.005)], BROWN) for x in (-0.01, 0.025)),
            _eye(-0.09, -0.036, 0.22),
        ]
    )


def duck() -> Mesh:
    return joined(
        [
            _limb([(-0.16, 0.05, 0), (-0.1, 0.05, 0.1), (0.1, 0.04, 0.1), (0.24, 0.12, 0)], (0.74, 0.72, 0.68)),
            shapes.ball(0.075, (0.42, 0.25, 0.18), 5).at(-0.11, 0, 0.06),
            _limb([(-0.04, 0.1, 0), (0.04, 0.1, 0.06), (0.2, 0.11, 0)], BROWN, -0.05),
            _limb([(-0.12, 0.1, 0.034), (-0.125, 0.145, 0.03)], palette.WHITE),
            _limb(
                [(-0.125, 0.14, 0.03), (-0.12, 0.22, 0.05), (-0.16, 0.22, 0.04), (-0.19, 0.2, 0)], (0.08, 0.42, 0.28)
            ),
            _limb([(-0.17, 0.205, 0.018), (-0.25, 0.18, 0.01)], palette.GOLD),
        ]
    )


def heron() -> Mesh:
    neck = [(-0.07, 0.66, 0.05), (-0.2, 0.76, 0.028), (-0.04, 0.92, 0.022), (-0.1, 1.02, 0.036), (-0.19, 1.0, 0.016)]
    return joined(
        [
            _limb([(-0.12, 0.72, 0), (-0.06, 0.66, 0.11), (0.1, 0.52, 0.1), (0.26, 0.36, 0)], GREY),
            _limb(neck, palette.CREAM),
            _limb([(-0.18, 1.0, 0.016), (-0.33, 0.97, 0)], AMBER),
            _limb([(-0.15, 1.025, 0.012), (-0.07, 1.03, 0.012), (0.04, 0.98, 0)], BLACK, -0.02),
            *(_limb([(0.06, 0.5, 0.012), (x + 0.02, 0.25, 0.01), (x, 0, 0.009)], BROWN) for x in (0.02, 0.1)),
        ]
    )


def rabbit() -> Mesh:
    return joined(
        [
            _limb([(-0.12, 0.2, 0), (-0.07, 0.15, 0.1), (0.1, 0.13, 0.16), (0.21, 0.08, 0)], BROWN),
            _limb([(-0.05, 0.27, 0), (-0.1, 0.27, 0.08), (-0.18, 0.24, 0.04), (-0.21, 0.225, 0)], BROWN),
            *(_limb([(-0.09, 0.3, 0.01), (x - 0.02, 0.4, 0.032), (x, 0.47, 0)], BROWN) for x in (-0.07, 0.0)),
            _limb([(-0.07, 0.13, 0.035), (-0.09, 0.02, 0.02), (-0.13, 0.01, 0.015)], BROWN, -0.04),
            shapes.ball(0.04, palette.CREAM, 4).at(0.21, -0.02, 0.07),
            _eye(-0.135, -0.052, 0.28),
        ]
    )


def hedgehog(random: Random) -> Mesh:
    directions = brush.outward(random, 260)
    roots = directions * (0.15, 0.11, 0.11) + (0, 0, 0.07)
    return joined(
        [
            shapes.ball((0.16, 0.12, 0.12), (0.3, 0.24, 0.19), 5).at(0, 0, 0.07),
            brush.blades(random, roots, roots + 0.05 * directions + (0.03, 0, 0), 0.007, (0.62, 0.54, 0.42)),
            _limb([(-0.1, 0.07, 0.07), (-0.18, 0.05, 0.04), (-0.25, 0.04, 0.006)], palette.OAK, -0.03),
            _eye(-0.18, -0.065, 0.07),
            _eye(-0.25, -0.03, 0.04),
        ]
    )


def cat() -> Mesh:
    """Build a ginger cat that sits on an edge, with its tail hanging down."""
    fur = (0.84, 0.55, 0.28)
    body = _limb([(0.06, 0, 0.1), (0.06, 0.1, 0.17), (-0.03, 0.28, 0.085), (-0.05, 0.36, 0.05)], fur)
    return joined(
        [
            body.painted(mixed(fur, BROWN, 0.3 + 0.3 * np.sin(60 * body.points[:, 2]))),
            shapes.ball((0.078, 0.07, 0.066), fur, 5).at(-0.06, -0.02, 0.39),
            shapes.ball((0.045, 0.04, 0.08), palette.CREAM, 4).at(-0.06, -0.065, 0.25),
            *(_limb([(x, 0.42, 0.032), (1.25 * x + 0.015, 0.5, 0)], fur) for x in (-0.1, -0.02)),
            *(_limb([(x, 0.2, 0.03), (x, 0, 0.024)], fur, -0.09) for x in (-0.08, -0.025)),
            _limb([(0.14, 0.04, 0.028), (0.24, 0, 0.025), (0.18, -0.2, 0.022), (0.25, -0.28, 0.012)], fur, -0.24),
            *(_eye(x, -0.085, 0.4) for x in (-0.092, -0.036)),
        ]
    )


def doves() -> Mesh:
    dove = songbird(palette.CREAM, palette.WHITE, palette.CREAM, palette.CORAL).scaled(1.3)
    return joined([dove.at(0.22, 0, 0), dove.turned(z=180).at(-0.22, 0, 0)])


def swallows() -> Mesh:
    navy = (0.14, 0.19, 0.32)
    wings = [_limb([(0, 0, 0.03), (-0.03, 0.13 * sign, 0.03), (0.15, 0.27 * sign, 0)], navy) for sign in (-1, 1)]
    tail = [_limb([(0.08, 0, 0.016), (0.25, 0.05 * sign, 0)], navy) for sign in (-1, 1)]
    swallow = joined([_limb([(-0.11, 0, 0), (-0.05, 0, 0.04), (0.12, 0, 0.01)], navy), *wings, *tail])
    places = np.array([(0, 0, 0), (0.6, 0, 0.22), (-0.5, 0, 0.3)])
    return swallow.scattered(places, (0.8, 0.6, 0.55), np.array([(0, 25, 0), (0, -10, 0), (0, 50, 0)]))
