"""List the avatars that a player can choose from."""

from assets.text import N_
from engine.render.mesh import Colour
from game.play._avatars.look import Face, Headdress, Look
from game.play._avatars.outfit import Cut, Neckline, Outfit

BLACK: Colour = (0.13, 0.11, 0.11)
IVORY: Colour = (0.95, 0.93, 0.88)
CHARCOAL: Colour = (0.28, 0.3, 0.35)
FAWN: Colour = (0.62, 0.55, 0.45)
BROWN_EYES: Colour = (0.3, 0.18, 0.11)
BLUE_EYES: Colour = (0.3, 0.44, 0.56)
HAZEL_EYES: Colour = (0.36, 0.34, 0.2)
HEADSCARF: Colour = (0.36, 0.52, 0.72)

# No clothes are gold or rust red, which in a level mean the target and too much force.
_LOOKS = (
    Look(
        "short-hair",
        N_("Short hair and a green cardigan."),
        Face(
            (0.2, 0.2, 0.6),
            0.45,
            0.4,
            (0.86, 0.68, 0.57),
            (0.75, 0.48, 0.44),
            (0.3, 0.23, 0.19),
            HAZEL_EYES,
            (("head-oval", 0.3), ("head-fat-incr", 0.2)),
        ),
        Headdress.SHORT,
        (0.43, 0.35, 0.3),
        Outfit(Cut.CARDIGAN, (0.2, 0.47, 0.48), Neckline.SHIRT, IVORY, CHARCOAL, 0.94),
    ),
    Look(
        "white-bob",
        N_("A white bob and a purple cardigan."),
        Face(
            (0, 0.05, 0.95),
            0,
            0.75,
            (0.93, 0.77, 0.69),
            (0.8, 0.46, 0.48),
            (0.42, 0.36, 0.33),
            BLUE_EYES,
            (("l-cheek-volume-incr", 0.3), ("head-oval", 0.3)),
        ),
        Headdress.BOB,
        (0.9, 0.89, 0.9),
        Outfit(Cut.CARDIGAN, (0.5, 0.38, 0.64), Neckline.ROUND, IVORY, CHARCOAL, 0.88),
    ),
    Look(
        "short-beard",
        N_("A bald head and a light jacket."),
        Face(
            (0.95, 0, 0.05),
            1,
            0.55,
            (0.53, 0.37, 0.29),
            (0.56, 0.35, 0.32),
            (0.1, 0.08, 0.08),
            BROWN_EYES,
            (("head-oval", 0.3),),
            beard=True,
        ),
        Headdress.BALD,
        (0.2, 0.18, 0.18),
        Outfit(Cut.JACKET, (0.72, 0.68, 0.6), Neckline.ROLL, (0.16, 0.25, 0.4), CHARCOAL),
    ),
    Look(
        "headscarf",
        N_("A blue headscarf."),
        Face(
            (0.25, 0.15, 0.6),
            0,
            0.3,
            (0.8, 0.61, 0.48),
            (0.69, 0.39, 0.38),
            (0.18, 0.13, 0.11),
            BROWN_EYES,
            (("head-oval", 0.5),),
        ),
        Headdress.HEADSCARF,
        BLACK,
        Outfit(Cut.CARDIGAN, (0.2, 0.25, 0.4), Neckline.SCARF, HEADSCARF, CHARCOAL, 0.88),
        HEADSCARF,
    ),
    Look(
        "grey-hair",
        N_("Short grey hair and a dark blue jacket."),
        Face(
            (0, 0, 1),
            1,
            0.85,
            (0.9, 0.72, 0.63),
            (0.76, 0.5, 0.47),
            (0.36, 0.34, 0.33),
            BLUE_EYES,
            (("head-fat-incr", 0.3),),
        ),
        Headdress.SHORT,
        (0.76, 0.76, 0.78),
        Outfit(Cut.JACKET, (0.2, 0.28, 0.44), Neckline.SHIRT, (0.8, 0.88, 0.96), FAWN),
    ),
    Look(
        "dark-curls",
        N_("Tight dark curls and a pink jacket."),
        Face(
            (1, 0, 0),
            0,
            0.25,
            (0.58, 0.39, 0.29),
            (0.52, 0.28, 0.27),
            (0.11, 0.08, 0.08),
            BROWN_EYES,
            (("head-oval", 0.4),),
        ),
        Headdress.CURLS,
        (0.19, 0.15, 0.14),
        Outfit(Cut.JACKET, (0.76, 0.42, 0.56), Neckline.ROUND, IVORY, CHARCOAL, 0.88),
    ),
    Look(
        "turban",
        N_("A blue turban and a grey jumper."),
        Face(
            (0.15, 0.1, 0.75),
            1,
            0.6,
            (0.71, 0.52, 0.39),
            (0.61, 0.37, 0.34),
            (0.2, 0.18, 0.17),
            BROWN_EYES,
            (("nose-scale-vert-incr", 0.2),),
            beard=True,
        ),
        Headdress.TURBAN,
        (0.62, 0.61, 0.61),
        Outfit(Cut.JUMPER, (0.47, 0.52, 0.58), Neckline.SHIRT, IVORY, CHARCOAL),
        (0.2, 0.27, 0.52),
    ),
    Look(
        "grey-bun",
        N_("A grey bun and a blue cardigan."),
        Face(
            (0, 1, 0),
            0,
            0.7,
            (0.89, 0.73, 0.6),
            (0.76, 0.45, 0.44),
            (0.3, 0.27, 0.26),
            BROWN_EYES,
            (("l-eye-height2-incr", 0.2),),
        ),
        Headdress.BUN,
        (0.62, 0.62, 0.65),
        Outfit(Cut.CARDIGAN, (0.3, 0.52, 0.72), Neckline.ROLL, IVORY, CHARCOAL, 0.86),
    ),
    Look(
        "black-hair",
        N_("Short black hair and a green jumper."),
        Face((0, 0.95, 0.05), 1, 0.05, (0.85, 0.68, 0.54), (0.73, 0.47, 0.42), (0.14, 0.12, 0.11), BROWN_EYES),
        Headdress.SHORT,
        (0.17, 0.15, 0.16),
        Outfit(Cut.JUMPER, (0.3, 0.44, 0.33), Neckline.ROUND, IVORY, (0.24, 0.32, 0.46), 0.97),
    ),
    Look(
        "chestnut-bob",
        N_("A chestnut bob and a denim jacket."),
        Face((0.05, 0.1, 0.85), 0, 0.05, (0.94, 0.78, 0.68), (0.82, 0.48, 0.47), (0.36, 0.23, 0.16), HAZEL_EYES),
        Headdress.BOB,
        (0.47, 0.28, 0.18),
        Outfit(Cut.JACKET, (0.36, 0.48, 0.64), Neckline.ROLL, IVORY, (0.24, 0.32, 0.46), 0.87),
    ),
    Look(
        "flat-cap",
        N_("A flat cap and a brown jacket."),
        Face(
            (0.2, 0.2, 0.6),
            1,
            0.8,
            (0.78, 0.59, 0.46),
            (0.66, 0.42, 0.38),
            (0.25, 0.22, 0.21),
            BROWN_EYES,
            (("head-round", 0.4), ("head-fat-incr", 0.4)),
        ),
        Headdress.CAP,
        (0.8, 0.79, 0.78),
        Outfit(Cut.JACKET, (0.44, 0.35, 0.28), Neckline.SHIRT, IVORY, CHARCOAL),
        (0.42, 0.45, 0.41),
    ),
    Look(
        "silver-curls",
        N_("Silver curls and a turquoise cardigan."),
        Face(
            (0.95, 0, 0.05),
            0,
            0.75,
            (0.48, 0.33, 0.26),
            (0.56, 0.3, 0.3),
            (0.1, 0.08, 0.08),
            BROWN_EYES,
            (("l-cheek-volume-incr", 0.3),),
        ),
        Headdress.CURLS,
        (0.76, 0.75, 0.77),
        Outfit(Cut.CARDIGAN, (0.3, 0.68, 0.68), Neckline.ROUND, IVORY, CHARCOAL, 0.9),
    ),
)
LOOKS = {look.name: look for look in _LOOKS}
DEFAULT_LOOK = _LOOKS[0]  # its hair and clothes suit anybody's own head
