"""Speak to the X server on a connection of one's own.

This uses XCB, on which Xlib is built. Xlib hands errors to one handler for the whole process, and ends the process when
a connection breaks. With XCB an error is one more event, and a broken connection falls silent.
"""

import ctypes
import struct
from collections.abc import Iterator, Sequence
from ctypes import c_char_p, c_uint8, c_uint16, c_uint32, c_void_p

EVENT_BYTES = 32
SELECTION_NOTIFY, CLIENT_MESSAGE = 31, 33  # kinds of event
ATOM, WINDOW = 4, 33  # types of property
MESSAGE = struct.Struct(
    "=BBxxII5I"
)  # the kind of event, the bits in a number, the window, the subject, and five numbers
MOST_PROPERTY_BYTES = 2**22

_INPUT_ONLY = 2
_REPLACE = 0
# A reply is asked for with its request's number, which C wraps in a structure that is passed as the number itself is.
_FUNCTIONS = {
    "xcb_connect": (c_void_p, c_char_p, c_void_p),
    "xcb_connection_has_error": (ctypes.c_int, c_void_p),
    "xcb_disconnect": (None, c_void_p),
    "xcb_flush": (ctypes.c_int, c_void_p),
    "xcb_poll_for_event": (c_void_p, c_void_p),
    "xcb_generate_id": (c_uint32, c_void_p),
    "xcb_create_window": (c_uint32, c_void_p, c_uint8, c_uint32, c_uint32, *[c_uint16] * 6, *[c_uint32] * 2, c_void_p),
    "xcb_intern_atom": (c_uint32, c_void_p, c_uint8, c_uint16, c_char_p),
    "xcb_intern_atom_reply": (c_void_p, c_void_p, c_uint32, c_void_p),
    "xcb_change_property": (c_uint32, c_void_p, c_uint8, *[c_uint32] * 3, c_uint8, c_uint32, c_char_p),
    "xcb_get_property": (c_uint32, c_void_p, c_uint8, *[c_uint32] * 5),
    "xcb_get_property_reply": (c_void_p, c_void_p, c_uint32, c_void_p),
    "xcb_get_property_value": (c_void_p, c_void_p),
    "xcb_get_property_value_length": (ctypes.c_int, c_void_p),
    "xcb_convert_selection": (c_uint32, c_void_p, *[c_uint32] * 5),
    "xcb_send_event": (c_uint32, c_void_p, c_uint8, c_uint32, c_uint32, c_char_p),
    "free": (None, c_void_p),
}


class Connection:
    """Makes the few requests that dragging needs. One that fails, as for a window that has gone, has no effect."""

    def __init__(self) -> None:
        """Connect to the display that `DISPLAY` names. Raises OSError."""
        # These calls keep Python's lock: they are short, and winning it back from a busy worker would cost every frame.
        self._xcb = ctypes.PyDLL("libxcb.so.1")
        for name, (result, *arguments) in _FUNCTIONS.items():
            function = getattr(self._xcb, name)
            function.restype = result
            function.argtypes = arguments
        self._link = self._xcb.xcb_connect(None, None)
        if self._xcb.xcb_connection_has_error(self._link):
            self.close()
            raise OSError("the X server refused the connection")

    def close(self) -> None:
        self._xcb.xcb_disconnect(self._link)

    def flush(self) -> None:
        """Send the requests that have been made."""
        self._xcb.xcb_flush(self._link)

    def events(self) -> Iterator[bytes]:
        """Yield the events that have arrived, as the protocol lays them out, and wait for none."""
        while address := self._xcb.xcb_poll_for_event(self._link):
            event = ctypes.string_at(address, EVENT_BYTES)
            self._xcb.free(address)
            yield event

    def atoms(self, names: Sequence[str]) -> dict[str, int]:
        """Return the server's number for each name. Raises OSError."""
        requests = {name: self._xcb.xcb_intern_atom(self._link, False, len(name), name.encode()) for name in names}
        atoms = {}
        for name, request in requests.items():
            if not (reply := self._xcb.xcb_intern_atom_reply(self._link, request, None)):
                raise OSError("the X server gave no answer")
            atoms[name] = c_uint32.from_address(reply + 8).value  # it follows the header that every reply has
            self._xcb.free(reply)
        return atoms

    def hidden_window(self, parent: int) -> int:
        """Make a window that is never shown, and whose messages arrive on this connection."""
        window: int = self._xcb.xcb_generate_id(self._link)
        self._xcb.xcb_create_window(self._link, 0, window, parent, 0, 0, 1, 1, 0, _INPUT_ONLY, 0, 0, None)
        return window

    def set_property(self, window: int, name: int, kind: int, number: int) -> None:
        self._xcb.xcb_change_property(self._link, _REPLACE, window, name, kind, 32, 1, struct.pack("=I", number))

    def read_property(self, window: int, name: int, kind: int) -> bytes:
        """Return a property's content. It is empty if the property is missing, of another type, or too long."""
        request = self._xcb.xcb_get_property(self._link, False, window, name, kind, 0, MOST_PROPERTY_BYTES // 4)
        if not (reply := self._xcb.xcb_get_property_reply(self._link, request, None)):
            return b""
        length = self._xcb.xcb_get_property_value_length(reply)
        content = ctypes.string_at(self._xcb.xcb_get_property_value(reply), length)
        self._xcb.free(reply)
        return content if length < MOST_PROPERTY_BYTES else b""

    def ask_for_selection(self, window: int, selection: int, kind: int, time: int) -> None:
        """Ask a selection's owner to put it in the window's property of the same name. SELECTION_NOTIFY answers."""
        self._xcb.xcb_convert_selection(self._link, window, selection, kind, selection, time)

    def send(self, window: int, event: bytes) -> None:
        """Send an event to the program that made a window."""
        self._xcb.xcb_send_event(self._link, False, window, 0, event)


def kind_of(event: bytes) -> int:
    """Return an event's kind, without the bit which tells that a program sent it."""
    return event[0] & 0x7F
