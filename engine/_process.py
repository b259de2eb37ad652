"""Make the settings that affect a whole process. Only the `mimique` command makes them, never an import.

This module is imported before OpenCV, which reads some of its environment variables only once.
"""

import os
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
        before = os.environ.get(FFMPEG_OPTIONS)
        if before != NO_PROTOCOLS:
            os.environ[FFMPEG_OPTIONS] = NO_PROTOCOLS
        try:
            yield
        finally:
            if before is None:
                del os.environ[FFMPEG_OPTIONS]
            elif before != NO_PROTOCOLS:
                os.environ[FFMPEG_OPTIONS] = before
