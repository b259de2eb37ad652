"""Recognise `mimique FILE`, which is what a double click on a programme runs, or a drop on Mimique's icon."""

import os
from collections.abc import Sequence
from itertools import dropwhile
from pathlib import Path

PROGRAMME_OPTION = "--programme"


def as_option(arguments: Sequence[str]) -> list[str] | None:
    """Return the arguments with a leading file of Mimique's made into an option, or None if there is no such file.

    Of several files that were dropped together, only the first is kept.
    """
    if not (arguments and _is_ours(arguments[0])):
        return None
    return [PROGRAMME_OPTION, arguments[0], *dropwhile(os.path.exists, arguments[1:])]


def _is_ours(argument: str) -> bool:
    """Know a file by its suffix, or by its first bytes, since a mail program may have renamed it."""
    if argument.startswith("-"):
        return False
    if Path(argument).suffix.lower().startswith(".mimique"):
        return True
    if not os.path.lexists(argument):  # such as a command's name, which must not wait for the import below
        return False
    from game.clinic.exchange._sealing import kind_of

    return kind_of(Path(argument)) is not None
