"""Dress hair on a head. Each style takes the points of the bare head and a colour, and is in the head frame."""

import numpy as np

from biomech.arrays import Array, smoothstep
from engine.render import shapes
from engine.render.mesh import Colour, Mesh, joined
from game.scenery._people.shell import Shell, around

RISE = (0, 0.03, 0.09, 0.18, 0.3, 0.44, 0.6, 0.78, 0.92, 1)
COLUMNS = 64
# A hairline from the sideburn, over the ear, to the nape.
BEHIND_TEMPLE = (
    (70, -10, -44),
    (71, -8, -53),
    (72, 9, -62),
    (72, 8, -84),
    (60, -26, -108),
    (38, -44, -130),
    (0, -48, -142),
)


def short(head: Array, colour: Colour) -> Mesh:
    """Make short hair, parted at one side and brushed across."""
    left = ((0, 57, 17), (26, 60, 12), (45, 62, 0), (58, 42, -10), (67, 18, -28), *BEHIND_TEMPLE)
    right = (*around(left)[len(left) : -3], (-48, 50, 2), (-26, 53, 14))
    shell = Shell.over(head, (*left, *right), (42, 88, -62), RISE, COLUMNS)
    x, y, z = np.moveaxis(shell.points, -1, 0)
    on_top = smoothstep(10, 70, y)
    parting = smoothstep(14, 0, np.abs(x - 41)) * smoothstep(-90, -50, z)
    fullness = 6 + on_top * (6 + 8 * smoothstep(-90, -10, z) * smoothstep(45, 20, x)) * (1 - 0.6 * parting)
    return _combed(shell, fullness, 1 + 2.2 * on_top, colour)


def cropped(head: Array, colour: Colour) -> Mesh:
    """Make hair that lies close, for under a hat."""
    edge = around(((0, 72, 6), (45, 62, 0), (58, 42, -10), (67, 18, -28), *BEHIND_TEMPLE))
    shell = Shell.over(head, edge, (0, 100, -80), (0, 0.05, 0.15, 0.3, 0.5, 0.75, 1), 48)
    return _combed(shell, np.array(4), np.array(1), colour)


def bob(head: Array, colour: Colour) -> Mesh:
    """Make hair that hangs to the jaw and covers the ears, from a parting at one side."""
    widest = head[(np.abs(head[:, 1] - 15) < 22) & (head[:, 2] < -22)]
    hanging = widest * (0.97, 0, 0.92) + (0, -84, -2)
    lower = ((70, -24, -27), (69, -60, -33), (64, -88, -43), (66, -92, -75), (46, -88, -122))
    edge = (
        *((22, 65, 10), (40, 54, 4), (57, 32, -6), (67, 4, -20), *lower, (0, -86, -146)),
        *((-x, y, z) for x, y, z in lower[::-1]),
        *((-67, 4, -18), (-58, 29, -2), (-38, 43, 12), (-8, 52, 18)),
    )
    shell = Shell.over(np.concatenate([head, hanging]), edge, (8, 100, -62), RISE, COLUMNS + 8)
    fullness = (13 + 5 * smoothstep(30, -40, shell.points[..., 1])) * (1 - 0.45 * smoothstep(0.75, 1, shell.rise))
    return _combed(shell, fullness, np.array(2.2), colour)


def bun(head: Array, colour: Colour) -> Mesh:
    """Make hair that is drawn back from the face into a bun, high enough to show from the front."""
    edge = around(((0, 62, 15), (22, 56, 14), (46, 42, 4), (62, 20, -14), (70, 0, -38), *BEHIND_TEMPLE[2:]))
    shell = Shell.over(head, edge, (0, 92, -124), RISE, COLUMNS)
    fullness = (7 + 8 * smoothstep(-10, 40, shell.points[..., 1])) * (1 - 0.5 * smoothstep(0.5, 1, shell.rise))
    coil = shapes.ball((45, 42, 30), colour, 7)
    twist = np.sin(5 * np.arctan2(coil.points[:, 1], coil.points[:, 0]) + coil.points[:, 2] / 7)
    coil = Mesh.of(
        coil.points * (1 + 0.05 * twist[:, None]), coil.triangles, coil.colours * (0.92 + 0.1 * twist[:, None])
    )
    return joined(
        [_combed(shell, fullness, np.array(1.8), colour), coil.turned(x=-112).at(*shell.points[-1, 0] + (0, 20, -8))]
    )


def curls(head: Array, colour: Colour) -> Mesh:
    """Make a rounded crop of tight curls."""
    edge = around(((0, 56, 17), (28, 54, 12), (52, 42, -2), (65, 18, -24), *BEHIND_TEMPLE))
    rise = np.concatenate([[0, 0.015], np.linspace(0.04, 1, 17) ** 1.2 + 0.01 * np.linspace(1, 0, 17)])
    shell = Shell.over(head, edge, (0, 90, -120), rise, 56)
    fullness = (11 + 15 * smoothstep(-30, 60, shell.points[..., 1])) * _rounded(shell.rise, 0.22)
    bumps = np.random.default_rng(2).uniform(-1, 1, fullness.shape) * smoothstep(1, 0.8, shell.rise)
    return shell.mesh(fullness + 2.4 * bumps * smoothstep(0, 0.03, shell.rise), colour, 0.95 + 0.11 * bumps)


def _combed(shell: Shell, fullness_mm: Array, ridges_mm: Array, colour: Colour) -> Mesh:
    """Raise a shell into hair whose locks follow its columns."""
    columns = shell.points.shape[1]
    random = np.random.default_rng(1)
    locks = 0.55 * np.cos(np.arange(columns) * np.pi / 2) + random.uniform(-0.5, 0.5, columns)
    locks = locks * smoothstep(1.05, 0.6, shell.rise)
    lift_mm = (fullness_mm + ridges_mm * locks) * _rounded(shell.rise, 0.2)
    return shell.mesh(lift_mm, colour, (0.86 + 0.14 * smoothstep(0, 0.15, shell.rise)) * (1 + 0.085 * locks))


def _rounded(rise: Array, width: float) -> Array:
    """Return a quarter circle that climbs from 0 at a shell's edge to 1 at `width`."""
    return np.asarray(np.sqrt(1 - np.clip(1 - rise / width, 0, 1) ** 2))
