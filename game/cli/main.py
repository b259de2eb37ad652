"""The commands and their options. Each imports its work when it runs, so that `--help` is quick."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from assets import MissingAssetError
from assets.text import _
from biomech.errors import InputError
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from game.cli import options
from game.cli.administration import listings, safekeeping
from game.cli.administration.patients import patients
from game.cli.administration.server import server
from game.cli.analysis import animation_commands
from game.cli.analysis.skull_commands import skull
from game.cli.options import Cutoff, Json, LiveSource, Mirrored, PatientCode, PupilDistance, RestFrames
from game.cli.output import note
from game.cli.research.surrogate_commands import surrogate
from game.clinic.patients import AffectedSide
from game.presets import Preset

BAD_INPUT = 2

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.add_typer(patients, name="patients")
app.add_typer(server, name="server")
app.add_typer(skull, name="skull")
app.add_typer(surrogate, name="surrogate")
app.add_typer(animation_commands.commands)
app.command(help=_("List a patient's attempts, or with no code those of guests and simulated faces."))(listings.results)
app.command(help=_("List a patient's assessments, likewise."))(listings.assessments)
app.command(help=_("List a patient's recordings, likewise, and export them."))(listings.recordings)
app.command(help=_("Write every attempt, with its patient's code and name."))(safekeeping.export)
app.command(help=_("Write a patient's progress report."))(safekeeping.report)
app.command(help=_("Copy everything that is stored into one file. It works during play."))(safekeeping.backup)
app.command(help=_("Verify a backup, and put it in the place of the present records."))(safekeeping.restore)
app.command(help=_("Show who viewed, changed, exported or erased what."))(safekeeping.audit)


@app.callback(
    invoke_without_command=True, help=_("Mimique: games for facial palsy rehabilitation. Alone, it starts the game.")
)
def game(
    context: typer.Context,
    source: LiveSource = "camera",
    patient: PatientCode = None,
    mirrored: Mirrored = False,
    cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ,
) -> None:
    if context.invoked_subcommand is None:
        from game.cli.playing.launch import run_game

        run_game(options.checked_live(source), patient, mirrored, options.checked_cutoff(cutoff_hz))


@app.command(help=_("Open the therapist's console."))
def console(source: LiveSource = "camera", mirrored: Mirrored = False, cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ) -> None:
    from game.cli.playing.launch import run_console

    run_console(options.checked_live(source), mirrored, options.checked_cutoff(cutoff_hz))


@app.command(help=_("Run the locked kiosk, full screen. It starts again by itself after a crash."))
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


@app.command(help=_("Play one attempt at a level, until it is won, its time is up or the source ends."))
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


@app.command(help=_("Measure every frame of a video, into a CSV file."))
def track(
    video: Path,
    out: Annotated[Path, typer.Option(metavar="CSV")],
    rest: RestFrames = None,
    mirrored: Mirrored = False,
    cutoff_hz: Cutoff = DEFAULT_CUTOFF_HZ,
    pupil_distance_mm: PupilDistance = None,
) -> None:
    from game.cli.analysis.track import write_track

    write_track(
        video,
        out,
        options.parse_rest(rest),
        mirrored,
        options.checked_cutoff(cutoff_hz),
        options.checked_pupil_distance(pupil_distance_mm),
    )


@app.command(help=_("Measure the face in a photo, or in one frame of a video."))
def measure(
    photo: Path,
    out: Annotated[Path | None, typer.Option(metavar="PNG", help=_("Save an annotated picture."))] = None,
    pupil_distance_mm: PupilDistance = None,
    frame: Annotated[int | None, typer.Option(min=0, help=_("Of a video, counted from 0."))] = None,
    mirrored: Mirrored = False,
    as_json: Json = False,
) -> None:
    from game.cli.analysis.measure import measure_photo

    measure_photo(photo, frame, options.checked_pupil_distance(pupil_distance_mm), mirrored, out, as_json)


@app.command(help=_("Measure the five standard movements in videos, photos or a folder of photos, and suggest grades."))
def assess(
    videos: Annotated[
        list[str], typer.Argument(help=_("Movements are recognised; or name one, as in smile=FILE or rest=FILE."))
    ],
    affected_side: Annotated[
        AffectedSide | None, typer.Option(case_sensitive=False, help=_("By default, as the patient's record says."))
    ] = None,
    patient: PatientCode = None,
    confirm: Annotated[
        list[str] | None, typer.Option(metavar="ITEM=GRADE", help=_("The therapist's own grade for an item."))
    ] = None,
    rest: RestFrames = None,
    mirrored: Mirrored = False,
    as_json: Json = False,
    pupil_distance_mm: PupilDistance = None,
) -> None:
    from game.cli.analysis.assess import assess_videos, print_assessment

    confirmed = options.parse_changes(confirm, "--confirm", "voluntary_smile=3")
    print_assessment(
        assess_videos(
            videos,
            affected_side,
            patient,
            options.parse_rest(rest),
            mirrored,
            confirmed,
            options.checked_pupil_distance(pupil_distance_mm),
        ),
        as_json,
    )


@app.command(help=_("Run the tracker's test bench, beside the stock network. See docs/accuracy.md."))
def accuracy(
    folders: Annotated[list[Path] | None, typer.Argument(help=_("Where the bench's clips are."))] = None,
    only: Annotated[list[str] | None, typer.Option(metavar="TRIAL", help=_("Run this trial, and not all."))] = None,
    as_json: Json = False,
    norms: Annotated[
        Path | None, typer.Option(metavar="JSON", help=_("Work out the healthy range and the noise instead."))
    ] = None,
) -> None:
    from game.cli.research.accuracy import _write_norms, measure_accuracy

    if norms:
        _write_norms(folders or [], norms)
    else:
        measure_accuracy(folders or [], only or [], as_json)


@app.command(help=_("Build a head, its skull and its muscles from a photo, or from a video in which the head turns."))
def head(
    video_or_photo: Path,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=_("For head.glb, skull.glb and muscles.csv."))] = None,
    patient: Annotated[str | None, typer.Option(metavar="CODE", help=_("Store it as this patient's head."))] = None,
    pupil_distance_mm: PupilDistance = None,
    rest: RestFrames = None,
    mirrored: Mirrored = False,
) -> None:
    from game.cli.analysis.head import build_head

    build_head(
        video_or_photo,
        out,
        patient,
        options.parse_rest(rest),
        mirrored,
        options.checked_pupil_distance(pupil_distance_mm),
    )


@app.command(help=_("List the levels, or the parameters and presets of one."))
def levels(level: Annotated[str | None, typer.Argument()] = None, as_json: Json = False) -> None:
    from game.cli.playing.levels import describe_level, list_levels

    if level is None:
        list_levels(as_json)
    else:
        describe_level(level, as_json)


@app.command(help=_("Let the demo face play every level offscreen, and save screenshots."))
def demo(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=_("By default, in the data folder."))] = None,
) -> None:
    from game.cli.playing.demo import run_tour

    run_tour(out)


@app.command(help=_("Draw the backdrops of the spa and the garden again, after a change to their code."))
def backdrops(out: Annotated[Path | None, typer.Option(metavar="DIR", help=_("By default, in place."))] = None) -> None:
    from game.cli.research.backdrops import paint_backdrops

    paint_backdrops(out)


@app.command(help=_("Pin the landmarks and muscles to the template again, after a change to it or to the tracker."))
def atlas(
    out: Annotated[Path | None, typer.Option(metavar="NPZ", help=_("By default, in place."))] = None,
    keep_pins: Annotated[
        bool, typer.Option("--keep-pins", help=_("Renew only the tracker's reading, so that the surrogate still fits."))
    ] = False,
) -> None:
    from game.cli.research.atlas import write_atlas

    write_atlas(out, keep_pins)


@app.command(help=_("Measure how near fitted heads come to scanned ones. See docs/anatomy.md."))
def head_accuracy(
    folder: Path,
    correction: Annotated[
        Path | None, typer.Option(metavar="NPZ", help=_("Save the depth correction that they teach."))
    ] = None,
    as_json: Json = False,
) -> None:
    from game.cli.research.head_accuracy import measure_head_accuracy

    measure_head_accuracy(folder, correction, as_json)


@app.command(help=_("Measure speed and memory. See docs/performance.md."))
def bench(
    only: Annotated[list[str] | None, typer.Option(metavar="TRIAL", help=_("Run this trial, and not all."))] = None,
    clip: Annotated[
        Path | None, typer.Option(metavar="VIDEO", help=_("It opens at rest. By default, a rendered face."))
    ] = None,
    peer: Annotated[
        Path | None, typer.Option(metavar="DIR", help=_("MediaPipe's own environment, which is made if need be."))
    ] = None,
    database: Annotated[str, typer.Option(metavar="URL", help=_("An empty database, for 20 kiosks to write to."))] = "",
    as_json: Json = False,
) -> None:
    from game.cli.research.bench import run_bench

    run_bench(only or [], clip, peer, database, as_json)


@app.command(help=_("Check the camera, graphics, sound, data files and database, and say how to mend them."))
def doctor(source: LiveSource = "camera", as_json: Json = False) -> None:
    from game.cli.administration.doctor import run_doctor

    raise typer.Exit(0 if run_doctor(options.checked_live(source), as_json) else 1)


@app.command(help=_("Make a folder that runs on this system with no Python installed."))
def standalone(out: Annotated[Path, typer.Option(metavar="DIR")] = Path("dist")) -> None:
    from game.cli.administration.standalone import build_standalone

    build_standalone(out)


@app.command(help=_("Pack a standalone folder for Windows into an installer. It needs NSIS."))
def installer(
    folder: Annotated[Path, typer.Argument(help=_("What `mimique standalone` made."))] = Path("dist/mimique"),
    out: Annotated[Path, typer.Option(metavar="EXE")] = Path("dist/mimique-setup.exe"),
) -> None:
    from game.cli.administration._installer import build_installer

    build_installer(folder, out)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old console must not turn a name into a crash
    try:
        app(prog_name="mimique")
    except (InputError, MissingAssetError) as error:
        note(str(error))
        sys.exit(BAD_INPUT)
