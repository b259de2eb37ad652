"""Levels, screens, the clinic's records and the command line."""

import sys

if sys.platform == "win32":
    import engine  # noqa: F401 - it loads the Visual C++ runtime, which must come before any module imports Panda3D
