"""Drags files as another program would: by the XDND protocol on X11, and with Explorer's message on Windows."""

import ctypes
import struct

from engine._drops import xcb
from tests.waiting import eventually

SELECTION_REQUEST = 30
WM_DROPFILES, EXTENDED_STYLE, ACCEPTS_FILES = 0x233, -20, 0x10


def drop_on_windows(window, paths):
    user, kernel = ctypes.windll.user32, ctypes.WinDLL("kernel32")
    assert user.GetWindowLongW(window, EXTENDED_STYLE) & ACCEPTS_FILES
    names = "".join(f"{path}\0" for path in paths) + "\0"
    content = struct.pack("=I12xI", 20, True) + names.encode("utf-16-le")  # DROPFILES: where the wide names start
    kernel.GlobalAlloc.restype = ctypes.c_void_p
    memory = ctypes.c_void_p(kernel.GlobalAlloc(0, len(content)))
    ctypes.memmove(memory, content, len(content))
    assert user.PostMessageW(window, WM_DROPFILES, memory, 0)


class Drag(xcb.Connection):
    """One drag over an X11 window. Whenever it waits for an answer, it calls `meanwhile`, which makes a frame."""

    def __init__(self, window, meanwhile, by_proxy=True):
        super().__init__()
        self._window = window
        self._meanwhile = meanwhile
        self._source = self.hidden_window(window)
        assert self.read_property(window, self.atom("XdndAware"), xcb.ATOM)
        (proxy,) = struct.unpack("=I", self.read_property(window, self.atom("XdndProxy"), xcb.WINDOW))
        self._addressee = proxy if by_proxy else window
        self._xcb.xcb_set_selection_owner(ctypes.c_void_p(self._link), self._source, self.atom("XdndSelection"), 0)

    def atom(self, name):
        return self.atoms([name])[name]

    def enter(self, types=("text/uri-list",)):
        """Offers to move what it holds, and returns the action that the window agrees to, or 0."""
        offered = [self.atom(name) for name in types]
        self._put(self._source, self.atom("XdndTypeList"), xcb.ATOM, 32, struct.pack(f"={len(types)}I", *offered))
        self.say("XdndEnter", 5 << 24 | (len(offered) > 3), *[*offered, 0, 0][:3])
        self.say("XdndPosition", 0, 0, 0, self.atom("XdndActionMove"))
        flags, _origin, _size, action = self._answer("XdndStatus")
        return action if flags & 1 else 0

    def let_go(self, uri_list):
        """Returns whether the window took the files. With None, it refuses to hand their names over."""
        self.say("XdndDrop", 0, 0, 0, 0)
        return bool(self._answer("XdndFinished", uri_list)[0] & 1)

    def say(self, subject, *details):
        message = xcb.MESSAGE.pack(xcb.CLIENT_MESSAGE, 32, self._window, self.atom(subject), self._source, *details)
        self.send(self._addressee, message)
        self.atom(subject)  # by its answer, the server has passed the message on

    def _answer(self, subject, uri_list=None):
        while True:
            event = eventually(lambda: next(self.events(), None), self._meanwhile)
            if xcb.kind_of(event) == SELECTION_REQUEST:
                self._hand_over(event, uri_list)
            elif xcb.kind_of(event) == xcb.CLIENT_MESSAGE:
                answered, window, *details = xcb.MESSAGE.unpack(event)[3:]
                assert (answered, window) == (self.atom(subject), self._window)
                return details

    def _hand_over(self, request, uri_list):
        time, asker, selection, kind, name = struct.unpack("=4xI4x4I4x", request)
        if uri_list is None:
            name = 0
        else:
            self._put(asker, name, kind, 8, uri_list)
        self.send(asker, struct.pack("=B3x5I8x", xcb.SELECTION_NOTIFY, time, asker, selection, kind, name))
        self.flush()

    def _put(self, window, name, kind, bits, content):
        self._xcb.xcb_change_property(self._link, 0, window, name, kind, bits, len(content) * 8 // bits, content)
