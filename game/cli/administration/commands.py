"""Declare the commands that check, package and register an installation. Each imports its work when it runs."""

from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from game.cli import options
from game.cli.options import Json, LiveSource


def doctor(source: LiveSource = "camera", as_json: Json = False) -> None:
    from game.cli.administration.doctor import run_doctor

    raise typer.Exit(0 if run_doctor(options.checked_live(source), as_json) else 1)


def standalone(out: Annotated[Path, typer.Option(metavar="DIR")] = Path("dist")) -> None:
    from game.cli.administration.standalone import build_standalone

    build_standalone(out)


def installer(
    folder: Annotated[Path, typer.Argument(help=_("What `mimique standalone` made."))] = Path("dist/mimique"),
    out: Annotated[Path, typer.Option(metavar="EXE")] = Path("dist/mimique-setup.exe"),
) -> None:
    from game.cli.administration._installer import build_installer

    build_installer(folder, out)


def associate(remove: Annotated[bool, typer.Option("--remove", help=_("Undo it."))] = False) -> None:
    from game.cli.administration._association import set_association

    set_association(wanted=not remove)
