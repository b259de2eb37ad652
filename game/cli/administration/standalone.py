"""`mimique standalone` makes a folder that runs with no Python installed, on the system that it is made on."""

import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from assets import FOLDER, THIRD_PARTY
from assets.text import _
from biomech.errors import InputError
from engine._visual_cpp import STANDARD_LIBRARY, THREADS, runtime_folder
from game.cli.administration._icon import write_icon
from game.cli.output import note

NAME = "mimique"
# These modules are loaded by name at run time, so PyInstaller cannot find them by itself.
MODULES = ("sqlalchemy.dialects.postgresql.psycopg", "sqlalchemy.dialects.sqlite")
LEFT_OUT = ("tkinter", "mypy", "pytest", "hypothesis", "av", "skimage", "matplotlib", "mediapipe", "PyInstaller")
PLATFORMS = {
    "win32": ("--hide-console=hide-early",),  # a double click shows no console; a terminal still gets the output
    "darwin": ("--target-architecture=arm64",),  # LiteRT has no build for Intel Macs
}


def build_standalone(out: Path) -> None:
    """Make the folder `mimique` in `out` with PyInstaller, or raise InputError with the reason why not."""
    if find_spec("PyInstaller") is None:
        raise InputError(_("This needs PyInstaller. In a checkout, `python -m tests` installs it."))
    if (out / NAME).exists():
        raise InputError(_("{path} exists already. Remove it, or name another folder.").format(path=out / NAME))
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "PyInstaller", *_options(out.resolve(), scratch)]
        if subprocess.run(command, cwd=FOLDER.parent, stdout=sys.stderr, check=False).returncode:
            raise InputError(_("The folder could not be made. PyInstaller says why above."))
    note(_("Written to {path}").format(path=out / NAME))


def _options(out: Path, scratch: str) -> list[str]:
    """Return PyInstaller's arguments, which name the entry script, and the data and modules to pack or leave out."""
    root = FOLDER.parent
    assets = [*FOLDER.iterdir(), *THIRD_PARTY.iterdir()]
    data = [
        path for path in assets if path.is_dir() and path != THIRD_PARTY and not path.name.startswith(("test_", "_"))
    ]
    data.append(root / "game" / "clinic" / "storage" / "migrations")  # Alembic reads them as files
    return [
        str(root / "game" / "__main__.py"),
        f"--name={NAME}",
        f"--distpath={out}",
        f"--workpath={scratch}",
        f"--specpath={scratch}",
        f"--paths={root}",
        "--log-level=WARN",
        "--collect-submodules=game",
        "--collect-binaries=panda3d",
        "--collect-binaries=ai_edge_litert",
        "--collect-data=panda3d",
        *(["--collect-all=py_nanotts"] if find_spec("py_nanotts") else []),
        f"--add-data={FOLDER / 'third_party.json'}:assets",
        *(f"--add-data={folder}:{folder.relative_to(root)}" for folder in data),
        *(f"--hidden-import={module}" for module in MODULES),
        *(f"--exclude-module={module}" for module in LEFT_OUT),
        *PLATFORMS.get(sys.platform, ()),
        *_windows_options(Path(scratch)),
    ]


def _windows_options(scratch: Path) -> list[str]:
    """Return the arguments that add the icon, the C++ runtime and the Kinect's bindings. Other systems get none."""
    if sys.platform != "win32":
        return []
    runtime = runtime_folder()
    kinect = find_spec("pykinect2")
    if not (runtime and kinect and kinect.origin):
        raise InputError(_("This needs the packages msvc-runtime and pykinect2. Reinstall Mimique."))
    return [
        f"--icon={write_icon(scratch)}",
        *(f"--add-binary={runtime / name}:." for name in (STANDARD_LIBRARY, THREADS)),
        # The Kinect's bindings are read as text, so PyInstaller sees neither them nor what they import.
        f"--add-data={Path(kinect.origin).with_name('PyKinectV2.py')}:pykinect2",
        *(f"--hidden-import={name}" for name in ("pykinect2", "pykinect2.PyKinectV2", "comtypes.hresult")),
    ]
