"""Choose how finely to draw."""

import os
from enum import StrEnum

SOFTWARE_GL = ("llvmpipe", "softpipe", "GDI Generic")
CORES_FOR_SOFTWARE_GL = 6  # software OpenGL needs about two for itself, and the tracker one


class Quality(StrEnum):
    """Names a level of drawing quality. AUTO picks one to suit the renderer."""

    AUTO = "auto"
    HIGH = "high"  # OpenGL, with smooth edges
    MEDIUM = "medium"  # OpenGL
    LOW = "low"  # Panda3D's own software renderer, which has no shaders and takes a third of software OpenGL's time


def is_software(renderer: str) -> bool:
    """Tell whether the named OpenGL renderer draws on the processor, with no graphics card."""
    return any(name in renderer for name in SOFTWARE_GL)


def suited_to(renderer: str) -> Quality:
    """Return the best quality that holds 30 frames a second, given the name of the OpenGL renderer."""
    if not is_software(renderer):
        return Quality.HIGH
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return Quality.MEDIUM if cores >= CORES_FOR_SOFTWARE_GL else Quality.LOW
