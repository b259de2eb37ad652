"""Render heads whose movement and pose are known exactly."""

from dataclasses import dataclass

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.head.template import template_head
from biomech.measures.movement import Movement
from engine.host import Host
from engine.render import shapes
from engine.render.booth import Booth
from engine.render.head import HeadModel
from engine.render.mesh import Mesh, joined


@dataclass(frozen=True)
class RenderedHead:
    """A rendered head is a variant of the template, with its own distance, depth, skin tone and glasses."""

    name: str
    distance_m: float
    depth: float = 1.0  # how much deeper the head is than the template, whose width and height it keeps
    tone: float = 1.0
    glasses: bool = False


RENDERED_HEADS = (
    RenderedHead("plain", 0.6),
    RenderedHead("near, flat face", 0.42, depth=0.85, tone=0.8),
    RenderedHead("far, deep face, dark", 0.9, depth=1.15, tone=0.5),
    RenderedHead("glasses", 0.55, glasses=True),
)


class Studio(Booth):
    """A studio is a photo booth with one rendered head in it."""

    def __init__(self, host: Host, sitter: RenderedHead) -> None:
        super().__init__(host, sitter.distance_m)
        self._head = HeadModel(self.scene, mirrored=False)
        self._head.node.set_color_scale(sitter.tone, sitter.tone**1.1, sitter.tone**1.2, 1)
        if sitter.glasses:
            _glasses().node(self._head.flesh)
        self._head.flesh.set_sz(sitter.depth)

    def posing(self, movement: Movement, pose: Pose) -> Array:
        """Render the head as it makes a movement in a pose, and return the picture."""
        self._head.show(movement, pose)
        return self.picture(pose)


def _glasses() -> Mesh:
    """Build a pair of glasses that fits the template: two rims and a bridge."""
    frame = (0.15, 0.12, 0.1)
    rims = [
        shapes.torus(23, 1.4, frame).scaled((1.1, 0.8, 1)).at(x, -2, 30) for x, _y, _z in template_head().eyes_mm.both
    ]
    return joined([*rims, shapes.tube([(-7, 3, 31), (0, 5, 32), (7, 3, 31)], 1.3, frame)])
