"""Name each movement as a patient and a therapist would."""

from assets.text import N_
from biomech.measures.movement import Exercise

EXERCISE_NAMES = {
    Exercise.SMILE: N_("Smile"),
    Exercise.PUCKER: N_("Kiss"),
    Exercise.BROW: N_("Eyebrows"),
    Exercise.EYE: N_("Eyes"),
    Exercise.SNARL: N_("Snarl"),
}
