"""`mimique installer` packs a standalone folder for Windows into an installer, with NSIS. It runs on any system."""

import configparser
import os
import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from assets import FOLDER
from assets.text import _
from biomech.errors import InputError
from biomech.formats._drafts import drafted
from game.cli.administration._icon import write_icon
from game.cli.output import note


def build_installer(folder: Path, out: Path) -> None:
    """Pack the standalone `folder` into the installer `out`, or raise InputError with the reason why not."""
    if not (folder / "mimique.exe").is_file():
        message = _("{path} is not a standalone folder for Windows. Make one there with `mimique standalone`.")
        raise InputError(message.format(path=folder))
    if out.resolve().is_relative_to(folder.resolve()):
        raise InputError(_("The output would replace {path}. Choose another file.").format(path=folder))
    compiler = _makensis()
    with tempfile.TemporaryDirectory() as scratch, drafted(out) as draft:
        defined = {
            "FOLDER": folder.resolve(),
            "OUT": draft.resolve(),
            "ICON": write_icon(Path(scratch)),
            "VERSION": _version(),
            "SIZE_KB": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
        }
        options = ["-V2", "-INPUTCHARSET", "UTF8", *(f"-D{name}={value}" for name, value in defined.items())]
        if subprocess.run([compiler, *options, FOLDER / "installer.nsi"], stdout=sys.stderr, check=False).returncode:
            raise InputError(_("The installer could not be made. NSIS says why above."))
    note(_("Written to {path}").format(path=out))


def _makensis() -> str:
    """Find the NSIS compiler. Its usual folder on Windows is searched too, since NSIS is not on the PATH there."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if compiler := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return compiler
    raise InputError(_("This needs NSIS. Install it from nsis.sourceforge.io, or as the package nsis on Linux."))


def _version() -> str:
    """Return Mimique's version: from `setup.cfg` in a checkout, or else from the installed package's metadata."""
    settings = configparser.ConfigParser()
    settings.read(FOLDER.parent / "setup.cfg", encoding="utf-8")
    return settings.get("metadata", "version", fallback=None) or metadata.version("mimique")
