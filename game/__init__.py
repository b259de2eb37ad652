"""This package holds the levels, the screens, the clinic's records and the command line."""

import sys

from assets._old_imports import keep_old_imports_working

keep_old_imports_working()

# An older Python only gets as far as game.bootstrap, which must be able to tell it so.
if sys.platform == "win32" and sys.version_info >= (3, 11):
    import engine  # noqa: F401 - it loads the Visual C++ runtime, which must come before any module imports Panda3D
