"""Draw line icons."""

from enum import Enum

import numpy as np
from panda3d.core import PandaNode

from engine._scene_graph import Node
from engine.render.mesh import Colour
from engine.ui.canvas import Canvas

_LOUDSPEAKER = ((0, -0.75), (0, 0.75), (-0.5, 0.32), (-0.9, 0.32), (-0.9, -0.32), (-0.5, -0.32), (0, -0.75))


class Icon(Enum):
    """Describes an icon by its lines, in a square from about -1 to 1."""

    CHECK = (((-0.7, 0.05), (-0.2, 0.55), (0.7, -0.5)),)
    ALERT = (((0, -0.7), (0, 0.15)), ((0, 0.62), (0, 0.68)))
    PAUSE = (((-0.35, -0.65), (-0.35, 0.65)), ((0.35, -0.65), (0.35, 0.65)))
    PLAY = (((-0.45, -0.7), (0.7, 0), (-0.45, 0.7), (-0.45, -0.7)),)
    BACK = (((0.25, -0.65), (-0.4, 0), (0.25, 0.65)),)
    NEXT = (((-0.25, -0.65), (0.4, 0), (-0.25, 0.65)),)
    PLUS = (((-0.65, 0), (0.65, 0)), ((0, -0.65), (0, 0.65)))
    MINUS = (((-0.65, 0), (0.65, 0)),)
    DOWN = (((0, -0.65), (0, 0.6)), ((-0.55, 0.1), (0, 0.65), (0.55, 0.1)))
    UP = (((0, 0.65), (0, -0.6)), ((-0.55, -0.1), (0, -0.65), (0.55, -0.1)))
    CROSS = (((-0.55, -0.55), (0.55, 0.55)), ((-0.55, 0.55), (0.55, -0.55)))
    RUB_OUT = (
        ((-1.1, 0), (-0.5, -0.7), (1, -0.7), (1, 0.7), (-0.5, 0.7), (-1.1, 0)),
        ((-0.1, -0.3), (0.5, 0.3)),
        ((-0.1, 0.3), (0.5, -0.3)),
    )
    EYE = (
        ((-1, 0), (-0.6, -0.4), (0, -0.58), (0.6, -0.4), (1, 0), (0.6, 0.4), (0, 0.58), (-0.6, 0.4), (-1, 0)),
        ((0, -0.1), (0, 0.1)),
    )
    SOUND = (_LOUDSPEAKER, ((0.45, -0.45), (0.62, -0.17), (0.62, 0.17), (0.45, 0.45)))
    MUTED = (_LOUDSPEAKER, ((0.42, -0.3), (1, 0.3)), ((0.42, 0.3), (1, -0.3)))

    def draw(self, canvas: Canvas, x: float, y: float, radius: float, colour: Colour) -> "Node[PandaNode]":
        """Draw the icon centred on (x, y), and return its group. `radius` is half the width of its square."""
        group = canvas.group()
        width = 0.26 * radius
        for line in self.value:
            points = np.array(line) * radius + (x, y)
            canvas.stroke(points, width, colour).reparent_to(group)
            for end in (points[0], points[-1]):
                canvas.disc(end[0], end[1], width / 2, colour).reparent_to(group)
        return group
