"""Make the settings that affect a whole process. Only the `mimique` command makes them, never an import.

This module is imported before OpenCV, which reads some of its environment variables only once.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

FFMPEG_OPTIONS = "OPENCV_FFMPEG_CAPTURE_OPTIONS"
NO_PROTOCOLS = "protocol_whitelist;none"  # a playlist that poses as a video must not reach for a network

_claimed = False
_changing_options = threading.Lock()


def claim_process() -> None:
    """Declare that the process runs nothing but Mimique, and set OpenCV up for that."""
    global _claimed
    _claimed = True
    os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")  # or cameras open very slowly on Windows
    os.environ.setdefault("OPENCV_LOG_LEVEL", "OFF")  # Mimique has its own messages for a bad camera or file
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    os.environ[FFMPEG_OPTIONS] = NO_PROTOCOLS


def process_is_claimed() -> bool:
    """Tell whether Mimique may change what the whole process shares, such as its number of threads."""
    return _claimed


@contextmanager
def ffmpeg_kept_offline() -> Iterator[None]:
    """Keep a video that is opened in the block from opening any other file or address.

    OpenCV takes this option only from the environment. In someone else's program, it is set only for the block.
    """
    with _changing_options:
        before = _swap_ffmpeg_options(NO_PROTOCOLS)
        try:
            yield
        finally:
            _swap_ffmpeg_options(before)


def _swap_ffmpeg_options(options: str | None) -> str | None:
    """Set the variable where FFmpeg reads it, or remove it for None. Returns what it was."""
    if sys.platform == "win32":
        # OpenCV's FFmpeg uses an older C library than Python does, which has its own copy of the environment.
        library = ctypes.CDLL("msvcrt")
        library._wgetenv.restype = ctypes.c_wchar_p
        before: str | None = library._wgetenv(FFMPEG_OPTIONS)
        library._wputenv(f"{FFMPEG_OPTIONS}={options or ''}")
    else:
        before = os.environ.get(FFMPEG_OPTIONS)
        if options is None:
            os.environ.pop(FFMPEG_OPTIONS, None)
        elif options != before:  # a change is not safe while other threads read the environment
            os.environ[FFMPEG_OPTIONS] = options
    return before
