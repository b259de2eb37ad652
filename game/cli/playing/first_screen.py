"""Start what runs in the window: free play, a patient's programme at home, the console or the kiosk."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from assets.text import system_language, use_language
from engine.host import Host
from engine.sources.source import Source
from game.app import App
from game.cli.source_option import camera_opener, open_source
from game.clinic._offline.stand_in import clinic_setting
from game.clinic.care._home.terms import home_of, may_become_home
from game.clinic.exchange._home.issuing import refuse_at_home
from game.clinic.storage.records import Records
from game.screens._home.camera import HomeCamera
from game.screens.navigation._admission import first_visit
from game.screens.navigation._at_home import HomePractice, open_programme
from game.screens.navigation.console import Desk
from game.screens.navigation.free_play import Route
from game.screens.navigation.kiosk import Kiosk


def play_freely(
    host: Host, source: str, patient: str | None, mirrored: bool, cutoff_hz: float, programme: Path | None = None
) -> None:
    """Run the game until the window is closed: today's programme at a patient's home, and elsewhere free play.

    With a camera as its source, free play opens on the welcome screen. The file of a `programme` is opened first.
    """
    records = Records()
    if patient is None and (home := home_of(records)):
        patient = records.patient_with_id(home.patient_id).code
    with _running(host, records, patient, cutoff_hz) as app:
        _start_game(app, source, mirrored, programme)


def run_clinic(host: Host, source: str, mirrored: bool, cutoff_hz: float, as_kiosk: bool) -> None:
    """Run the therapist's console, or the kiosk, until the window is closed."""
    records = Records(server_may_be_away=as_kiosk)
    refuse_at_home(records)
    with _running(host, records, None, cutoff_hz) as app:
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


def _start_game(app: App, source: str, mirrored: bool, programme: Path | None) -> None:
    """Show the game's first screen."""
    open_camera = camera_opener(source, mirrored)
    if not open_camera:
        app.visit.use(open_source(source, mirrored, app.host))
    home_camera = HomeCamera(app, open_camera)
    if app.visit.home:
        practice = HomePractice(app, home_camera)
        if programme:
            practice.open_programme(programme)
        else:
            practice.start()
        return
    route = Route(app, open_camera or camera_opener("camera", mirrored))
    route.open_console = lambda: _start_console(app, source, mirrored, _return_to(route))
    offer = partial(open_programme, app, home_camera, route.welcome)
    if may_become_home(app.visit.records):
        route._open_programme = offer
    if programme:
        offer(programme)
    elif open_camera:
        route.welcome()
    else:
        route.start()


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
        if not may_become_home(visit.records):  # a first patient has been added
            route._open_programme = None
        route.welcome()

    return come_back
