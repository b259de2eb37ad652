"""List every command of `mimique`, in the groups that `--help` shows.

A command's options are declared in its own package. It imports its work only when it runs, so `--help` is quick.
"""

import io
import sys
from collections.abc import Callable

import typer

from assets import MissingAssetError
from assets.text import _
from biomech.errors import InputError
from engine._process import claim_process
from game.cli.administration import listings, safekeeping
from game.cli.administration._home import home
from game.cli.administration.commands import associate, doctor, installer, standalone
from game.cli.administration.patients import patients
from game.cli.administration.server import server
from game.cli.analysis import animation_commands
from game.cli.analysis.commands import assess, head, measure, track
from game.cli.analysis.skull_commands import skull
from game.cli.options import ADMINISTRATION_PANEL, ANALYSIS_PANEL, PLAYING_PANEL, RESEARCH_PANEL
from game.cli.output import note
from game.cli.playing._given_file import as_option
from game.cli.playing.commands import console, demo, game, kiosk, levels, play
from game.cli.research.commands import (
    accuracy,
    animation_accuracy,
    atlas,
    backdrops,
    bench,
    exertion_train,
    head_accuracy,
)
from game.cli.research.surrogate_commands import surrogate

BAD_INPUT = 2

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


def _add(command: Callable[..., None], panel: str, summary: str) -> None:
    """Register a command, which `--help` lists in `panel` with its summary."""
    app.command(help=summary, rich_help_panel=panel)(command)


app.callback(
    invoke_without_command=True, help=_("Mimique: games for facial palsy rehabilitation. Alone, it starts the game.")
)(game)
_add(console, PLAYING_PANEL, _("Open the therapist's console."))
_add(kiosk, PLAYING_PANEL, _("Run the locked kiosk, full screen. It starts again by itself after a crash."))
_add(play, PLAYING_PANEL, _("Play one attempt at a level, until it is won, its time is up or the source ends."))
_add(levels, PLAYING_PANEL, _("List the levels, or the parameters and presets of one."))
_add(demo, PLAYING_PANEL, _("Let the demo face play every level offscreen, and save screenshots."))

_add(track, ANALYSIS_PANEL, _("Measure every frame of a video, into a CSV file."))
_add(measure, ANALYSIS_PANEL, _("Measure the face in a photo, or in one frame of a video."))
_add(
    assess,
    ANALYSIS_PANEL,
    _("Measure the five standard movements in videos, photos or a folder of photos, and suggest grades."),
)
_add(
    head,
    ANALYSIS_PANEL,
    _("Build a head, its skull and its muscles from a photo, or from a video in which the head turns."),
)
app.add_typer(skull, name="skull", rich_help_panel=ANALYSIS_PANEL)
app.add_typer(animation_commands.commands)

_add(
    listings.results,
    ADMINISTRATION_PANEL,
    _("List a patient's attempts, or with no code those of guests and simulated faces."),
)
_add(listings.assessments, ADMINISTRATION_PANEL, _("List a patient's assessments, likewise."))
_add(listings.recordings, ADMINISTRATION_PANEL, _("List a patient's recordings, likewise, and export them."))
_add(
    safekeeping.export, ADMINISTRATION_PANEL, _("Write every attempt or assessment, with its patient's code and name.")
)
_add(safekeeping.report, ADMINISTRATION_PANEL, _("Write a patient's progress report."))
_add(safekeeping.sheet, ADMINISTRATION_PANEL, _("Write a patient's exercise sheet and diary, in their language."))
_add(safekeeping.backup, ADMINISTRATION_PANEL, _("Copy everything that is stored into one file. It works during play."))
_add(safekeeping.restore, ADMINISTRATION_PANEL, _("Verify a backup, and put it in the place of the present records."))
_add(safekeeping.merge, ADMINISTRATION_PANEL, _("Join another computer's backup to these records, after a preview."))
_add(safekeeping.audit, ADMINISTRATION_PANEL, _("Show who viewed, changed, exported or erased what."))
_add(
    doctor,
    ADMINISTRATION_PANEL,
    _("Check the camera, graphics, sound, data files and database, and say how to mend them."),
)
_add(associate, ADMINISTRATION_PANEL, _("Make a double click on a programme's file open it in Mimique."))
_add(standalone, ADMINISTRATION_PANEL, _("Make a folder that runs on this system with no Python installed."))
_add(installer, ADMINISTRATION_PANEL, _("Pack a standalone folder for Windows into an installer. It needs NSIS."))
app.add_typer(patients, name="patients", rich_help_panel=ADMINISTRATION_PANEL)
app.add_typer(home, name="home", rich_help_panel=ADMINISTRATION_PANEL)
app.add_typer(server, name="server", rich_help_panel=ADMINISTRATION_PANEL)

_add(bench, RESEARCH_PANEL, _("Measure speed and memory. See docs/performance.md."))
_add(accuracy, RESEARCH_PANEL, _("Run the tracker's test bench, beside the stock network. See docs/accuracy.md."))
_add(head_accuracy, RESEARCH_PANEL, _("Measure how near fitted heads come to scanned ones. See docs/anatomy.md."))
_add(
    animation_accuracy,
    RESEARCH_PANEL,
    _("Repeat the papers' experiments on driving, retargeting and regions. See docs/animation.md."),
)
_add(
    atlas,
    RESEARCH_PANEL,
    _("Pin the landmarks and muscles to the template again, after a change to it or to the tracker."),
)
_add(backdrops, RESEARCH_PANEL, _("Draw the backdrops again, after a change to their code."))
_add(
    exertion_train,
    RESEARCH_PANEL,
    _("Learn the heart rate and the expressions from your own captures, one file for each person."),
)
app.add_typer(surrogate, name="surrogate", rich_help_panel=RESEARCH_PANEL)


def main() -> None:
    """Run the command that the process was started with. Bad input exits with 2."""
    claim_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old console must not turn a name into a crash
    try:
        app(as_option(sys.argv[1:]), prog_name="mimique")
    except (InputError, MissingAssetError) as error:
        note(str(error))
        sys.exit(BAD_INPUT)
