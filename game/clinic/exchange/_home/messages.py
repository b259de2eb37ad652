"""Keep a patient's message to their therapist short and plain."""

import unicodedata

from assets.text import _
from biomech.errors import InputError
from game.clinic.patients import _REORDERING, normal_code

LONGEST_MESSAGE = 500


def plain_message(typed: str) -> str:
    """Return a message as one paragraph, with nothing that could steer a terminal. Raises InputError if too long."""
    words = " ".join(typed.translate(_REORDERING).split())
    text = normal_code("".join(letter for letter in words if unicodedata.category(letter) not in ("Cc", "Cs")))
    if len(text) > LONGEST_MESSAGE:
        message = _("A message has at most {most} characters, and this has {count}.")
        raise InputError(message.format(most=LONGEST_MESSAGE, count=len(text)))
    return text
