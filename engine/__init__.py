"""Host Panda3D, supply faces from sources and track them. This package knows nothing of levels or patients."""

from assets._old_imports import keep_old_imports_working
from engine._visual_cpp import load_runtime

keep_old_imports_working()
load_runtime()  # before any of this package imports Panda3D
