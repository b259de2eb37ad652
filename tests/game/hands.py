"""Clicks, keys and drops for a real window, by the system's own means: xdotool on X11, and messages on Windows."""

import ctypes
import subprocess
import sys
from contextlib import closing

from tests.game.dragging import Drag, drop_on_windows

WM_KEYDOWN, WM_KEYUP, WM_CHAR, WM_MOUSEMOVE, WM_LBUTTONDOWN, WM_LBUTTONUP = 0x100, 0x101, 0x102, 0x200, 0x201, 0x202
VIRTUAL_KEYS = {"Return": 0x0D, "Tab": 0x09}


class X11Hands:
    def __init__(self, window):
        self.window = window

    def do(self, *arguments):
        subprocess.run(["xdotool", *map(str, arguments)], check=True)

    def click(self, x, y):
        self.do("mousemove", "--window", self.window, x, y, "click", 1)

    def key(self, name):
        self.do("key", name)

    def let_keys_repeat(self, repeating):
        x11 = ctypes.CDLL("libX11.so.6")
        x11.XOpenDisplay.restype = ctypes.c_void_p
        display = ctypes.c_void_p(x11.XOpenDisplay(None))
        (x11.XAutoRepeatOn if repeating else x11.XAutoRepeatOff)(display)
        x11.XCloseDisplay(display)

    def type(self, character):
        self.do("type", character)

    def drop(self, paths, meanwhile):
        with closing(Drag(self.window, meanwhile)) as drag:
            assert drag.enter()
            assert drag.let_go("".join(f"{path.as_uri()}\r\n" for path in paths).encode())


class WindowsHands:
    """Messages reach the window wherever the focus is, so tests can run side by side."""

    def __init__(self, window):
        self._window = ctypes.c_void_p(window)

    def _post(self, message, first=0, second=0):
        assert ctypes.windll.user32.PostMessageW(self._window, message, first, second)

    def click(self, x, y):
        for message in (WM_MOUSEMOVE, WM_LBUTTONDOWN, WM_LBUTTONUP):
            self._post(message, 0, x | y << 16)

    def key(self, name):
        self._post(WM_KEYDOWN, VIRTUAL_KEYS[name])
        self._post(WM_KEYUP, VIRTUAL_KEYS[name])

    def type(self, character):
        self._post(WM_CHAR, ord(character))

    def drop(self, paths, _meanwhile):
        drop_on_windows(self._window, paths)


Hands = WindowsHands if sys.platform == "win32" else X11Hands
