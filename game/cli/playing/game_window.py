"""Open the game's window. If Mimique cannot start, show the reason in it."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from assets.text import _
from biomech.errors import InputError
from engine._workers import described
from engine.host import Host, NoDisplayError
from engine.quality import Quality
from game.cli.playing._fault_log import log, worker_faults_logged
from game.cli.playing.instance_lock import only_copy
from game.clinic.storage.computer_settings import Machine, data_folder
from game.screens.splash import show_splash

COMPLAINT_S = 12.0


def window() -> Host:
    """Open the window at the graphics quality that is set for this computer, or raise NoDisplayError.

    Faulty settings are ignored here. They are reported later, when there is a window to report them in.
    """
    quality = Quality.AUTO
    with suppress(InputError):
        quality = Quality(Machine.of(data_folder()).quality)
    return Host(quality=quality)


@contextmanager
def _refusal_shown() -> Iterator[None]:
    """Show an InputError from the block in a window of its own, in a standalone build, where nobody sees a terminal."""
    try:
        yield
    except InputError as error:
        if getattr(sys, "frozen", False):
            with suppress(NoDisplayError), closing(window()) as host:
                show_splash(host, str(error), COMPLAINT_S)
        raise


@contextmanager
def _window(alone: bool, unattended: bool = False) -> Iterator[Host]:
    """Open the window on a splash screen, and log any unexpected error that ends it.

    With `alone`, refuse to start if another game or kiosk is running. Where nobody sees a terminal (an `unattended`
    kiosk or a standalone build), the reason why Mimique cannot start is shown in the window too.
    """
    with ExitStack() as stack:
        if alone:
            with _refusal_shown():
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
            if not unattended:  # a kiosk logs its crashes itself, in `crashes_logged`
                log(described(error))
            raise
