"""`mimique backdrops` writes new pictures of the places where the game is played."""

from pathlib import Path

from engine.picture_files import save_picture
from game.cli.output import TERMINAL
from game.cli.research._rebuilt import default_output, say_how_to_install
from game.research.rebuilders.backdrops import painted_backdrops


def paint_backdrops(folder: Path | None) -> None:
    for installed, picture in painted_backdrops(TERMINAL):
        path = folder / installed.name if folder else default_output(installed)
        save_picture(picture, path)
        say_how_to_install(path, installed)
