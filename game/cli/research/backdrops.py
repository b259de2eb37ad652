"""`mimique backdrops`."""

from contextlib import closing
from pathlib import Path

from assets.text import _
from engine.host import Host
from engine.picture_files import save_picture
from engine.render.backdrop import paint_backdrop
from game.cli.output import note, with_progress
from game.scenery.garden import garden, garden_scenery
from game.scenery.spa import spa, spa_scenery

SETS = ((spa, spa_scenery), (garden, garden_scenery))


def paint_backdrops(folder: Path | None) -> None:
    with closing(Host(offscreen=True)) as host:
        for place, scenery in with_progress(SETS, _("Lighting the scenery"), len(SETS)):
            shipped = place().backdrop
            assert isinstance(shipped, Path)
            path = (folder or shipped.parent) / shipped.name
            save_picture(paint_backdrop(host, place(), *scenery()), path)
            note(str(path))
