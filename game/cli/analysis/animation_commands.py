"""Declare the commands that apply the animation methods to a user's files. Each imports its work when it runs."""

from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from game.cli import options
from game.cli.options import Json

commands = typer.Typer()

Rest = Annotated[
    str | None, typer.Option(metavar="A:B", help=_("Rows A to B-1 show the resting face; by default, the first."))
]
MethodName = Annotated[str, typer.Option(metavar="tangent|rbf|laplacian")]


@commands.command(
    rich_help_panel=options.ANALYSIS_PANEL, help=_("Move a mesh by markers that lie on it, in the same frame and unit.")
)
def drive(
    mesh: Path,
    markers: Path,
    out: Annotated[Path, typer.Option(metavar="DIR|MESH", help=_("A folder gets every frame, and a mesh one."))],
    frame: Annotated[
        int | None, typer.Option(min=0, help=_("Counted from 0; by default, the one that moves most."))
    ] = None,
    rest: Rest = None,
    method: MethodName = "tangent",
) -> None:
    from game.cli.analysis.markers import drive_mesh

    drive_mesh(mesh, markers, out, frame, options.parse_rest(rest), method)


@commands.command(
    rich_help_panel=options.ANALYSIS_PANEL,
    help=_("Carry a performance over to another face, of which a few frames are known."),
)
def retarget(
    source: Path,
    labels: Annotated[
        Path, typer.Argument(help=_("The other face's markers, with a frame column or with the unknown rows empty."))
    ],
    out: Annotated[Path, typer.Option(metavar="CSV")],
    method: MethodName = "tangent",
) -> None:
    from game.cli.analysis.markers import retarget_file

    retarget_file(source, labels, out, method)


@commands.command(
    rich_help_panel=options.ANALYSIS_PANEL,
    help=_("Find the markers that move most independently, in a recording or a CSV, C3D or TRC file."),
)
def regions(
    markers: Path,
    count: Annotated[int, typer.Option(min=1, metavar="K")] = 10,
    method: Annotated[str, typer.Option(metavar="qr|forward")] = "qr",
    rest: Rest = None,
    steady: Annotated[bool, typer.Option(help=_("Remove the head's motion, where there is any."))] = True,
    out: Annotated[
        Path | None, typer.Option(metavar="CSV", help=_("Save all the markers, as the chosen ones alone move them."))
    ] = None,
    as_json: Json = False,
) -> None:
    from game.cli.analysis.markers import find_in_file

    find_in_file(markers, count, method, options.parse_rest(rest), steady, out, as_json)


@commands.command(
    rich_help_panel=options.ANALYSIS_PANEL,
    help=_("Work out a character's effort, pulse and expression from a BVH clip."),
)
def exertion(
    clip: Path,
    out: Annotated[Path, typer.Option(metavar="CSV")],
    plot: Annotated[Path | None, typer.Option(metavar="PNG", help=_("By default, beside the CSV file."))] = None,
    age: float = 30.0,
    height_m: float = 1.75,
    weight_kg: float = 70.0,
    training_level: Annotated[float, typer.Option(help=_("From 0, none, to 10."))] = 3.0,
    load_kg: Annotated[float, typer.Option(help=_("In both hands together."))] = 0.0,
    back_load_kg: float = 0.0,
    expressiveness: Annotated[
        str, typer.Option(metavar="A,B,C,D", help=_("Scales each of the four expression weights."))
    ] = "1,1,1,1",
    repeat: Annotated[int, typer.Option(min=1, max=1000, help=_("Play the clip this many times."))] = 1,
    rest_s: Annotated[int, typer.Option(min=0, max=3600, help=_("Stand still for this long afterwards."))] = 0,
    model: Annotated[Path | None, typer.Option(metavar="NPZ", help=_("By default, the shipped one."))] = None,
) -> None:
    from biomech.animation.mechanical_work import Character
    from game.cli.analysis.exertion import write_exertion

    character = Character(age, height_m, weight_kg, training_level, load_kg, back_load_kg)
    write_exertion(clip, character, expressiveness, repeat, rest_s, model, out, plot or out.with_suffix(".png"))
