"""Overhear the messages that other programs send to Panda3D's own connection to the X server.

Some Wayland desktops pass a window's proxy by, and send a drag's messages straight to the window. Xlib lets a library
choose the function that decodes each kind of event, so this stands in front of the one for such messages.
"""

import ctypes
import os
import sys
from ctypes import c_int, c_void_p

from engine._drops.xcb import CLIENT_MESSAGE, EVENT_BYTES

_Decoder = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)  # the connection, the decoded event, the raw one


class Overhearing:
    """Keeps a copy of each message. Only OpenGL tells which connection is Panda3D's, so without it there are none."""

    def __init__(self) -> None:
        self._heard: list[bytes] = []
        self._display = _opengl_display()
        if self._display:
            self._set_decoder = ctypes.CDLL("libX11.so.6").XESetWireToEvent
            self._set_decoder.argtypes = (c_void_p, c_int, _Decoder)
            self._set_decoder.restype = _Decoder
            self._decoder = _Decoder(self._decode)  # Xlib holds only its address, so it is kept alive here
            self._usual_decoder = self._set_decoder(self._display, CLIENT_MESSAGE, self._decoder)

    def messages(self) -> list[bytes]:
        """Return the messages that have arrived since the last call, as the protocol lays them out."""
        heard, self._heard = self._heard, []
        return heard

    def close(self) -> None:
        """Give Xlib its own function back. The connection is still there, since the host never frees it."""
        if self._display:
            self._set_decoder(self._display, CLIENT_MESSAGE, self._usual_decoder)

    def _decode(self, display: int, decoded: int, raw: int) -> int:
        self._heard.append(ctypes.string_at(raw, EVENT_BYTES))
        return int(self._usual_decoder(display, decoded, raw))


def _opengl_display() -> int | None:
    """Return the address of the connection through which this thread draws with OpenGL, or None."""
    if sys.platform == "win32":
        raise NotImplementedError
    try:
        current = ctypes.CDLL("libGL.so.1", os.RTLD_NOLOAD).glXGetCurrentDisplay
    except OSError:
        return None
    current.restype = c_void_p
    display: int | None = current()
    return display
