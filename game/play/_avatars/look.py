"""Describe how one avatar looks."""

from dataclasses import dataclass
from enum import Enum, auto

from engine.render.mesh import Colour
from game.play._avatars.outfit import Outfit


class Headdress(Enum):
    """Names the hair or the covering on a head."""

    BALD = auto()
    CROPPED = auto()
    SHORT = auto()
    BOB = auto()
    BUN = auto()
    CURLS = auto()
    CAP = auto()
    HEADSCARF = auto()
    TURBAN = auto()


@dataclass(frozen=True)
class Face:
    """Gives the shape and the colouring of a face that is no real person's."""

    ancestry: tuple[float, float, float]  # the shares of MakeHuman's three `PEOPLES`
    male: float  # from 0 to 1
    old: float  # from 0 at about 25 years to 1 at about 90
    skin: Colour
    lips: Colour
    brows: Colour
    iris: Colour
    details: tuple[tuple[str, float], ...] = ()  # further MakeHuman targets, each with its strength
    beard: bool = False


@dataclass(frozen=True)
class Look:
    """Holds an avatar's face, hair and clothes. With a player's own head, all but the face is used."""

    name: str  # what is stored
    description: str  # what is said, once translated
    face: Face
    headdress: Headdress
    hair: Colour
    outfit: Outfit
    covering: Colour = (1.0, 1.0, 1.0)  # the cloth of a cap, a headscarf or a turban
