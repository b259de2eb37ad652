"""Say what a file of results holds, and how wrong a home's clock was, for the console and the commands alike."""

from assets.text import _, ngettext
from game.clinic.care._home.news import Counts

_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S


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
