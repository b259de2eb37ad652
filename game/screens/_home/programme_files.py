"""Tell the file of a programme from other files, and find those in a folder. This module imports next to nothing."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from game.clinic.exchange._sealing import Kind, inspect, kind_of

RENAMED_TO = ("", ".bin", ".dat")  # the suffixes that mail programs give to an attachment that they do not know
_MOST_BYTES = 1e8


def check_programme(path: Path) -> None:
    """Raise InputError, saying what the file is instead, unless it claims to be a programme."""
    kind = kind_of(path)
    if kind is Kind.RESULTS:
        message = _(
            "{name} holds results from home, and is not opened this way. "
            "A patient attaches it to an e-mail to their therapist, who receives it in the console."
        )
        raise InputError(message.format(name=path.name))
    if kind is not Kind.PROGRAMME:
        inspect(path, Kind.PROGRAMME, _MOST_BYTES)


def programmes_in(folder: Path) -> dict[Path, datetime]:
    """Return the programmes that lie in a folder, with the time at which each was put there.

    Only a file with a likely name is read, since reading one that is kept in a cloud would fetch it.
    """
    found = {}
    with suppress(OSError):
        for path in folder.iterdir():
            likely = "mimique" in path.name.lower() or path.suffix.lower() in RENAMED_TO
            if likely and not path.name.startswith(".") and kind_of(path) is Kind.PROGRAMME:
                found[path] = datetime.fromtimestamp(path.stat().st_mtime, UTC)
    return found
