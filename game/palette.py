"""Name the colours that the scenery and the screens share."""

from engine.render.mesh import Colour


def _hex(code: int) -> Colour:
    return (code >> 16) / 255, (code >> 8 & 0xFF) / 255, (code & 0xFF) / 255


INK = _hex(0x14393B)
SLATE = _hex(0x46625F)
TEAL = _hex(0x176F6B)
LAGOON = _hex(0x5FB8B0)
MINT = _hex(0xC4E6DC)
MIST = _hex(0xE6F1EC)
CREAM = _hex(0xFDF9F1)
WHITE = _hex(0xFFFFFF)
SAND = _hex(0xEADCC6)
STONE = _hex(0xC9C4B8)
OAK = _hex(0xD2A574)
BARK = _hex(0x8A6548)
GOLD = _hex(0xF2C25B)
BUTTER = _hex(0xFCE9B4)
RUST = _hex(0xB84521)
CORAL = _hex(0xEF8A70)
BLOSSOM = _hex(0xF6BFC4)
LAVENDER = _hex(0xB5A4E0)
SKY = _hex(0x93CBEE)
LIME = _hex(0xA9CF72)
GRASS = _hex(0x7DB662)
FERN = _hex(0x4C9163)

# What the screens draw in place of each colour, for a player who has asked for high contrast.
_HIGH_CONTRAST: dict[Colour, Colour] = {
    INK: _hex(0x000000),
    SLATE: _hex(0x000000),
    TEAL: _hex(0x003B38),
    CREAM: WHITE,
    MIST: _hex(0xD5E3DD),
    MINT: _hex(0x8FE0C8),
    SAND: _hex(0xB8AA92),
    BUTTER: _hex(0xFFE14D),
    RUST: _hex(0x7A1E00),
}

BUBBLES = (SKY, BLOSSOM, LAGOON, GOLD, LAVENDER, CORAL)
FLOWERS = (BLOSSOM, WHITE, LAVENDER, CORAL, GOLD)
