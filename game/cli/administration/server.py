"""Declare the commands of `mimique server`. Each imports its work when it runs."""

import getpass
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, TypeVar

import typer

from assets.text import _
from game.cli.administration.listings import open_records
from game.cli.output import note
from game.cli.playing.instance_lock import only_copy
from game.clinic.storage.computer_settings import Machine, data_folder

server = typer.Typer(
    help=_("Share one PostgreSQL server between kiosks and the therapist's desk."), no_args_is_help=True
)

Url = Annotated[
    str,
    typer.Argument(help=_("postgresql://USER[:PASSWORD]@HOST/DATABASE. A missing password is asked for.")),
]
# The shell splits a URL at any spaces in its password. The extra arguments are accepted and joined again, since
# Typer's complaint about them would print part of the password.
_TAKE_ALL = {"allow_extra_args": True, "ignore_unknown_options": True}
_NO_CONTEXT: Any = None  # for a program that calls a command as a function
_T = TypeVar("_T")


@server.command(
    help=_("Move this computer's records to an empty database on the server, and use them there."),
    context_settings=_TAKE_ALL,
)
def move(url: Url, context: typer.Context = _NO_CONTEXT) -> None:
    from game.clinic.exchange.server_move import move_to_server

    records = open_records()
    with only_copy(records.folder):
        count, backup = _with_password(partial(move_to_server, records), url, context)
    note(_("Patients on the server: {count}.").format(count=count))
    note(_("What was there before is kept in {path}.").format(path=backup))


@server.command(help=_("Use the records that are on the server."), context_settings=_TAKE_ALL)
def join(url: Url, context: typer.Context = _NO_CONTEXT) -> None:
    from game.clinic.exchange.server_move import join_server
    from game.clinic.storage._remembered.memory import Memory

    with only_copy(data_folder()):
        count, backup = _with_password(partial(join_server, data_folder()), url, context)
        Memory(data_folder(), Machine()).forget_everybody()
    note(_("Patients on the server: {count}.").format(count=count))
    if backup:
        note(_("This computer's own records were not added to them. They are kept in {path}.").format(path=backup))


def _with_password(use: Callable[[str], _T], url: str, context: typer.Context) -> _T:
    """Call `use` with the URL. If the server wants a password that the URL lacks, ask for one and try again.

    A script may pipe the password in on standard input.
    """
    from game.clinic.storage._database_url import DatabaseUrl
    from game.clinic.storage._server import PasswordNeededError

    url = " ".join([url, *(context.args if context else ())])
    try:
        return use(url)
    except PasswordNeededError:
        address = DatabaseUrl.of(url)
        password = ""
        with suppress(EOFError, OSError):  # there is nobody to ask
            if sys.stdin and sys.stdin.isatty():
                password = getpass.getpass(_("Password for {server}: ").format(server=address.name), sys.stderr)
            elif sys.stdin:
                password = sys.stdin.readline().rstrip("\r\n")
        if not password:
            raise
    return use(address.with_password(password))
