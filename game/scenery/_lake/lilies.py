"""Build a water lily and its pad. Each has a radius of one metre, and floats at height 0."""

import numpy as np

from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette

WHORLS = ((9, 16, 1.0), (8, 40, 0.95), (6, 64, 0.85))  # each one's petals, their angle above the water, and length


def lily(blush: Colour) -> Mesh:
    """Build a white flower whose petals are tipped with a colour."""
    petal = shapes.leaf(1, 0.42, droop=-0.2, detail=3)
    petal = petal.painted(mixed(palette.WHITE, blush, petal.points[:, 1] ** 2))
    whorls = [
        petal.scattered(
            np.zeros((count, 3)),
            length,
            np.array([(raised, 0, 360 * index / count + raised) for index in range(count)]),
        )
        for count, raised, length in WHORLS
    ]
    flower = joined([*whorls, shapes.ball((0.2, 0.2, 0.3), palette.BUTTER, 4).at(0, 0, 0.3)])
    # Petals are thin, and light comes through them, so both faces are lit as if they looked up at the viewer.
    normals = flower.normals * 0.35 + (0, -0.55, 0.65)
    return Mesh(flower.points, normals, flower.colours, flower.triangles)


def lily_pad() -> Mesh:
    """Build a round leaf with a notch."""
    angle, radius = np.meshgrid(np.linspace(0.15, 2 * np.pi - 0.15, 17), (1, 0.85, 0.01))
    pad = shapes.sheet(np.stack([radius * np.cos(angle), radius * np.sin(angle), 0.05 * radius**6], axis=-1))
    return pad.painted(mixed(palette.FERN, palette.GRASS, 0.2 + 0.7 * radius.ravel()))
