"""Make a text from a file safe to show."""

import re

# Control characters can steer a terminal, lone surrogates cannot be written, and the others reorder what follows.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def excerpt(text: str, longest: int = 40) -> str:
    """Return the start of a text, on one line and with a question mark for each character that must not be shown."""
    shown = _UNSAFE.sub(lambda found: " " if found[0].isspace() else "?", text[:longest])
    return f"{shown}…" if len(text) > longest else shown
