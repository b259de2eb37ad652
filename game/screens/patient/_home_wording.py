"""Reword for a patient's home what is said at a clinic, where there is a touch screen and staff are near."""

from assets.text import N_, _
from game.play.visit import Visit

AT_HOME = {
    N_("This screen calls nobody. Your therapist will only see a note later."): N_(
        "Nobody is watching this screen. If you need help, telephone: a file may not be read for days."
    ),
    N_("If the pain is new or does not go away, contact your clinic. If it is severe, get medical help at once."): N_(
        "If the pain is new or does not go away, call your therapist or your doctor. "
        "If it is severe, get medical help at once."
    ),
    N_("Please contact your clinic today."): N_("Please call your therapist or doctor today."),
    N_("Please contact your clinic about your eye."): N_("Call your therapist or doctor about your eye."),
    N_("If you would rather stop, touch the button at the bottom left. What you have done is kept."): N_(
        "If you would rather stop, click the button at the bottom left. What you have done is kept."
    ),
    N_("For pain, touch the left picture. For tiredness, the middle one. For your eye, the right one."): N_(
        "For pain, click the left picture. For tiredness, the middle one. For your eye, the right one."
    ),
    N_("Touch one, or wait and I will pick."): N_("Click one, or wait and I will pick."),
    N_("Touch a place, or wait and it stays where it is."): N_("Click a place, or wait and it stays where it is."),
    N_("Touch it in the list, or wait to go back."): N_("Click it in the list, or wait to go back."),
    N_("Touch Continue when you are ready."): N_("Click Continue when you are ready."),
    N_("Touch a picture to choose how you look in the game."): N_(
        "Click a picture to choose how you look in the game."
    ),
}


def as_said_here(visit: Visit, sentence: str) -> str:
    """Translate a sentence, in the words that suit the place of this visit."""
    return _(AT_HOME.get(sentence, sentence) if visit.home else sentence)
