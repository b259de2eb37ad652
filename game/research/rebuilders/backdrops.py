"""Light the places where the game is played, and draw the pictures that the stage shows of them."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from assets.text import _
from biomech.arrays import Array
from engine.host import Host
from engine.render.backdrop import paint_backdrop
from game.analysis._listener import Listener
from game.scenery._lake.lake import dusk, dusk_scenery, morning, morning_scenery
from game.scenery._seaside.beach import beach, beach_scenery
from game.scenery._seaside.terrace import terrace, terrace_scenery
from game.scenery.garden import garden, garden_scenery
from game.scenery.spa import spa, spa_scenery

SETS = (
    (spa, spa_scenery),
    (garden, garden_scenery),
    (beach, beach_scenery),
    (terrace, terrace_scenery),
    (dusk, dusk_scenery),
    (morning, morning_scenery),
)


def painted_backdrops(listener: Listener) -> Iterator[tuple[Path, Array]]:
    """Yield a fresh picture of each set, with the path of the installed one."""
    with closing(Host(offscreen=True)) as host:
        for place, scenery in listener.progress(SETS, _("Lighting the scenery"), len(SETS)):
            installed = place().backdrop
            assert isinstance(installed, Path)
            yield installed, paint_backdrop(host, place(), *scenery())
