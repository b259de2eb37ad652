"""Launch the game, the console or the kiosk. The window opens before the rest of the game is imported."""

from contextlib import suppress
from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from engine.host import NoDisplayError
from game.cli.output import note
from game.cli.playing.game_window import _refusal_shown, _window
from game.clinic.storage.failures import StorageError


def run_game(source: str, patient: str | None, mirrored: bool, cutoff_hz: float, programme: Path | None = None) -> None:
    """Run the game in a window, opening a `programme` first. With no display, the demo face plays offscreen instead."""
    if programme:
        from game.screens._home.programme_files import check_programme

        with _refusal_shown():
            check_programme(programme)
    try:
        with _window(alone=True) as host:
            from game.cli.playing.first_screen import play_freely

            play_freely(host, source, patient, mirrored, cutoff_hz, programme)
    except NoDisplayError:
        if programme:
            raise InputError(_("There is no display, so open the file with `mimique home open`.")) from None
        from game.cli.playing.demo import run_tour

        note(_("There is no display, so the demo face plays offscreen."))
        run_tour(None)


def run_console(source: str, mirrored: bool, cutoff_hz: float, as_kiosk: bool = False) -> None:
    """Run the console or the kiosk in a window. With no display, raise InputError."""
    try:
        with _window(alone=as_kiosk, unattended=as_kiosk) as host:
            from game.cli.playing.first_screen import run_clinic

            run_clinic(host, source, mirrored, cutoff_hz, as_kiosk)
    except NoDisplayError:
        from game.clinic.exchange._home.issuing import refuse_at_home
        from game.clinic.storage.records import Records

        with suppress(StorageError):
            refuse_at_home(Records())  # there a display would not help
        raise InputError(_("This needs a display, and there is none. Start it on the desktop.")) from None
