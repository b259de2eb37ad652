"""Start what runs in the window: free play, the console or the kiosk."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from assets.text import system_language, use_language
from engine.host import Host
from engine.sources.source import Source
from game.app import App
from game.cli.source_option import camera_opener, open_source
from game.clinic._offline.stand_in import clinic_setting
from game.clinic.storage.records import Records
from game.screens.navigation._admission import first_visit
from game.screens.navigation.console import Desk
from game.screens.navigation.free_play import Route
from game.screens.navigation.kiosk import Kiosk


def play_freely(host: Host, source: str, patient: str | None, mirrored: bool, cutoff_hz: float) -> None:
    """Run free play until the window is closed. With a camera as its source, it opens on the welcome screen."""
    with _running(host, Records(), patient, cutoff_hz) as app:
        open_camera = camera_opener(source, mirrored)
        route = Route(app, open_camera or camera_opener("camera", mirrored))
        route.open_console = lambda: _start_console(app, source, mirrored, _return_to(route))
        if open_camera:
            route.welcome()
        else:
            app.visit.use(open_source(source, mirrored, host))
            route.start()


def run_clinic(host: Host, source: str, mirrored: bool, cutoff_hz: float, as_kiosk: bool) -> None:
    """Run the therapist's console, or the kiosk, until the window is closed."""
    with _running(host, Records(server_may_be_away=as_kiosk), None, cutoff_hz) as app:
        if as_kiosk:
            Kiosk(app, lambda: open_source(source, mirrored, host)).start()
        else:
            _start_console(app, source, mirrored, host.stop)


@contextmanager
def _running(host: Host, records: Records, patient: str | None, cutoff_hz: float) -> Iterator[App]:
    """Yield the app so that the caller can choose its first screen, and then run it until it ends."""
    with closing(first_visit(records, patient, cutoff_hz)) as visit:
        patient_language = visit.owner and visit.owner.language
        use_language(patient_language or clinic_setting(visit.records, "language") or system_language())
        app = App(host, visit)
        yield app
        app.run()
    if visit.storage_error:
        raise visit.storage_error


def _start_console(app: App, source: str, mirrored: bool, done: Callable[[], None]) -> None:
    """Open the therapist's console, which calls `done` when the therapist leaves it."""

    def opener() -> Source:
        return open_source(source, mirrored, app.host)

    def start_kiosk() -> None:
        app.receive(app.visit.successor(None))
        Kiosk(app, desk.open_source).start()

    desk = Desk(app, None if app.visit.player.source.live else opener, done, start_kiosk)
    desk.start()


def _return_to(route: Route) -> Callable[[], None]:
    """Return a function that goes back from the console to the welcome screen of free play.

    The console may have switched to other patients, so the function first restores the original player's visit.
    """
    visit = route.app.visit

    def come_back() -> None:
        if route.app.visit is not visit:
            route.app.receive(visit)
        route.welcome()

    return come_back
