"""`mimique associate` makes a double click on a programme's file open Mimique, for this account only."""

import ctypes
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from xml.sax.saxutils import escape

import platformdirs

from assets.text import _
from biomech.errors import InputError
from game import bootstrap
from game.cli.administration._icon import write_icon, write_png_icon
from game.cli.output import note, replacing
from game.clinic.exchange._home.programme_file import SUFFIX
from game.clinic.exchange._sealing import _FRAME, _MAGIC, Kind
from game.screens.console._exchange.desktop import _outside_environment

MEDIA_TYPE = "application/x-mimique-programme"
FILE_CLASS = "Mimique.Programme"  # `assets/installer.nsi` registers the same
_CLASSES = r"Software\Classes"
_ASSOCIATIONS_CHANGED = 0x08000000
_INDEXERS = {"mime": "update-mime-database", "applications": "update-desktop-database"}
_TYPE = """<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{media_type}">
    <comment>{description}</comment>
    <icon name="mimique"/>
    <glob pattern="*{suffix}"/>
    <magic priority="80">
      <match type="string" offset="0" value="{magic}">
        <match type="string" offset="{kind_offset}" value="{kind}"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
"""
_LAUNCHER = """[Desktop Entry]
Type=Application
Name=Mimique
Icon=mimique
Exec={command} %f
MimeType={media_type};
Categories=Education;
"""


def set_association(wanted: bool) -> None:
    """Tell the desktop that this copy of Mimique opens programmes, or that none does. Raises InputError."""
    if sys.platform == "darwin":
        raise InputError(_("On a Mac, a double click cannot open a programme. Start Mimique, and choose the file."))
    try:
        if sys.platform == "win32":
            _tell_windows(wanted)
        else:
            _tell_linux(wanted)
    except (OSError, subprocess.CalledProcessError) as error:
        message = _("The desktop's settings could not be changed: {reason}. Start Mimique, and choose the file.")
        raise InputError(message.format(reason=str(error).rstrip("."))) from None
    if wanted:
        note(_("A double click on a {suffix} file now opens it in Mimique.").format(suffix=SUFFIX))
    else:
        note(_("A double click on a {suffix} file no longer opens Mimique.").format(suffix=SUFFIX))


def _own_command() -> list[str]:
    """Return the command that starts this copy of Mimique from any folder."""
    if getattr(sys, "frozen", False):
        return [sys.executable]
    if Path(sys.prefix).resolve() == bootstrap.ENVIRONMENT.resolve():
        return [sys.executable, str(bootstrap.CHECKOUT / "main.py")]
    return [sys.executable, "-P", "-m", "game"]  # without -P, Python would import what lies beside the clicked file


def _tell_linux(wanted: bool) -> None:
    """Write or remove the type of file, the launcher and the icon, and have the desktop's lists made again."""
    if not all(map(shutil.which, _INDEXERS.values())):
        raise InputError(_("This needs the packages shared-mime-info and desktop-file-utils. Install them first."))
    shared = platformdirs.user_data_path()
    file_type = shared / "mime" / "packages" / "mimique.xml"
    launcher = shared / "applications" / "mimique.desktop"
    icon = shared / "icons" / "hicolor" / "256x256" / "apps" / "mimique.png"
    for path in (file_type, launcher, icon):
        path.parent.mkdir(parents=True, exist_ok=True)
        if not wanted:
            path.unlink(missing_ok=True)
    if wanted:
        write_png_icon(icon)
        with replacing(file_type) as file:
            file.write(_type_description())
        with replacing(launcher) as file:
            file.write(_LAUNCHER.format(command=" ".join(map(_quoted, _own_command())), media_type=MEDIA_TYPE))
    for folder, indexer in _INDEXERS.items():
        subprocess.run([indexer, shared / folder], capture_output=True, env=_outside_environment(), check=True)


def _type_description() -> str:
    """Describe a programme's file by its name, and by its first bytes in case an e-mail has renamed it."""
    return _TYPE.format(
        media_type=MEDIA_TYPE,
        description=escape(_("Mimique programme")),
        suffix=SUFFIX,
        magic="".join(f"\\x{byte:02x}" for byte in _MAGIC),
        kind_offset=_FRAME.size,
        kind=Kind.PROGRAMME.value.decode(),
    )


def _quoted(word: str) -> str:
    """Quote a word for a launcher's command. Its backslashes are read twice: as a value's, and then as a command's."""
    in_quotes = re.sub(r'["`$\\]', r"\\\g<0>", word)
    return '"' + in_quotes.replace("\\", "\\\\").replace("%", "%%") + '"'


def _tell_windows(wanted: bool) -> None:
    """Write or remove the account's keys for the type of file, and tell Explorer."""
    if sys.platform != "win32":
        raise NotImplementedError
    import winreg

    icons = platformdirs.user_cache_path("mimique-runtime", appauthor=False)
    icons.mkdir(parents=True, exist_ok=True)
    values = {
        FILE_CLASS: _("Mimique programme"),
        rf"{FILE_CLASS}\DefaultIcon": str(write_icon(icons)),
        rf"{FILE_CLASS}\shell": "open",
        rf"{FILE_CLASS}\shell\open": "",
        rf"{FILE_CLASS}\shell\open\command": f'{subprocess.list2cmdline(_own_command())} "%1"',
        SUFFIX: FILE_CLASS,
    }
    if wanted:
        for key, value in values.items():
            winreg.SetValue(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{key}", winreg.REG_SZ, value)
    else:
        for key in reversed(values):  # a key can be deleted only after those inside it
            with suppress(FileNotFoundError):
                winreg.DeleteKey(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{key}")
    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
