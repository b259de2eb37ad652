"""Take dropped files on X11, by the XDND protocol.

A drag's messages go to the program that made the window, and there Panda3D would throw them away. So the window names
a hidden one as its proxy, whose messages arrive on a connection of this module's own.
"""

import struct
from pathlib import Path

from engine._drops import xcb
from engine._drops.overhearing import Overhearing
from engine._drops.uri_list import local_paths

VERSION = 5
URI_LIST = "text/uri-list"
_WORDS = ("Aware", "Proxy", "Enter", "TypeList", "Position", "Status", "Drop", "Selection", "Finished", "ActionCopy")
_HAS_TYPE_LIST = 1  # in XdndEnter, which has room for three types only
_SELECTION_PROPERTY = struct.Struct("=20xI8x")  # of SELECTION_NOTIFY; it is 0 if the owner refuses


class X11Target:
    """Answers the program that drags. It only ever agrees to copy, so that program never deletes the file."""

    def __init__(self, window: int) -> None:
        self._window = window
        self._server = xcb.Connection()
        self._atoms = self._server.atoms([URI_LIST, *(f"Xdnd{word}" for word in _WORDS)])
        self._overhearing = Overhearing()
        self._proxy = self._server.hidden_window(window)
        self._offering: int | None = None  # the window whose drag has entered, if it holds files
        self._dropping: int | None = None  # the window that has been asked for the files' names
        for marked in (self._proxy, window):
            self._server.set_property(marked, self._atoms["XdndProxy"], xcb.WINDOW, self._proxy)
            self._server.set_property(marked, self._atoms["XdndAware"], xcb.ATOM, VERSION)
        self._server.flush()

    def poll(self) -> list[Path]:
        dropped = []
        for event in (*self._overhearing.messages(), *self._server.events()):
            if xcb.kind_of(event) == xcb.CLIENT_MESSAGE:
                self._answer(event)
            elif xcb.kind_of(event) == xcb.SELECTION_NOTIFY:
                dropped += self._collect(event)
            self._server.flush()
        return dropped

    def close(self) -> None:
        self._overhearing.close()
        self._server.close()

    def _answer(self, message: bytes) -> None:
        """Follow a drag as it enters the window, moves over it, and is let go."""
        subject, source, *details = xcb.MESSAGE.unpack(message)[3:]
        wanted = source == self._offering
        if subject == self._atoms["XdndEnter"]:
            self._offering = source if self._atoms[URI_LIST] in self._types_offered(source, details) else None
        elif subject == self._atoms["XdndPosition"]:
            self._tell(source, "XdndStatus", wanted, 0, 0, self._action(wanted))
        elif subject == self._atoms["XdndDrop"] and wanted:
            self._dropping = source
            _flags, time = details[:2]
            self._server.ask_for_selection(self._proxy, self._atoms["XdndSelection"], self._atoms[URI_LIST], time)
        elif subject == self._atoms["XdndDrop"]:
            self._finish(source, taken=False)

    def _types_offered(self, source: int, entering: list[int]) -> list[int]:
        flags, *types = entering
        if flags & _HAS_TYPE_LIST:
            listed = self._server.read_property(source, self._atoms["XdndTypeList"], xcb.ATOM)
            types += struct.unpack_from(f"={len(listed) // 4}I", listed)
        return types

    def _collect(self, notice: bytes) -> list[Path]:
        """Read the names that the dragging program has handed over, and tell it that the drop is over."""
        if self._dropping is None:
            return []
        (name,) = _SELECTION_PROPERTY.unpack(notice)
        paths = local_paths(self._server.read_property(self._proxy, name, self._atoms[URI_LIST])) if name else []
        self._finish(self._dropping, taken=bool(paths))
        self._dropping = None
        return paths

    def _finish(self, source: int, taken: bool) -> None:
        self._tell(source, "XdndFinished", taken, self._action(taken), 0, 0)

    def _action(self, agreed: bool) -> int:
        return self._atoms["XdndActionCopy"] if agreed else 0

    def _tell(self, source: int, subject: str, *details: int) -> None:
        message = xcb.MESSAGE.pack(xcb.CLIENT_MESSAGE, 32, source, self._atoms[subject], self._window, *details)
        self._server.send(source, message)
