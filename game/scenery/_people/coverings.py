"""Fit coverings to a head. Each takes the points of the bare head and a colour, and is in the head frame."""

import numpy as np

from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined, mixed
from game import palette
from game.scenery._people.shell import Shell, around

# The rings of the straw hat's brim, from below: their width and depth relative to the head's, and their height in mm.
BRIM = ((0.9, 0.9, 2), (1.75, 1.48, 2), (1.77, 1.5, 6), (1.4, 1.25, 9), (1, 1, 9))


def headscarf(head: Array, colour: Colour) -> Mesh:
    """Make a scarf that frames the face and covers the hair, the ears and the throat, over a pale underscarf."""
    edge = around(
        (
            (0, 54, 18),
            (30, 49, 12),
            (55, 30, -4),
            (67, 0, -22),
            (65, -40, -24),
            (54, -80, -22),
            (30, -108, -14),
            (0, -116, -8),
        )
    )
    throat = shapes.ball((58, 30, 58), detail=5).points + (0, -118, -80)
    rise, lift_mm, shade = np.array(
        [
            (0, 1.5, 1),
            (0.04, 3, 1),
            (0.042, 7, 0.8),
            (0.06, 10, 1.08),
            (0.13, 11, 1.02),
            (0.15, 9, 0.8),
            (0.18, 13, 1.04),
            (0.27, 13, 1),
            (0.3, 11, 0.82),
            (0.34, 14, 1),
            (0.48, 13, 0.97),
            (0.64, 13, 0.95),
            (0.82, 15, 0.95),
            (1, 16, 0.95),
        ]
    ).T
    shell = Shell.over(np.concatenate([head, throat]), edge, (0, -10, -170), rise, 36)
    underscarf = (shell.rise < 0.041) * smoothstep(-10, 25, shell.points[..., 1])
    return shell.mesh(lift_mm[:, None], mixed(colour, palette.CREAM, 0.85 * underscarf), shade[:, None])


def wound_turban(head: Array, colour: Colour) -> Mesh:
    """Make a turban whose turns cross in a peak above the forehead and cover the tops of the ears."""
    edge = around(
        ((0, 58, 17), (26, 45, 16), (54, 29, -2), (70, 2, -36), (73, -14, -70), (58, -30, -118), (0, -38, -146))
    )
    upper = head[head[:, 1] > 45]
    wound = upper * (0.86, 0.7, 0.86) + (0, 50, 6)
    turns = np.linspace(0, 0.66, 7)
    rise = np.concatenate([(turns[:-1, None] + (0, 0.02, 0.095)).ravel(), (0.66, 0.82, 1)])
    shell = Shell.over(np.concatenate([head, wound]), edge, (0, 110, -66), rise, 36)
    fullness = 5 + 17 * smoothstep(-0.1, 0.3, shell.rise) * smoothstep(1, 0.5, shell.rise)
    folds = np.append(np.tile((-3, 1.5, 0.5), 6), (-3, 0, 0))[:, None]
    sides = 0.45 + 0.55 * smoothstep(0, 55, np.abs(shell.points[..., 0]))
    return shell.mesh(fullness * sides + folds, colour, 1 + 0.07 * folds)


def flat_cap(head: Array, colour: Colour) -> Mesh:
    """Make a cloth cap, whose short peak stays well above the brows."""
    edge = around(((0, 54, 18), (40, 51, 6), (66, 38, -36), (70, 26, -90), (46, 16, -146), (0, 14, -164)))
    band = head[np.abs(head[:, 1] - 48) < 12]
    crown = band * (1.12, 0.3, 1.12) + (0, 47, 28)
    dome = head[head[:, 1] > 60] * (1.05, 0.8, 1.1) + (0, 22, 14)
    rise = (0, 0.03, 0.09, 0.14, 0.19, 0.25, 0.33, 0.45, 0.6, 0.8, 1)
    shell = Shell.over(np.concatenate([head, crown, dome]), edge, (0, 100, -70), rise, 32)
    tweed = np.random.default_rng(3).uniform(0.96, 1.04, shell.points.shape[:2])
    cap = shell.mesh(7, colour, tweed * (0.8 + 0.2 * smoothstep(0.03, 0.19, shell.rise)))
    brow = shell.points[0, np.arange(-6, 7)]
    reach = np.cos(np.linspace(-1.5, 1.5, len(brow)))[:, None] ** 0.7
    rows = [brow, brow + reach * (0, -1, 46) + (0, 0, 4), brow + reach * (0, 2, 48) + (0, 2, 5), brow + (0, 14, 0)]
    peak = shapes.sheet(np.array(rows) * (1.08, 1, 1), np.repeat([0.5, 0.7, 1, 0.8], len(brow))[:, None] * colour)
    return joined([cap, peak])


def straw_hat(head: Array) -> Mesh:
    """Make the coach's hat, which is tipped back to leave the forehead clear."""
    straw = mixed(palette.BUTTER, palette.OAK, 0.35)
    edge = around(((0, 66, 13), (42, 59, 1), (68, 44, -40), (69, 29, -96), (44, 16, -146), (0, 12, -164)))
    shell = Shell.over(head, edge, (0, 100, -76), (0, 0.2, 0.21, 0.36, 0.52, 0.72, 1), 28)
    ribbon = shell.rise[..., None] < 0.205
    crown = shell.mesh(np.array([[8], [11], [10], [14], [16], [13], [8]]), np.where(ribbon, palette.TEAL, straw))
    band = shell.points[0]
    middle = band.mean(axis=0)
    rings = [middle + (band - middle) * (wide, deep, deep) + (0, up, 0) for wide, deep, up in BRIM]
    shades = np.repeat([0.62, 0.85, 1, 1.02, 0.94], len(band))[:, None]
    return joined([crown, shapes.sheet(np.array(rings), shades * straw, closed=True)])
