"""`mimique` alone, `mimique console` and the kiosk's window. It opens before the rest of the game is imported."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from assets.text import _
from biomech.errors import InputError
from engine._workers import described
from engine.host import Host, NoDisplayError
from engine.quality import Quality
from game.cli._fault_log import log, worker_faults_logged
from game.cli.console import note
from game.cli.single import only_copy
from game.clinic.machine import Machine, data_folder
from game.screens.splash import show_splash

COMPLAINT_S = 12.0


def run_game(source: str, patient: str | None, mirrored: bool, cutoff_hz: float) -> None:
    try:
        with _window(alone=True) as host:
            from game.cli.routes import play_freely

            play_freely(host, source, patient, mirrored, cutoff_hz)
    except NoDisplayError:
        from game.cli.tour import run_tour

        note(_("There is no display, so the demo face plays offscreen."))
        run_tour(None)


def run_console(source: str, mirrored: bool, cutoff_hz: float, as_kiosk: bool = False) -> None:
    try:
        with _window(alone=as_kiosk, unattended=as_kiosk) as host:
            from game.cli.routes import run_clinic

            run_clinic(host, source, mirrored, cutoff_hz, as_kiosk)
    except NoDisplayError:
        raise InputError(_("This needs a display, and there is none. Start it on the desktop.")) from None


def window() -> Host:
    """Raises NoDisplayError. Faulty settings are reported later, when there is a window to say so in."""
    quality = Quality.AUTO
    with suppress(InputError):
        quality = Quality(Machine.of(data_folder()).quality)
    return Host(quality=quality)


@contextmanager
def _window(alone: bool, unattended: bool = False) -> Iterator[Host]:
    """Where nobody sees a terminal, the reason why Mimique cannot start is shown in the window too."""
    with ExitStack() as stack:
        if alone:
            stack.enter_context(only_copy(data_folder()))
        stack.enter_context(worker_faults_logged())
        host = stack.enter_context(closing(window()))
        show_splash(host, _("One moment…"))
        try:
            yield host
        except InputError as error:
            if unattended or getattr(sys, "frozen", False):
                show_splash(host, str(error), COMPLAINT_S)
            raise
        except Exception as error:
            if not unattended:  # a kiosk logs its own
                log(described(error))
            raise
