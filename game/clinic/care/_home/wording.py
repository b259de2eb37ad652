"""Say where a result was made, what a file of results holds and how wrong a home's clock was."""

from assets.text import N_, _, ngettext
from game.clinic.care._home.news import Counts

_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S
UNSUPERVISED = N_("A self-assessment is taken unsupervised, with another camera. It is compared only with its like.")


def place_name(at_home: bool) -> str:
    return _("At home") if at_home else _("In the clinic")


def placed(text: str, at_home: bool) -> str:
    """Add “at home” to a title, if that is where it was found."""
    return _("{text} (at home)").format(text=text) if at_home else text


def counted(counts: Counts) -> str:
    """List the kinds that there are any of, as in “6 games, 1 message”."""
    parts = (
        (counts.attempts, ngettext("{count} game", "{count} games", counts.attempts)),
        (counts.steps, ngettext("{count} guided step", "{count} guided steps", counts.steps)),
        (counts.assessments, ngettext("{count} self-assessment", "{count} self-assessments", counts.assessments)),
        (counts.concerns, ngettext("{count} comfort answer", "{count} comfort answers", counts.concerns)),
        (counts.messages, ngettext("{count} message", "{count} messages", counts.messages)),
    )
    return ", ".join(words.format(count=count) for count, words in parts if count) or _("nothing new")


def clock_warning(error_s: float) -> str:
    """Tell the therapist that the home's clock was ahead by `error_s`, or if it is negative behind."""
    if abs(error_s) < 2 * _DAY_S:
        count = round(abs(error_s) / _HOUR_S)
        amount = ngettext("{count} hour", "{count} hours", count)
    else:
        count = round(abs(error_s) / _DAY_S)
        amount = ngettext("{count} day", "{count} days", count)
    if error_s > 0:
        words = _("The clock at home was about {amount} ahead, so this file's dates are estimates.")
    else:
        words = _("The clock at home was about {amount} behind, so this file's dates are estimates.")
    return words.format(amount=amount.format(count=count))
