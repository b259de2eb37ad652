"""Take a backup's passphrase from the command line, from the environment, or from a person at a terminal."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from biomech.errors import InputError

VARIABLE = "MIMIQUE_PASSPHRASE"

Passphrase = Annotated[
    str | None,
    typer.Option(help=_("Of a sealed backup. MIMIQUE_PASSPHRASE gives it unseen by other accounts.")),
]


def at_terminal() -> bool:
    """Say whether there is a person to ask. On Windows the null device passes for a terminal too."""
    streams = (sys.stdin, sys.stderr) if sys.platform == "win32" else (sys.stdin,)
    return all(stream and stream.isatty() for stream in streams)


def passphrase_to_seal(given: str | None, wanted: bool) -> str | None:
    """Return the passphrase of a new backup, or None for a plain one. If one is `wanted`, it may be asked for."""
    from game.clinic.exchange._sealed_backups import check_passphrase

    passphrase = _stated(given)
    if passphrase is not None or not wanted:
        return passphrase
    if not at_terminal():
        raise InputError(_("There is no terminal to ask for a passphrase. Put it in MIMIQUE_PASSPHRASE."))
    passphrase = _asked(_("Passphrase"))
    check_passphrase(passphrase)
    if _asked(_("The same again")) != passphrase:
        raise InputError(_("The two passphrases differ. Type them again."))
    return passphrase


def passphrase_to_open(path: Path, given: str | None) -> str | None:
    """Return the passphrase of a backup. It is asked for if the file is sealed and there is a person to ask."""
    from game.clinic.exchange._sealed_backups import is_sealed

    passphrase = _stated(given)
    if passphrase is None and is_sealed(path) and at_terminal():
        return _asked(_("Passphrase"))
    return passphrase


def _stated(given: str | None) -> str | None:
    """Return the option, or else the variable. An empty one counts, or a script's slip would write a plain backup."""
    return os.environ.get(VARIABLE) if given is None else given


def _asked(prompt: str) -> str:
    return str(typer.prompt(prompt, hide_input=True, err=True))
