"""Take dropped files on Windows, by standing in front of the procedure that gets the window's messages."""

import ctypes
import sys
from ctypes import wintypes
from pathlib import Path

assert sys.platform == "win32"  # a type checker reads no further on other systems

WM_DROPFILES = 0x233
GWLP_WNDPROC = -4
HOW_MANY = 0xFFFFFFFF  # in place of a file's index

_MESSAGE = (wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM)
_Procedure = ctypes.WINFUNCTYPE(ctypes.c_ssize_t, *_MESSAGE)

_user = ctypes.WinDLL("user32")
_user.SetWindowLongPtrW.argtypes = (wintypes.HWND, ctypes.c_int, ctypes.c_void_p)
_user.SetWindowLongPtrW.restype = ctypes.c_void_p
_user.CallWindowProcW.argtypes = (ctypes.c_void_p, *_MESSAGE)
_user.CallWindowProcW.restype = ctypes.c_ssize_t
_shell = ctypes.WinDLL("shell32")
_shell.DragAcceptFiles.argtypes = (wintypes.HWND, wintypes.BOOL)
_shell.DragQueryFileW.argtypes = (wintypes.HANDLE, wintypes.UINT, wintypes.LPWSTR, wintypes.UINT)
_shell.DragFinish.argtypes = (wintypes.HANDLE,)


class WindowsTarget:
    """Keeps the message that tells of a drop, and passes every other one on to Panda3D."""

    def __init__(self, window: int) -> None:
        self._window = window
        self._dropped: list[Path] = []
        self._procedure = _Procedure(self._answer)  # Windows holds only its address, so it is kept alive here
        self._pandas_procedure = _user.SetWindowLongPtrW(window, GWLP_WNDPROC, self._procedure)
        if not self._pandas_procedure:
            raise OSError("the window's procedure could not be replaced")
        _shell.DragAcceptFiles(window, True)

    def poll(self) -> list[Path]:
        dropped, self._dropped = self._dropped, []
        return dropped

    def close(self) -> None:
        _shell.DragAcceptFiles(self._window, False)
        _user.SetWindowLongPtrW(self._window, GWLP_WNDPROC, self._pandas_procedure)

    def _answer(self, window: int, message: int, first: int, second: int) -> int:
        if message != WM_DROPFILES:
            return int(_user.CallWindowProcW(self._pandas_procedure, window, message, first, second))
        self._dropped += [_path_in(first, index) for index in range(_shell.DragQueryFileW(first, HOW_MANY, None, 0))]
        _shell.DragFinish(first)
        return 0


def _path_in(drop: int, index: int) -> Path:
    """Return one of a drop's paths, however long it is."""
    name = ctypes.create_unicode_buffer(_shell.DragQueryFileW(drop, index, None, 0) + 1)
    _shell.DragQueryFileW(drop, index, name, len(name))
    return Path(name.value)
