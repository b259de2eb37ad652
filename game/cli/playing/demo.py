"""`mimique demo` lets the demo face play every level offscreen, and saves screenshots and what the voice said."""

from contextlib import closing
from pathlib import Path

from assets.text import _
from biomech.formats.whole_files import write_whole
from engine.host import Host
from engine.picture_files import save_picture
from engine.sources.simulated import FPS
from game._voice import Voice
from game.app import App
from game.cli.playing.play import summary
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.levels.rules.level import Level
from game.play import headless
from game.play.attempt import Attempt
from game.play.visit import Visit
from game.screens.navigation.free_play import Route
from game.screens.parts._guidance.narrator import Narrator, introduction, verdict
from game.screens.patient.play import PlayScreen


def run_tour(folder: Path | None) -> None:
    """Play every level and print its result. `folder` gets its screenshot and transcript, and the list of levels."""
    records = Records()
    folder = folder or records.folder / "screenshots"
    with closing(Visit(records)) as visit, closing(Host(offscreen=True)) as host:
        route = Route(App(host, visit))
        exercises = list(dict.fromkeys(kind.exercise for kind in LEVELS))
        headless.calibrate(visit.player, exercises)
        print(_("The demo face is a simulated patient with a weak right side."))
        for kind in LEVELS:
            attempt = _play(route, kind, folder)
            print(summary(attempt.result()), flush=True)
        route.browse()
        for _picture in LEVELS:
            host.step(0)
        save_picture(host.screenshot(), folder / "levels.png")
    print(_("Screenshots are in {folder}").format(folder=folder.resolve()))


def _play(route: Route, kind: type[Level], folder: Path) -> Attempt:
    """Play one attempt at a level. Save a screenshot part of the way through it, and all that was said."""
    app = route.app
    player = app.visit.player
    attempt = app.visit.begin(kind, kind.configure())
    lane = attempt.level.lanes[0]
    voice = Voice(app.speaker, in_real_time=False)  # not the window's own, which showing a screen would hush
    narrator = Narrator(voice, attempt)

    def narrate() -> bool:
        voice.update(1 / FPS)
        narrator.update(1 / FPS)
        return False

    _say_all(voice, *introduction(kind))
    headless.play(player, attempt, until=lambda: narrate() or (lane.score >= 2 and lane.hold.progress > 0.6))
    screen = PlayScreen(route, attempt)
    app.show(screen)
    screen.settle()
    save_picture(app.host.screenshot(), folder / f"{kind.name}.png")
    headless.play(player, attempt, until=narrate)
    narrate()  # the last point
    _say_all(voice, verdict(attempt))
    lines = (f"{said.start_s:.2f}\t{said.text}\n" for said in voice.said)
    write_whole(folder / f"{kind.name}.txt", "".join(lines).encode())
    return attempt


def _say_all(voice: Voice, *sentences: str) -> None:
    voice.say(*sentences)
    while voice.busy:
        voice.update(1 / FPS)
