"""Build the garden's animals. They are in metres, stand on the origin and face the camera."""

import numpy as np

from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.shapes import ball, lathe
from game import palette
from game.scenery._people.symmetry import paired
from game.scenery.plants import Random


def rabbit(fur: Colour) -> Mesh:
    """Build a wild rabbit that sits on its haunches, with its eyes at the sides of a long head."""
    dark = np.multiply(fur, 0.8)
    ear = joined([ball((0.016, 0.008, 0.058), fur, 5), ball((0.009, 0.004, 0.044), dark, 4).at(0, -0.006, 0)])
    return joined(
        [
            ball((0.075, 0.115, 0.085), fur, 8).turned(x=-18).at(0, 0.05, 0.085),
            ball((0.052, 0.06, 0.075), fur, 7).turned(x=15).at(0, -0.035, 0.115),
            ball((0.036, 0.052, 0.038), fur, 7).turned(x=22).at(0, -0.075, 0.19),
            ball((0.021, 0.03, 0.021), fur, 5).turned(x=25).at(0, -0.108, 0.173),
            ball((0.006, 0.004, 0.004), palette.BARK, 3).at(0, -0.136, 0.167),
            ball(0.024, palette.CREAM, 4).at(0, 0.165, 0.05),
            paired(ear.at(0, 0, 0.05).turned(z=30).turned(x=-24, y=10).at(0.016, -0.052, 0.212)),
            paired(ball(0.006, palette.INK, 4).at(0.029, -0.09, 0.198)),
            paired(ball((0.012, 0.015, 0.05), fur, 4).at(0.022, -0.07, 0.045)),
            paired(ball((0.017, 0.055, 0.012), dark, 4).at(0.06, 0, 0.012)),
            paired(ball((0.03, 0.065, 0.055), fur, 6).at(0.052, 0.06, 0.06)),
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
        paired(ball((0.065, 0.02, 0.028), face, 5).turned(y=20).at(0.12, 0.02, 0.04)),
    ]
    legs = [paired(ball((0.03, 0.03, 0.17), face, 5).at(0.11, y, 0.15)) for y in (-0.18, 0.18)]
    return joined([wool.at(0, 0, 0.44), joined(head).at(0, -0.42, 0.56), *legs])


def bird(coat: Colour, breast: Colour, beak: float = 1.0) -> Mesh:
    """Build a small bird. A `beak` above 1 makes the bill wide and coral, like a duck's."""
    bill = lathe(
        [(0.0035 * beak, 0), (0.0025 * beak, 0.006), (0, 0.013)], palette.CORAL if beak > 1 else palette.BARK, 6
    )
    dark = np.multiply(coat, 0.72)
    return joined(
        [
            ball((0.022, 0.038, 0.024), coat, 7).turned(x=-32).at(0, 0.004, 0.045),
            ball((0.0195, 0.022, 0.023), breast, 6).at(0, -0.011, 0.049),
            ball((0.014, 0.017, 0.0145), coat, 6).at(0, -0.021, 0.074),
            bill.scaled((1, 1 / beak, 1)).turned(x=90).at(0, -0.036, 0.074),
            ball((0.008, 0.034, 0.003), dark, 4).turned(x=-14).at(0, 0.056, 0.026),
            paired(ball((0.005, 0.034, 0.014), dark, 4).turned(x=-30, z=8).at(0.019, 0.014, 0.043)),
            paired(ball(0.0022, palette.INK, 3).at(0.011, -0.029, 0.078)),
            paired(ball((0.0014, 0.0014, 0.016), palette.BARK, 3).at(0.008, 0.002, 0.014)),
            paired(ball((0.002, 0.008, 0.0014), palette.BARK, 3).at(0.008, -0.002, 0.001)),
        ]
    )


def wings(colour: Colour) -> Mesh:
    """Build a butterfly, with its wings spread flat toward the camera."""
    fore = ball((0.02, 0.002, 0.014), colour, 5).turned(y=-30).at(0.018, 0, 0.011)
    hind = ball((0.013, 0.002, 0.01), mixed(colour, palette.WHITE, 0.4), 5).turned(y=35).at(0.012, 0, -0.009)
    return joined([paired(joined([fore, hind])), ball((0.003, 0.003, 0.015), palette.BARK, 4)])
