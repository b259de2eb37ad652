"""Define the error that is raised when a user's input is at fault."""

import difflib

from assets.text import _


class InputError(ValueError):
    """Something a user gave cannot be used. The message names the cause and the remedy."""


def unknown_name(complaint: str, name: str, known: list[str]) -> str:
    """Write the message for a name that is not among the known ones, suggesting the nearest if there is one.

    `complaint` is the opening sentence, with a `{name}` placeholder.
    """
    guesses = difflib.get_close_matches(name, known, n=1)
    guess = [_("Did you mean {name}?").format(name=guesses[0])] if guesses else []
    return " ".join([complaint.format(name=name), *guess, _("Choose from: {names}.").format(names=", ".join(known))])
