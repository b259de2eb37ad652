"""This computer's own settings, which an installer may edit: `settings.toml` in the data folder."""

import json
import os
import stat
import sys
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Self

import platformdirs

from assets.text import _
from biomech.errors import InputError, unknown_name
from biomech.formats.text_encodings import decoded
from biomech.formats.whole_files import read_bytes, write_whole
from engine.quality import Quality
from game.clinic.storage._windows_folder import carried_over
from game.clinic.storage.backup_format import DATABASE

FORMAT_VERSION = 1
FILE_NAME, MOST_BYTES = "settings.toml", 1e6

_carried_over_once = cache(carried_over)  # a folder that was in use at the start must not move from under this process


def data_folder() -> Path:
    """Where the records are. On Windows, those of an earlier release are first carried over to it."""
    if named := os.environ.get("MIMIQUE_DATA"):
        return Path(named).expanduser()
    usual = platformdirs.user_data_path("mimique", appauthor=False)
    return _carried_over_once(usual, Path.home() / ".mimique") if sys.platform == "win32" else usual


def make_private(folder: Path) -> None:
    """A home or temporary folder is left as it is, and only the files in it are closed."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not any(folder.iterdir()) or (
        (folder / DATABASE).exists() and not folder.stat().st_mode & stat.S_ISVTX and folder != Path.home()
    ):
        close_to_others(folder)


def close_to_others(path: Path) -> None:
    if (mode := path.stat().st_mode) & 0o077 and os.name == "posix":
        with suppress(PermissionError):  # it is somebody else's
            path.chmod(mode & 0o700)


@dataclass(frozen=True)
class Machine:
    # Of the clinic's PostgreSQL server; with none, the records are in the folder. It may hold a password.
    database_url: str = field(default="", repr=False)
    quality: str = Quality.AUTO

    @classmethod
    def of(cls, folder: Path) -> Self:
        """Raises InputError. A misspelt name is refused, or a kiosk would quietly keep records of its own."""
        if not os.path.lexists(path := folder / FILE_NAME):
            return cls()
        content = read_bytes(path, MOST_BYTES)
        try:
            values = tomllib.loads(decoded(content)[0])
            if str(values.pop("version", FORMAT_VERSION)) != str(FORMAT_VERSION):
                raise InputError(_("It was written by a newer Mimique. Update Mimique to open it."))
            for name, value in values.items():
                if name not in cls.__dataclass_fields__:
                    raise InputError(unknown_name(_("Unknown setting “{name}”."), name, list(cls.__dataclass_fields__)))
                if not isinstance(value, str):
                    raise InputError(_("Put the value of {name} in quotation marks.").format(name=name))
            machine = cls(**{name: value.strip() for name, value in values.items()})
            if machine.quality not in list(Quality):
                raise InputError(unknown_name(_("Unknown quality “{name}”."), machine.quality, list(Quality)))
        except (InputError, tomllib.TOMLDecodeError) as error:
            raise InputError(_("Correct {path}: {reason}").format(path=path, reason=error)) from None
        return machine

    def save(self, folder: Path) -> None:
        values = {"version": FORMAT_VERSION, **vars(self)}
        lines = (f"{name} = {json.dumps(value, ensure_ascii=False)}\n" for name, value in values.items())
        write_whole(folder / FILE_NAME, "".join(lines).encode(), private=True)  # the URL may hold a password
