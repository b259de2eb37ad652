"""Build the garden's animals. They are in metres, stand on the origin and face the camera."""

import numpy as np

from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.shapes import ball, lathe
from game import palette
from game.scenery.plants import Random


def _pair(part: Mesh) -> Mesh:
    """Return a part together with its mirror image on the other side of the body."""
    mirrored = part.scaled((-1, 1, 1))
    return joined([part, Mesh(mirrored.points, mirrored.normals, mirrored.colours, mirrored.triangles[:, ::-1])])


def rabbit(fur: Colour) -> Mesh:
    ear = joined([ball((0.022, 0.012, 0.07), fur, 6), ball((0.012, 0.006, 0.05), palette.BLOSSOM, 5).at(0, -0.008, 0)])
    return joined(
        [
            ball((0.085, 0.1, 0.095), fur, 9).at(0, 0.03, 0.09),
            ball((0.05, 0.04, 0.06), palette.WHITE, 7).at(0, -0.04, 0.1),
            ball((0.062, 0.062, 0.056), fur, 9).at(0, -0.035, 0.205),
            ball(0.03, palette.WHITE, 5).at(0, 0.135, 0.05),
            ball((0.008, 0.006, 0.006), palette.CORAL, 4).at(0, -0.1, 0.201),
            _pair(ball((0.018, 0.014, 0.014), palette.WHITE, 5).at(0.012, -0.087, 0.189)),
            _pair(ear.at(0, 0, 0.06).turned(x=-8, y=13).at(0.022, -0.025, 0.24)),
            _pair(ball(0.0085, palette.INK, 5).at(0.03, -0.084, 0.218)),
            _pair(ball((0.022, 0.036, 0.016), fur, 5).at(0.04, -0.065, 0.015)),
            _pair(ball((0.04, 0.06, 0.05), fur, 6).at(0.06, 0.035, 0.05)),
        ]
    )


def sheep(random: Random) -> Mesh:
    directions = random.normal(size=(70, 3))
    places = directions / np.linalg.norm(directions, axis=1, keepdims=True) * (0.2, 0.3, 0.17)
    wool = joined([ball((0.22, 0.32, 0.19), palette.CREAM), ball(0.095, palette.CREAM, 6).scattered(places)])
    face = mixed(palette.BARK, palette.INK, 0.45)
    head = [
        ball((0.085, 0.1, 0.115), face, 8).turned(x=-25),
        ball((0.085, 0.08, 0.055), palette.CREAM, 6).at(0, 0.02, 0.1),
        _pair(ball((0.065, 0.02, 0.028), face, 5).turned(y=20).at(0.12, 0.02, 0.04)),
        _pair(ball(0.019, palette.WHITE, 4).at(0.045, -0.066, 0.03)),
        _pair(ball(0.011, palette.INK, 4).at(0.047, -0.08, 0.03)),
    ]
    legs = [_pair(ball((0.03, 0.03, 0.17), face, 5).at(0.11, y, 0.15)) for y in (-0.18, 0.18)]
    return joined([wool.at(0, 0, 0.44), joined(head).at(0, -0.42, 0.56), *legs])


def bird(coat: Colour, breast: Colour, beak: float = 1.0) -> Mesh:
    """Build a small bird. A `beak` above 1 makes the bill wide and coral, like a duck's."""
    bill = lathe([(0.008 * beak, 0), (0.006 * beak, 0.009), (0, 0.02)], palette.CORAL if beak > 1 else palette.GOLD, 8)
    return joined(
        [
            ball((0.034, 0.045, 0.035), coat, 8).turned(x=-20).at(0, 0.004, 0.035),
            ball((0.027, 0.026, 0.027), breast, 7).at(0, -0.017, 0.036),
            ball(0.025, coat, 8).at(0, -0.018, 0.076),
            bill.scaled((1, 1 / beak, 1)).turned(x=90).at(0, -0.039, 0.074),
            ball((0.014, 0.032, 0.006), coat, 5).turned(x=30).at(0, 0.052, 0.05),
            _pair(ball((0.008, 0.03, 0.019), np.multiply(coat, 0.9), 5).at(0.031, 0.01, 0.04)),
            _pair(ball(0.0038, palette.INK, 4).at(0.015, -0.036, 0.083)),
        ]
    )


def wings(colour: Colour) -> Mesh:
    """Build a butterfly, with its wings spread flat toward the camera."""
    fore = ball((0.02, 0.002, 0.014), colour, 5).turned(y=-30).at(0.018, 0, 0.011)
    hind = ball((0.013, 0.002, 0.01), mixed(colour, palette.WHITE, 0.4), 5).turned(y=35).at(0.012, 0, -0.009)
    return joined([_pair(joined([fore, hind])), ball((0.003, 0.003, 0.015), palette.BARK, 4)])
