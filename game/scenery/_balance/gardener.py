"""Build the parts of the gardener. They are in metres and face the camera."""

import numpy as np

from engine.render.mesh import Mesh, joined, mixed
from engine.render.shapes import ball, lathe, tube
from game import palette

SKIN = (0.84, 0.63, 0.5)
SHIRT = mixed(palette.SKY, palette.CREAM, 0.55)
TROUSERS = mixed(palette.BARK, palette.SLATE, 0.55)
HAIR = (0.78, 0.77, 0.74)
HIP_Z = 0.86
SHOULDER = (0.2, 0.0, 0.52)  # from the hips
HEAD_Z = 0.735  # from the hips
ARM_M = 0.3  # both the upper arm and the forearm


def legs() -> Mesh:
    """Build the legs and boots, which stand on the origin."""
    leg = tube([(0, 0, 0.3), (0, -0.02, 0.5), (0, 0, HIP_Z + 0.04)], (0.058, 0.07, 0.095), TROUSERS, 7)
    shaft = lathe([(0.058, 0), (0.066, 0.32)], palette.INK, 7)
    boot = joined([shaft, ball((0.055, 0.12, 0.045), palette.INK, 3).at(0, -0.05, 0.035)])
    return joined(joined([leg, boot]).turned(y=-4 * sign).at(0.145 * sign, 0, 0) for sign in (1, -1))


def trunk() -> Mesh:
    """Build the shirt, the apron and the neck, with the hips at the origin."""
    shirt = lathe([(0.18, -0.04), (0.175, 0.2), (0.205, 0.44), (0.19, 0.54), (0.055, 0.6)], SHIRT, 12)
    apron = lathe([(0.265, -0.26), (0.225, 0), (0.185, 0.16)], palette.TEAL, 12)
    bib = ball((0.13, 0.04, 0.22), palette.TEAL, 4).at(0, -0.1, 0.24)
    neck = lathe([(0.05, 0.57), (0.046, 0.68)], SKIN, 7)
    return joined([joined([shirt, apron]).scaled((1, 0.66, 1)), bib, neck])


def head() -> Mesh:
    """Build the head under a straw hat, centred on the origin, without the features that move."""
    straw = mixed(palette.SAND, palette.OAK, 0.5)
    hat = lathe([(0.08, -0.002), (0.19, -0.015), (0.1, 0.012), (0.088, 0.07), (0, 0.085)], straw, 12)
    return joined(
        [
            ball((0.09, 0.098, 0.118), SKIN, 6),
            ball((0.097, 0.085, 0.09), HAIR, 4).at(0, 0.03, 0.02),
            ball((0.014, 0.02, 0.026), np.multiply(SKIN, 0.93), 3).at(0, -0.096, -0.008),
            hat.turned(x=-14).at(0, 0.01, 0.082),
        ]
    )


def arm(sleeved: bool) -> Mesh:
    """Build an upper arm in its sleeve, or a bare forearm with its hand. It runs from the origin along +y."""
    colour, radii = (SHIRT, (0.056, 0.047)) if sleeved else (SKIN, (0.042, 0.03))
    joint = ball(radii[0], colour, 3) if sleeved else ball(0.045, colour, 3).at(0, ARM_M, 0)
    return joined([tube([(0, 0, 0), (0, ARM_M + 0.02, 0)], radii, colour, 6), joint])


def pot() -> Mesh:
    """Build a clay pot with a clipped shrub, centred on the place where it is held."""
    clay = lathe(
        [(0.09, -0.16), (0.135, 0.02), (0.148, 0.02), (0.148, 0.06)], mixed(palette.BARK, palette.OAK, 0.4), 10
    )
    return joined([clay, ball((0.145, 0.145, 0.11), palette.FERN, 4).at(0, 0, 0.1)])
