"""Put an avatar's hair or covering on a head, whether that is the avatar's or the player's own."""

from dataclasses import replace

import numpy as np

from biomech.arrays import Array
from biomech.head.template import template_head
from engine.render.head_appearance import HeadAppearance
from engine.render.mesh import Colour, Mesh
from game.play._avatars.look import Headdress, Look
from game.scenery._people import coverings, hair
from game.scenery._people.shell import bare_head

HAIRSTYLES = {
    Headdress.SHORT: hair.short,
    Headdress.BOB: hair.bob,
    Headdress.BUN: hair.bun,
    Headdress.CURLS: hair.curls,
    Headdress.CROPPED: hair.cropped,
    Headdress.CAP: hair.cropped,
}
COVERINGS = {
    Headdress.CAP: coverings.flat_cap,
    Headdress.HEADSCARF: coverings.headscarf,
    Headdress.TURBAN: coverings.wound_turban,
}
UNDER_HAT = {Headdress.SHORT: Headdress.CROPPED, Headdress.CAP: Headdress.CROPPED, Headdress.BUN: Headdress.BOB}
OVER_EARS = (Headdress.BOB, Headdress.HEADSCARF, Headdress.TURBAN)


def headdress(look: Look, points_mm: Array, hair_colour: Colour, hatted: bool) -> list[Mesh]:
    """Return what is worn on a head with these points (n, 3).

    If it is `hatted`, that includes the straw hat, except that a turban is neither taken off nor covered.
    """
    head = bare_head(points_mm)
    worn = []
    kind = _kind(look, hatted)
    if style := HAIRSTYLES.get(kind):
        worn.append(style(head, hair_colour))
    if covering := COVERINGS.get(kind):
        worn.append(covering(head, look.covering))
    if hatted and kind is not Headdress.TURBAN:
        worn.append(coverings.straw_hat(np.concatenate([head, *(mesh.points for mesh in worn)])))
    return worn


def ears_tucked(appearance: HeadAppearance, look: Look, hatted: bool) -> HeadAppearance:
    """Return an appearance whose ears lie inside the head, if they would otherwise poke through what covers them."""
    if _kind(look, hatted) not in OVER_EARS:
        return appearance
    rest = appearance.rest.copy()
    rest[0, :, 0] *= 1 - 0.14 * np.minimum(3 * template_head().ears[appearance.follows], 1)
    return replace(appearance, rest=rest)


def _kind(look: Look, hatted: bool) -> Headdress:
    return UNDER_HAT.get(look.headdress, look.headdress) if hatted else look.headdress
