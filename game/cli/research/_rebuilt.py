"""Choose where a rebuilder writes by default, and tell the user how to put the new file to use."""

from pathlib import Path

from assets import FOLDER
from assets.text import _
from game.cli.output import note

REBUILT = Path("rebuilt")  # in the working folder


def default_output(installed: Path) -> Path:
    """Return the path under `rebuilt` that mirrors a path under `assets`, so that the installed file is kept."""
    return REBUILT / installed.relative_to(FOLDER)


def say_how_to_install(written: Path, installed: Path) -> None:
    """Say where a file was written and, unless it is the installed file, where to copy it."""
    if written.resolve() == installed.resolve():
        note(_("Written to {path}").format(path=written))
    else:
        note(_("Written to {path}. To use it, copy it over {installed}.").format(path=written, installed=installed))
