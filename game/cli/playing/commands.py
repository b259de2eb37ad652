"""Declare the commands that open the game. Each imports its work when it runs."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from game.cli import options
from game.cli.options import Cutoff, Json, LiveSource, Mirrored, PatientCode, RestFrames
from game.cli.playing._given_file import PROGRAMME_OPTION
from game.presets import Preset


def game(
    context: typer.Context,
    source: LiveSource = "camera",
    patient: PatientCode = None,
    mirrored: Mirrored = False,
    cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ,
    programme: Annotated[Path | None, typer.Option(PROGRAMME_OPTION, hidden=True, readable=False)] = None,
) -> None:
    if context.invoked_subcommand is None:
        from game.cli.playing.launch import run_game

        run_game(options.checked_live(source), patient, mirrored, options.checked_cutoff(cutoff_hz), programme)


def console(source: LiveSource = "camera", mirrored: Mirrored = False, cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ) -> None:
    from game.cli.playing.launch import run_console

    run_console(options.checked_live(source), mirrored, options.checked_cutoff(cutoff_hz))


def kiosk(
    source: LiveSource = "camera",
    mirrored: Mirrored = False,
    cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ,
    restart: Annotated[bool, typer.Option(help=_("Turn it off where the system restarts the kiosk itself."))] = True,
) -> None:
    from game.cli.playing.kiosk_supervisor import crashes_logged, supervise

    if restart:
        itself = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-m", "game"]
        raise typer.Exit(supervise([*itself, *sys.argv[1:], "--no-restart"]))
    from game.cli.playing.launch import run_console

    with crashes_logged():
        run_console(options.checked_live(source), mirrored, options.checked_cutoff(cutoff_hz), as_kiosk=True)


def play(
    level: Annotated[str, typer.Argument(help=_("See `mimique levels`."))],
    source: Annotated[
        str, typer.Option(help=_("camera[:N], kinect, demo, keyboard, or a video or recording."))
    ] = "camera",
    patient: PatientCode = None,
    rest: RestFrames = None,
    range_mm: Annotated[
        str | None, typer.Option(metavar="L,R", help=_("The comfortable range of each side, in place of calibration."))
    ] = None,
    preset: Annotated[Preset, typer.Option(help=_("The difficulty that --set starts from."))] = Preset.NORMAL,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help=_("Set a parameter."))
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, max=2**31 - 1, help=_("Fixes the rounds of random mode."))] = None,
    mirrored: Mirrored = False,
    cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ,
    headless: Annotated[bool, typer.Option("--headless", help=_("No window, and as fast as possible."))] = False,
    screenshot: Annotated[
        Path | None, typer.Option(metavar="PNG", help=_("Save a picture of the end of play."))
    ] = None,
    as_json: Json = False,
) -> None:
    from game.cli.playing.play import Request, print_result, run_attempt
    from game.levels import level_named

    kind = level_named(level)
    request = Request(
        kind=kind,
        parameters=kind.configure(preset, options.parse_changes(changes)),
        source=source,
        patient=patient,
        rest=options.parse_rest(rest),
        range_mm=options.parse_range(range_mm),
        seed=seed,
        mirrored=mirrored,
        cutoff_hz=options.checked_cutoff(cutoff_hz),
        headless=headless,
        screenshot=screenshot,
    )
    print_result(run_attempt(request), as_json)


def levels(level: Annotated[str | None, typer.Argument()] = None, as_json: Json = False) -> None:
    from game.cli.playing.levels import describe_level, list_levels

    if level is None:
        list_levels(as_json)
    else:
        describe_level(level, as_json)


def demo(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=_("By default, in the data folder."))] = None,
) -> None:
    from game.cli.playing.demo import run_tour

    run_tour(out)
