"""List where each muscle runs, and what it does. All points are model-labelled, and given for the left side."""

from dataclasses import dataclass

from assets.text import N_


@dataclass(frozen=True)
class Line:
    """`Line` describes a muscle that runs straight from a bone to the skin."""

    name: str
    origin_mm: tuple[float, float, float]  # near the bone that it arises from, in the template's head frame
    insertion: int  # the landmark on the skin
    title: str
    action: str
    on_jaw: bool = False


@dataclass(frozen=True)
class Ring:
    """`Ring` describes a muscle that circles an eye or the mouth."""

    name: str
    outline: tuple[int, ...]  # landmarks, in order around it
    title: str
    action: str
    paired: bool


LINES = (
    Line(
        "frontalis_inner",
        (10, 53, 12),
        336,
        N_("Inner frontalis"),
        N_("Lifts the inner end of the eyebrow, as in worry."),
    ),
    Line(
        "frontalis_major",
        (28, 54, 5),
        296,
        N_("Middle frontalis"),
        N_("Lifts the eyebrow and wrinkles the forehead, as in surprise."),
    ),
    Line("frontalis_outer", (42, 48, -8), 293, N_("Outer frontalis"), N_("Lifts the outer end of the eyebrow.")),
    Line(
        "corrugator_supercilii",
        (5, 9, 18),
        296,
        N_("Corrugator"),
        N_("Draws the eyebrow down and inward, as in a frown."),
    ),
    Line("nasalis", (17, -46, 10), 281, N_("Nasalis"), N_("Narrows and flares the nostril.")),
    Line("upper_lip", (14, -42, 13), 269, N_("Upper lip"), N_("Holds and lifts the edge of the upper lip.")),
    Line(
        "zygomaticus_minor",
        (41, -25, 1),
        269,
        N_("Zygomaticus minor"),
        N_("Lifts the upper lip and deepens the fold of the cheek."),
    ),
    Line(
        "zygomaticus_major",
        (53, -27, -14),
        291,
        N_("Zygomaticus major"),
        N_("The smiling muscle: it pulls the corner of the mouth up and out."),
    ),
    Line("risorius", (36, -66, -14), 291, N_("Risorius"), N_("Pulls the corner of the mouth sideways."), on_jaw=True),
    Line(
        "depressor_anguli_oris",
        (26, -94, -2),
        291,
        N_("Depressor anguli oris"),
        N_("Pulls the corner of the mouth down, as in sadness."),
        on_jaw=True,
    ),
    Line(
        "mentalis", (6, -100, 8), 314, N_("Mentalis"), N_("Lifts the chin and pushes the lower lip out."), on_jaw=True
    ),
    Line(
        "levator_labii_superioris",
        (27, -20, 7),
        269,
        N_("Levator labii superioris"),
        N_("Lifts the upper lip, to show the teeth."),
    ),
    Line(
        "levator_labii_superioris_alaeque_nasi",
        (9, -5, 13),
        267,
        N_("Levator of lip and nostril"),
        N_("Lifts the lip and the wing of the nose, as in a snarl."),
    ),
    Line(
        "levator_anguli_oris",
        (25, -35, 5),
        291,
        N_("Levator anguli oris"),
        N_("Lifts the corner of the mouth straight up."),
    ),
    Line(
        "depressor_labii_inferioris",
        (20, -99, 2),
        403,
        N_("Depressor labii inferioris"),
        N_("Pulls the lower lip down."),
        on_jaw=True,
    ),
    Line(
        "buccinator",
        (40, -58, -30),
        291,
        N_("Buccinator"),
        N_("Presses the cheek to the teeth, for chewing and blowing."),
        on_jaw=True,
    ),
    Line(
        "masseter",
        (54, -28, -25),
        367,
        N_("Masseter"),
        N_("Closes the jaw. It has another nerve, so a facial palsy spares it."),
    ),
)
RINGS = (
    Ring(
        "orbicularis_oculi",
        (465, 417, 285, 295, 282, 283, 276, 383, 372, 340, 346, 347, 348, 349, 350, 357),
        N_("Orbicularis oculi"),
        N_("A ring around the eye. It closes the lids, in a blink and in sleep."),
        paired=True,
    ),
    Ring(
        "orbicularis_oris",
        (164, 393, 391, 322, 410, 287, 273, 335, 406, 313, 18, 83, 182, 106, 43, 57, 186, 92, 165, 167),
        N_("Orbicularis oris"),
        N_("A ring around the mouth. It closes and rounds the lips, as in a kiss."),
        paired=False,
    ),
)
MUSCLES: tuple[Line | Ring, ...] = (*LINES, *RINGS)
