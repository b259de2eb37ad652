"""Describe the muscles and the actions of the face in plain words, each with a movement that shows it."""

from dataclasses import dataclass
from typing import Any

from assets.text import N_
from biomech.measures.movement import Movement
from biomech.muscles.anatomy import MUSCLES
from biomech.sides import Sides


@dataclass(frozen=True)
class Lesson:
    """Explains one muscle or action unit, with the muscles to pick out and a movement that shows them at work."""

    name: str
    title: str
    words: str
    muscles: tuple[str, ...]
    movement: Movement


def _both(lips_mm: float = 0.0, chin_mm: float = 0.0, **sided_mm: float) -> Movement:
    """Return a movement that is the same on both sides."""
    sided: dict[str, Any] = {name: Sides(mm, mm) for name, mm in sided_mm.items()}
    return Movement(lips_mm=lips_mm, chin_mm=chin_mm, **sided)


ACTIONS = (
    Lesson(
        "au01",
        N_("Inner brow raise"),
        N_("The inner ends of the eyebrows go up."),
        ("frontalis_inner",),
        _both(brow_mm=5),
    ),
    Lesson(
        "au02",
        N_("Outer brow raise"),
        N_("The eyebrows arch, as in surprise."),
        ("frontalis_major", "frontalis_outer"),
        _both(brow_mm=7),
    ),
    Lesson(
        "au04",
        N_("Brow lowering"),
        N_("The eyebrows come down and together."),
        ("corrugator_supercilii",),
        _both(brow_mm=-3.5),
    ),
    Lesson(
        "au05",
        N_("Upper lid raise"),
        N_("The eyes open wide. Another nerve does this, so a palsy spares it."),
        (),
        _both(closure_mm=-2),
    ),
    Lesson(
        "au06",
        N_("Cheek raise"),
        N_("The cheeks lift, as in a warm smile."),
        ("orbicularis_oculi", "zygomaticus_minor"),
        _both(outward_mm=4, upward_mm=6, closure_mm=2),
    ),
    Lesson(
        "au07",
        N_("Lid tightening"),
        N_("The eyes narrow, as against the sun."),
        ("orbicularis_oculi",),
        _both(closure_mm=3.5),
    ),
    Lesson(
        "au09",
        N_("Nose wrinkle"),
        N_("The sides of the nose go up."),
        ("levator_labii_superioris_alaeque_nasi", "nasalis"),
        _both(snarl_mm=5),
    ),
    Lesson(
        "au10",
        N_("Upper lip raise"),
        N_("The upper lip lifts off the teeth."),
        ("levator_labii_superioris", "upper_lip"),
        _both(snarl_mm=5),
    ),
    Lesson(
        "au12",
        N_("Smile"),
        N_("The corners of the mouth go up and out."),
        ("zygomaticus_major", "levator_anguli_oris"),
        _both(outward_mm=7, upward_mm=7),
    ),
    Lesson(
        "au15",
        N_("Corners down"),
        N_("The corners of the mouth are pulled down."),
        ("depressor_anguli_oris",),
        _both(upward_mm=-5),
    ),
    Lesson(
        "au16",
        N_("Lower lip down"),
        N_("The lower lip uncovers the lower teeth."),
        ("depressor_labii_inferioris",),
        _both(lips_mm=6),
    ),
    Lesson(
        "au17",
        N_("Chin raise"),
        N_("The chin pushes the lower lip up, as in a pout."),
        ("mentalis",),
        _both(outward_mm=-2, upward_mm=-2),
    ),
    Lesson("au18", N_("Kiss"), N_("The lips round and come forward."), ("orbicularis_oris",), _both(outward_mm=-6)),
    Lesson(
        "au20",
        N_("Lip stretch"),
        N_("The corners of the mouth go straight out."),
        ("risorius", "buccinator"),
        _both(outward_mm=6),
    ),
    Lesson(
        "au25",
        N_("Lips apart"),
        N_("The lips part while the jaw stays closed."),
        ("depressor_labii_inferioris", "upper_lip"),
        _both(lips_mm=8),
    ),
    Lesson(
        "au26",
        N_("Jaw drop"),
        N_("The chewing muscles let go, and the mouth opens."),
        ("masseter",),
        _both(lips_mm=16, chin_mm=16),
    ),
    Lesson(
        "au43",
        N_("Eye closure"),
        N_("The lids close softly, which keeps the eye moist."),
        ("orbicularis_oculi",),
        _both(closure_mm=9),
    ),
)


def _simplest_movement(muscle: str) -> Movement:
    """Return the movement of the action that uses this muscle with the fewest others."""
    simplest_first = sorted(ACTIONS, key=lambda action: len(action.muscles))
    return next(action.movement for action in simplest_first if muscle in action.muscles)


MUSCLE_LESSONS = tuple(
    Lesson(muscle.name, muscle.title, muscle.action, (muscle.name,), _simplest_movement(muscle.name))
    for muscle in MUSCLES
)
