"""`mimique demo` lets the demo face play every level offscreen, and saves screenshots."""

from contextlib import closing
from pathlib import Path

from assets.text import _
from engine.host import Host
from engine.picture_files import save_picture
from game.app import App
from game.cli.playing.play import summary
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.levels.rules.level import Level
from game.play import headless
from game.play.attempt import Attempt
from game.play.visit import Visit
from game.screens.navigation.free_play import Route
from game.screens.patient.play import PlayScreen


def run_tour(folder: Path | None) -> None:
    """Play every level, print its result, and save a screenshot of it and one of the list of levels in `folder`."""
    records = Records()
    folder = folder or records.folder / "screenshots"
    with closing(Visit(records)) as visit, closing(Host(offscreen=True)) as host:
        route = Route(App(host, visit))
        exercises = list(dict.fromkeys(kind.exercise for kind in LEVELS))
        headless.calibrate(visit.player, exercises)
        print(_("The demo face is a simulated patient with a weak right side."))
        for kind in LEVELS:
            attempt = _play(route, kind, folder / f"{kind.name}.png")
            print(summary(attempt.result()), flush=True)
        route.browse()
        for _picture in LEVELS:
            host.step(0)
        save_picture(host.screenshot(), folder / "levels.png")
    print(_("Screenshots are in {folder}").format(folder=folder.resolve()))


def _play(route: Route, kind: type[Level], picture: Path) -> Attempt:
    """Play one attempt at a level, and save a screenshot part of the way through it."""
    app = route.app
    player = app.visit.player
    attempt = app.visit.begin(kind, kind.configure())
    lane = attempt.level.lanes[0]
    headless.play(player, attempt, until=lambda: lane.score >= 2 and lane.hold.progress > 0.6)
    screen = PlayScreen(route, attempt)
    app.show(screen)
    screen.settle()
    save_picture(app.host.screenshot(), picture)
    headless.play(player, attempt)
    return attempt
