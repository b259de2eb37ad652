"""Describe what a person on the stage wears."""

from dataclasses import dataclass
from enum import Enum, auto

from engine.render.mesh import Colour


class Cut(Enum):
    """Names the outer garment."""

    CARDIGAN = auto()
    JACKET = auto()
    JUMPER = auto()


class Neckline(Enum):
    """Names the collar of what is worn underneath."""

    ROUND = auto()
    SHIRT = auto()
    ROLL = auto()
    SCARF = auto()  # the end of a headscarf, draped over the shoulders


@dataclass(frozen=True)
class Outfit:
    """Gives the cut and the colours of a person's clothes, and the build that they are made for."""

    cut: Cut
    outer: Colour
    neckline: Neckline
    inner: Colour
    trousers: Colour
    breadth: float = 1.0  # of the shoulders, relative to a broad adult's
