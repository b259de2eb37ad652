"""Build the balance and its loads, in metres."""

import numpy as np

from biomech.arrays import smoothstep
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.scenery._marks.band import RIM
from game.scenery._marks.strain import TOO_STRONG

BEAM_M = 0.066  # its thickness
TIP_M = 0.75  # from the hinge to either tip
LINEN = (0.55, 0.66, 0.75)
STEEL = mixed(palette.STONE, palette.SKY, 0.2)


def beam(buckled: bool) -> Mesh:
    """Build the beam, flat and pointed at both ends. It is pale with dark edges, so that it shows on any ground."""
    x = np.concatenate([[-TIP_M], np.linspace(-0.68, 0.68, 33 if buckled else 2), [TIP_M]])
    half = np.where(np.abs(x) < TIP_M, BEAM_M / 2, 0.004)
    middle = 0.045 * np.sin(np.abs(x) * 4 * np.pi) * buckled
    strips = ((-1, -0.5, RIM), (-0.5, 0.5, TOO_STRONG if buckled else palette.CREAM), (0.5, 1, RIM))
    return joined(
        shapes.sheet(np.stack([np.column_stack([x, 0 * x, middle + edge * half]) for edge in (lower, upper)]), colour)
        for lower, upper, colour in strips
    )


def frame(hinge_z: float, post_x: float) -> Mesh:
    """Build the pillar that carries the beam, and a post at each side to carry a target."""
    outline = [(0.13, 0), (0.125, 0.018), (0.05, 0.04), (0.022, 0.09), (0.034, 0.13), (0.018, hinge_z - 0.02)]
    pillar = shapes.lathe(outline, palette.SLATE, 16).at(0, 0.04, 0)
    hub = shapes.ball((0.036, 0.012, 0.036), STEEL, 6).at(0, -0.012, hinge_z)
    post = shapes.lathe([(0.05, 0), (0.048, 0.012), (0.009, 0.028), (0.009, hinge_z)], palette.SLATE, 10)
    return joined([pillar, hub, *(post.at(sign * post_x, 0.03, 0) for sign in (1, -1))])


def cloth(dimmed: bool) -> Mesh:
    """Build a linen runner that lies across the table and hangs down in front, where it hides the player's lap."""
    x = np.array([-0.54, -0.5, -0.499, -0.48, -0.479, -0.3, -0.1, 0.1, 0.3, 0.479, 0.48, 0.499, 0.5, 0.54])
    fall = ((-0.32, -0.45), (-0.31, -0.03), (-0.285, 0.002), (0.29, 0.002))
    runner = shapes.sheet(np.array([[(across, y, z) for across in x] for y, z in fall]))
    across, _, z = runner.points.T
    linen = mixed(LINEN, palette.CREAM, 0.6 * (np.abs(np.abs(across) - 0.49) < 0.0095))
    light = np.where(z < 0, 0.8 + 0.04 * np.sin(16 * across), 1) * (0.4 if dimmed else 1)
    return runner.painted(linen * light[:, None])


def weight(enamel: Colour) -> Mesh:
    """Build a tapered, enamelled weight with a steel ring. It stands on the origin, and its radius is about 1."""
    outline = [
        (1.04, 0),
        (1.02, 0.1),
        (0.92, 0.6),
        (0.878, 0.82),
        (0.874, 0.84),
        (0.8, 1.2),
        (0.78, 1.27),
        (0.7, 1.3),
        (0, 1.3),
    ]
    body = shapes.lathe(outline, segments=20)
    # Its top is white, so that part of it stands out on a light ground and part on a dark one.
    height = body.points[:, 2]
    glaze = mixed(np.multiply(enamel, 0.5), enamel, smoothstep(0.1, 0.9, height))
    body = body.painted(mixed(glaze, palette.WHITE, height > 0.83))
    handle = shapes.torus(0.27, 0.075, STEEL, 14, 5).turned(x=90).at(0, 0, 1.48)
    return joined([body.scaled((1, 0.7, 1)), handle])


def stone() -> Mesh:
    """Build a grey river stone with a white vein. It lies on the origin, and its radius is about 1."""
    ball = shapes.ball(1, detail=11)
    x, y, z = ball.points.T
    bumps = 1 + 0.05 * np.sin(2.6 * x + 1.9 * z + 1) + 0.015 * np.sin(4.5 * z - 3 * x + 2 * y)
    shaped = ball.points * bumps[:, None] * (1.18, 0.7, 0.8) + (0, 0, 0.72)
    vein = np.exp(-(((z + 0.55 * x - 0.1) / 0.13) ** 2))
    grey = mixed(mixed((0.16, 0.18, 0.2), palette.CREAM, 0.45 + 0.45 * z), palette.WHITE, 0.85 * vein)
    return Mesh(shaped, ball.normals, grey, ball.triangles)
