"""Launch the game, the console or the kiosk. The window opens before the rest of the game is imported."""

from assets.text import _
from biomech.errors import InputError
from engine.host import NoDisplayError
from game.cli.output import note
from game.cli.playing.game_window import _window


def run_game(source: str, patient: str | None, mirrored: bool, cutoff_hz: float) -> None:
    """Run free play in a window. With no display, let the demo face play offscreen instead."""
    try:
        with _window(alone=True) as host:
            from game.cli.playing.first_screen import play_freely

            play_freely(host, source, patient, mirrored, cutoff_hz)
    except NoDisplayError:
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
        raise InputError(_("This needs a display, and there is none. Start it on the desktop.")) from None
