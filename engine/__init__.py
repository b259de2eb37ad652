"""The Panda3D host. It knows nothing of levels or patients."""

import os

from assets._old_imports import keep_old_imports_working
from engine._visual_cpp import load_runtime

# OpenCV reads these once, so they are set before any of its users is imported.
os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")  # or cameras open very slowly on Windows
os.environ.setdefault("OPENCV_LOG_LEVEL", "OFF")  # we say ourselves what is wrong with a camera or a file
os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
os.environ["OPENCV_FFMPEG_CAPTURE_OPTIONS"] = "protocol_whitelist;none"  # a playlist must not reach for a network

keep_old_imports_working()
load_runtime()  # before any of this package imports Panda3D
