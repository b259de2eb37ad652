"""Take dropped files on Windows, by standing in front of the procedure that gets the window's messages."""

import ctypes
from ctypes import wintypes
from pathlib import Path

WM_DROPFILES = 0x233
GWLP_WNDPROC = -4
HOW_MANY = 0xFFFFFFFF  # in place of a file's index

_MESSAGE = (wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM)
_Procedure = ctypes.CFUNCTYPE(ctypes.c_ssize_t, *_MESSAGE)  # 64-bit Windows has no calling convention but C's


class WindowsTarget:
    """Keeps the message that tells of a drop, and passes every other one on to Panda3D."""

    def __init__(self, window: int) -> None:
        self._user = ctypes.CDLL("user32")
        self._user.SetWindowLongPtrW.argtypes = (wintypes.HWND, ctypes.c_int, ctypes.c_void_p)
        self._user.SetWindowLongPtrW.restype = ctypes.c_void_p
        self._user.CallWindowProcW.argtypes = (ctypes.c_void_p, *_MESSAGE)
        self._user.CallWindowProcW.restype = ctypes.c_ssize_t
        self._shell = ctypes.CDLL("shell32")
        self._shell.DragAcceptFiles.argtypes = (wintypes.HWND, wintypes.BOOL)
        self._shell.DragQueryFileW.argtypes = (wintypes.HANDLE, wintypes.UINT, wintypes.LPWSTR, wintypes.UINT)
        self._shell.DragFinish.argtypes = (wintypes.HANDLE,)

        self._window = window
        self._dropped: list[Path] = []
        self._procedure = _Procedure(self._answer)  # Windows holds only its address, so it is kept alive here
        self._usual_procedure = self._user.SetWindowLongPtrW(window, GWLP_WNDPROC, self._procedure)
        if not self._usual_procedure:
            raise OSError("the window's procedure could not be replaced")
        self._shell.DragAcceptFiles(window, True)

    def poll(self) -> list[Path]:
        dropped, self._dropped = self._dropped, []
        return dropped

    def close(self) -> None:
        self._shell.DragAcceptFiles(self._window, False)
        self._user.SetWindowLongPtrW(self._window, GWLP_WNDPROC, self._usual_procedure)

    def _answer(self, window: int, message: int, first: int, second: int) -> int:
        if message != WM_DROPFILES:
            return int(self._user.CallWindowProcW(self._usual_procedure, window, message, first, second))
        count = self._shell.DragQueryFileW(first, HOW_MANY, None, 0)
        self._dropped += [self._path_in(first, index) for index in range(count)]
        self._shell.DragFinish(first)
        return 0

    def _path_in(self, drop: int, index: int) -> Path:
        """Return one of a drop's paths, however long it is."""
        name = ctypes.create_unicode_buffer(self._shell.DragQueryFileW(drop, index, None, 0) + 1)
        self._shell.DragQueryFileW(drop, index, name, len(name))
        return Path(name.value)
