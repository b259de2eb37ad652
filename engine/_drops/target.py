"""Make a window take dropped files, in the way of its system."""

import sys
from pathlib import Path
from typing import Protocol

from panda3d.core import GraphicsWindow

from engine._drops.windows import WindowsTarget
from engine._drops.x11 import X11Target
from engine._workers import report


class DropTarget(Protocol):
    """Takes the files that are dropped on one window. Only the thread that opened the window may use it."""

    def poll(self) -> list[Path]:
        """Return the files and folders that have been dropped since the last call. It waits for no other program."""

    def close(self) -> None:
        """Stop taking drops. The window may be gone already."""


def drop_target(window: GraphicsWindow) -> DropTarget | None:
    """Let files be dropped on a window. Returns None on macOS, and wherever the system refuses."""
    try:
        handle = window.get_window_handle().get_int_handle()
        if sys.platform == "win32":
            return WindowsTarget(handle)
        if sys.platform != "darwin":
            return X11Target(handle)
    except Exception as error:  # the game works as well without, since a file can also be browsed for
        report("drops", error)
    return None
