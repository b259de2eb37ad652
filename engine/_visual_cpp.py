"""Give LiteRT, on Windows, the Visual C++ runtime that it was built with.

A fresh PC lacks `vcruntime140_threads.dll`. Panda3D's wheel carries a `msvcp140.dll` from 2015, on which LiteRT dies
of a null pointer, and Windows gives every library the first copy of that name that was loaded. The `msvc-runtime` wheel
has current versions of both. This module is imported before a checkout is set up, when there is only the standard
library.
"""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

STANDARD_LIBRARY, THREADS = "msvcp140.dll", "vcruntime140_threads.dll"
OLDEST_VERSION = (14, 40)  # from here on a mutex is built in a way that older copies cannot lock
PE_HEADER_POINTER, LINKER_VERSION = 0x3C, 26  # byte offsets: the first in a library, the second in its PE header
INVALID_HANDLE = -1
MANIFEST = f"""<assembly xmlns="urn:schemas-microsoft-com:asm.v1" manifestVersion="1.0">
<assemblyIdentity type="win32" name="Mimique.Runtime" version="1.0.0.0"/><file name="{STANDARD_LIBRARY}"/>
</assembly>"""

_kernel: Any = None  # it stays None on other systems, where nothing here has any effect
if sys.platform == "win32":
    _kernel = ctypes.WinDLL("kernel32")
    _kernel.GetModuleHandleW.restype = _kernel.CreateActCtxW.restype = ctypes.c_void_p


class _ContextRequest(ctypes.Structure):
    """Mirrors the structure ACTCTXW of the Windows headers, which asks for an activation context."""

    _fields_ = (
        ("size", ctypes.c_ulong),
        ("flags", ctypes.c_ulong),
        ("manifest", ctypes.c_wchar_p),
        ("architecture_and_language", ctypes.c_ushort * 2),
        ("unused", ctypes.c_void_p * 4),
    )


def runtime_folder() -> Path | None:
    """Return the folder that holds the `msvc-runtime` wheel's libraries, or None if there is none.

    It is the standalone folder, or else the root of the environment that holds the wheel.
    """
    if bundle := getattr(sys, "_MEIPASS", None):
        return Path(bundle)
    module = find_spec("msvc_runtime")
    folders = list(Path(module.origin).parents)[:3] if module and module.origin else []
    return next((folder for folder in folders if (folder / THREADS).exists()), None)


def load_runtime() -> None:
    """Load the libraries by their full paths, ahead of Panda3D's copy. Without the wheel it does nothing."""
    if _kernel and (folder := runtime_folder()):
        with suppress(OSError):  # this runs on import, and everything but the tracker works without them
            for name in (THREADS, STANDARD_LIBRARY):
                if not _kernel.GetModuleHandleW(name):
                    ctypes.CDLL(str(folder / name))


@contextmanager
def present_runtime() -> Iterator[None]:
    """Give a current runtime to the libraries that are loaded in the block, even if Panda3D was imported first.

    Raises ImportError where that cannot be done, since the alternative is a crash with no message.
    """
    with ExitStack() as stack:
        if _is_outdated() and (folder := runtime_folder()):
            with suppress(OSError):
                stack.enter_context(_redirected_to(folder / STANDARD_LIBRARY))
        if _is_outdated():
            raise ImportError(
                f"An outdated {STANDARD_LIBRARY} is loaded, on which the tracker would crash. "
                "Run `pip install msvc-runtime`, and import Mimique before Panda3D."
            )
        yield


def _is_outdated() -> bool:
    """Tell whether the C++ library that Windows now finds by name is too old, by its PE header's linker version."""
    if not (address := _kernel and _kernel.GetModuleHandleW(STANDARD_LIBRARY)):
        return False
    header = address + ctypes.c_uint32.from_address(address + PE_HEADER_POINTER).value
    return tuple(ctypes.string_at(header + LINKER_VERSION, 2)) < OLDEST_VERSION


@contextmanager
def _redirected_to(library: Path) -> Iterator[None]:
    """Make Windows resolve the C++ library's name to a copy of `library`, for the length of the block.

    Windows consults an activation context before the list of loaded libraries, so the old copy and the new one can
    serve side by side.
    """
    import platformdirs

    # The manifest must lie beside the library, whose own folder may be read-only.
    folder = platformdirs.user_cache_path("mimique-runtime", appauthor=False) / str(library.stat().st_size)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in ((STANDARD_LIBRARY, library.read_bytes()), ("runtime.manifest", MANIFEST.encode())):
        if not (folder / name).exists() or (folder / name).read_bytes() != content:
            (folder / name).write_bytes(content)
    request = _ContextRequest(ctypes.sizeof(_ContextRequest), 0, str(folder / "runtime.manifest"))
    context = ctypes.c_ssize_t(_kernel.CreateActCtxW(ctypes.byref(request)))
    cookie = ctypes.c_size_t()
    if context.value == INVALID_HANDLE or not _kernel.ActivateActCtx(context, ctypes.byref(cookie)):
        raise OSError("the activation context was refused")
    try:
        ctypes.CDLL(STANDARD_LIBRARY)
        yield
    finally:
        _kernel.DeactivateActCtx(0, cookie)
