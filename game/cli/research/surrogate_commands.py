"""Declare the commands of `mimique surrogate`. Each imports its work when it runs."""

from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from game.cli.options import Json

surrogate = typer.Typer(help=_("The simulated face, and the surrogates that stand in for it."), no_args_is_help=True)

Jobs = Annotated[
    int | None, typer.Option(min=1, max=64, help=_("Simulations at a time; by default, one for each core."))
]
Model = Annotated[Path | None, typer.Option(metavar="NPZ", help=_("By default, the shipped one."))]


@surrogate.command(
    help=_("Simulate the training runs and fit the surrogates. If it is stopped, it goes on from there.")
)
def train(
    out: Annotated[Path | None, typer.Option(metavar="NPZ", help=_("By default, in the folder “rebuilt”."))] = None,
    simulations: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help=_("Where finished runs are kept; by default, the account's cache.")),
    ] = None,
    tiny: Annotated[bool, typer.Option("--tiny", help=_("A coarse mesh and a few runs, to try the pipeline."))] = False,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    from game.cli.research.surrogate import train_surrogate

    train_surrogate(out, simulations, tiny, jobs, as_json)


@surrogate.command(help=_("Compare the surrogates with new simulations that their training never saw."))
def validate(
    model: Model = None,
    runs: Annotated[int, typer.Option(min=2, max=1000)] = 24,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    from game.cli.research.surrogate import validate_surrogate

    validate_surrogate(model, runs, jobs, as_json)


@surrogate.command(help=_("Simulate joy, sadness, a snarl and a kiss, and save their picture."))
def expressions(out: Annotated[Path, typer.Option(metavar="PNG")]) -> None:
    from game.cli.research.surrogate import picture_expressions

    picture_expressions(out)
