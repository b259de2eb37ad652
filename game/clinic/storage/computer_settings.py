"""Find the data folder, and keep this computer's own settings in its `settings.toml`, which an installer may edit."""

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
FILE_NAME = "settings.toml"
MOST_BYTES = 1e6
_OFFLINE_DAYS = 7  # covers a server that fails before a holiday, and lets no programme go unchecked for over a week
_MOST_OFFLINE_DAYS = 30

_carried_over_once = cache(carried_over)  # a folder that was in use at the start must not move from under this process


def data_folder() -> Path:
    """Return the folder of the records. On Windows, those of an earlier release are first carried over to it."""
    if named := os.environ.get("MIMIQUE_DATA"):
        return Path(named).expanduser()
    usual = platformdirs.user_data_path("mimique", appauthor=False)
    return _carried_over_once(usual, Path.home() / ".mimique") if sys.platform == "win32" else usual


def make_private(folder: Path) -> None:
    """Create the data folder if need be, and close it to other accounts if it is empty or holds the database.

    A home or shared temporary folder that has files in it is left as it is; only Mimique's files there are closed.
    """
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not any(folder.iterdir()) or (
        (folder / DATABASE).exists() and not folder.stat().st_mode & stat.S_ISVTX and folder != Path.home()
    ):
        close_to_others(folder)


def close_to_others(path: Path) -> None:
    """Take away the permissions of the group and of other accounts, on POSIX systems."""
    mode = path.stat().st_mode
    if mode & 0o077 and os.name == "posix":
        with suppress(PermissionError):  # the path belongs to another account
            path.chmod(mode & 0o700)


@dataclass(frozen=True)
class Machine:
    """Holds the settings that belong to this computer, and not to the clinic's records."""

    # The URL of the clinic's PostgreSQL server, which may hold a password. With none, the records are in the folder.
    database_url: str = field(default="", repr=False)
    quality: str = Quality.AUTO
    offline_days: int = _OFFLINE_DAYS  # for how long a kiosk signs patients in without its server

    @classmethod
    def of(cls, folder: Path) -> Self:
        """Read the settings in a data folder, or return the defaults if it has none. Raises InputError.

        A misspelt name is refused, or a kiosk would quietly keep records of its own.
        """
        path = folder / FILE_NAME
        if not os.path.lexists(path):
            return cls()
        content = read_bytes(path, MOST_BYTES)
        try:
            values = tomllib.loads(decoded(content)[0])
            if str(values.pop("version", FORMAT_VERSION)) != str(FORMAT_VERSION):
                raise InputError(_("It was written by a newer Mimique. Update Mimique to open it."))
            for name, value in values.items():
                if name not in cls.__dataclass_fields__:
                    raise InputError(unknown_name(_("Unknown setting “{name}”."), name, list(cls.__dataclass_fields__)))
                if name != "offline_days" and not isinstance(value, str):
                    raise InputError(_("Put the value of {name} in quotation marks.").format(name=name))
            days = _days(values.pop("offline_days", _OFFLINE_DAYS))
            machine = cls(**{name: value.strip() for name, value in values.items()}, offline_days=days)
            if machine.quality not in list(Quality):
                raise InputError(unknown_name(_("Unknown quality “{name}”."), machine.quality, list(Quality)))
        except (InputError, tomllib.TOMLDecodeError) as error:
            raise InputError(_("Correct {path}: {reason}").format(path=path, reason=error)) from None
        return machine

    def save(self, folder: Path) -> None:
        values = {"version": FORMAT_VERSION, **vars(self)}
        if self.offline_days == _OFFLINE_DAYS:
            del values["offline_days"]  # an earlier Mimique would refuse the name
        lines = (f"{name} = {json.dumps(value, ensure_ascii=False)}\n" for name, value in values.items())
        write_whole(folder / FILE_NAME, "".join(lines).encode(), private=True)  # the URL may hold a password


def _days(value: object) -> int:
    """Read the value of `offline_days`, which may be in quotation marks as the others are. Raises InputError."""
    if (text := str(value).strip()) not in map(str, range(_MOST_OFFLINE_DAYS + 1)):
        message = _("offline_days is a whole number from 0 to {most}; got {value}.")
        raise InputError(message.format(most=_MOST_OFFLINE_DAYS, value=value))
    return int(text)
