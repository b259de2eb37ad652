"""Load pykinect2's bindings of the Kinect SDK on current Python, without changing its files.

Only its `PyKinectV2` module is used. Its `PyKinectRuntime` calls `time.clock`, which Python no longer has, and never
marks a frame as read, so the sensor's own readers are polled instead.
"""

import ast
import ctypes
import importlib
import importlib.util
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from assets.text import _
from engine.sources.camera import CameraError

# The size of tagSTATSTG is asserted for 32 bits, and the version check refuses every comtypes since 1.1.
OUTDATED = ("tagSTATSTG", "_check_version")


@dataclass(frozen=True)
class Sdk:
    """Holds the few parts of the Kinect SDK that Mimique uses."""

    default_sensor: Callable[[], Any]  # returns an IKinectSensor
    error: type[Exception]  # what any call raises when it fails
    point: Any  # the structure of a point in camera space
    bgra: int  # the SDK's number for the BGRA colour format


@cache
def load_sdk() -> Sdk:
    """Load the bindings, once. Raises CameraError if pykinect2 or the Kinect's driver is missing."""
    package = importlib.util.find_spec("pykinect2")
    if package is None or package.origin is None:
        raise CameraError(_("A Kinect needs Windows, where Mimique brings its support package. Use a webcam here."))
    try:
        names = run_bindings(Path(package.origin).with_name("PyKinectV2.py"))
    except (OSError, ImportError) as error:
        message = _("The Kinect's driver cannot be loaded: {reason}. Install the Kinect for Windows Runtime 2.0.")
        reason = error.__cause__ or error  # the standalone folder wraps the real error in a guess at its cause
        raise CameraError(message.format(reason=str(reason).rstrip("."))) from None

    def default_sensor() -> Any:
        sensor = ctypes.POINTER(names["IKinectSensor"])()
        names["DefaultKinectSensor"]._GetDefaultKinectSensorProto(ctypes.byref(sensor))
        return sensor

    return Sdk(default_sensor, names["COMError"], names["_CameraSpacePoint"], names["ColorImageFormat_Bgra"])


def run_bindings(path: Path) -> dict[str, Any]:
    """Run the module at `path` with its outdated checks left out, and return the names that it defines."""
    importlib.import_module("comtypes.hresult")  # the module uses it without importing it
    tree = ast.parse(path.read_text(encoding="latin-1"))
    tree.body = [
        statement
        for statement in tree.body
        if not (
            isinstance(statement, ast.Assert | ast.Expr) and any(name in ast.unparse(statement) for name in OUTDATED)
        )
    ]
    names: dict[str, Any] = {"__name__": "PyKinectV2"}
    exec(compile(tree, path, "exec"), names)
    return names
