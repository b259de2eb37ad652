"""Where a rebuilder writes when it is not told, and how its file is then put to use."""

from pathlib import Path

from assets import FOLDER
from assets.text import _
from game.cli.output import note

REBUILT = Path("rebuilt")  # in the working folder


def default_output(installed: Path) -> Path:
    """Return the place in `rebuilt` that stands for a file or folder of `assets`, so that the installed one is kept."""
    return REBUILT / installed.relative_to(FOLDER)


def say_how_to_install(written: Path, installed: Path) -> None:
    if written.resolve() == installed.resolve():
        note(_("Written to {path}").format(path=written))
    else:
        note(_("Written to {path}. To use it, copy it over {installed}.").format(path=written, installed=installed))
