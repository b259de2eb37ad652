"""Draw an avatar's brows and the lines of its age, as narrow strips that are pinned to the skin."""

from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, smoothstep, unit
from biomech.geometry.surface import Pins, frontmost
from biomech.head.template import template_head
from engine.render import shapes
from engine.render.mesh import mixed
from game.play._avatars.look import Face

# Lines on the template's left side, as x and y in millimetres, each with how deep it is in old age.
AGE_LINES = (
    (((18, -34), (26, -42), (32, -53), (34, -64)), 1.0),  # from the nose to the mouth
    (((19, -9), (27, -14), (37, -14), (44, -10)), 0.6),  # under the eye
    (((46, 0), (49, 1), (52, 2), (55, 4)), 0.7),  # beside it
    (((46, -4), (49, -5), (52, -7), (54, -10)), 0.7),
    (((-16, 35), (4, 34), (24, 37), (42, 34)), 0.45),  # across the forehead
    (((-14, 44), (4, 43), (20, 45), (36, 43)), 0.35),
)
LINED_FROM = 0.45  # of `Face.old`
CREASE = (0.82, 0.76, 0.74)


@dataclass(frozen=True)
class Stroke:
    """Holds a strip's pins on the template's skin, its colours and triangles, and how far it stands off the skin."""

    pins: Pins
    colours: Array
    triangles: Array
    lift_mm: float


def strokes(face: Face, skin: Array) -> list[Stroke]:
    """Return the strokes of both sides of a face whose points have the colours `skin` (n, 3)."""
    left = [_brow(face, skin)]
    if face.old > LINED_FROM:
        left += [_age_line(line, depth * face.old, skin) for line, depth in AGE_LINES]
    twins = template_head().twins
    right = [
        Stroke(
            Pins(twins[stroke.pins.corners], stroke.pins.weights),
            stroke.colours,
            stroke.triangles[:, ::-1],
            stroke.lift_mm,
        )
        for stroke in left
    ]
    return left + right


def _brow(face: Face, skin: Array) -> Stroke:
    along = np.linspace(0, 1, 13)
    arch_mm = 4.2 - 1.8 * face.male
    middle = np.column_stack([10 + 42 * along, 17.2 + arch_mm * np.sin(np.pi * along**1.15) - 2.4 * along**2])
    half_width = (3.2 + 1.3 * face.male) * np.interp(along, (0, 0.1, 0.55, 1), (0.6, 1, 0.9, 0.3))
    pins = _pinned(middle, half_width * np.array([[-1], [-0.5], [0.5], [1]]))
    density = np.outer((0, 0.94, 0.94, 0), smoothstep(-0.05, 0.14, along) * smoothstep(1.06, 0.88, along))
    return Stroke(pins, mixed(pins.on(skin), face.brows, density.ravel()), shapes.grid_triangles(4, 13, False), 0.9)


def _age_line(line: tuple[tuple[int, int], ...], depth: float, skin: Array) -> Stroke:
    middle = shapes.curve(line)
    pins = _pinned(middle, np.array([[-1.9], [0], [1.9]]))
    darkness = depth * np.outer((0, 1, 0), np.sin(np.linspace(0, np.pi, len(middle))))
    colours = pins.on(skin) * mixed((1, 1, 1), CREASE, darkness.ravel())
    return Stroke(pins, colours, shapes.grid_triangles(3, len(middle), False), 0.55)


def _pinned(middle: Array, offsets_mm: Array) -> Pins:
    """Pin rows of points that lie at these distances (rows, 1 or k) to the left of a line (k, 2) on the face."""
    head = template_head()
    sideways = unit(np.gradient(middle, axis=0))[:, ::-1] * (-1, 1)
    flat = (middle + offsets_mm[..., None] * sideways).reshape(-1, 2)
    corners = head.points_mm[head.outer_triangles, :2]
    nearby = ((corners.max(axis=1) >= flat.min(axis=0)) & (corners.min(axis=1) <= flat.max(axis=0))).all(axis=1)
    return Pins(*frontmost(head.points_mm, head.outer_triangles[nearby], flat))
