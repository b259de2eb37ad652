"""Declare the commands of `mimique skull`. Each imports its work when it runs."""

from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from game.cli.options import Json

skull = typer.Typer(help=_("Estimate a skull from a head's surface."), no_args_is_help=True)


@skull.command(help=_("Estimate the skull in a head mesh: +y up, +z out of the face; glTF in m, the others in mm."))
def predict(
    head_mesh: Path,
    out: Annotated[Path, typer.Option(metavar="MESH")],
    model: Annotated[
        Path | None, typer.Option(metavar="NPZ", help=_("By default, the clinic's own or the shipped one."))
    ] = None,
) -> None:
    from game.cli.analysis.skull import predict_file

    predict_file(head_mesh, out, model)


@skull.command(help=_("Learn from a folder of label volumes, or of pairs like 01_head.ply and 01_skull.ply."))
def train(
    folder: Path,
    out: Annotated[Path | None, typer.Option(metavar="NPZ", help=_("By default, as the clinic's own model."))] = None,
    bone_label: Annotated[list[int] | None, typer.Option(help=_("Of the volumes; by default 515 and 516."))] = None,
    as_json: Json = False,
) -> None:
    from game.cli.analysis.skull import train_on

    train_on(folder, out, bone_label, as_json)
