"""Read and write whole files, and decode a text in whichever encoding its maker chose."""

from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from biomech.formats._drafts import drafted


def read_bytes(path: Path, most_bytes: float) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(int(most_bytes) + 1) if path.stat().st_size <= most_bytes else None
    except OSError as error:
        raise InputError(
            _("{path} cannot be read: {reason}. Check its name.").format(path=path, reason=error.strerror)
        ) from None
    if content is None or len(content) > most_bytes:
        message = _("{path} is larger than the limit of {most:.0f} MB. Split it.")
        raise InputError(message.format(path=path, most=most_bytes / 1e6))
    return content


def write_whole(path: Path, content: bytes, private: bool = False) -> None:
    """What was at `path` stays until all of the new content is written."""
    with drafted(path, private) as draft:
        draft.write_bytes(content)


def keep_inputs(out: Path | None, *inputs: Path) -> None:
    """Raises InputError if writing `out` would destroy one of the command's own files."""
    for path in inputs:
        if out and (out.samefile(path) if out.exists() and path.exists() else out.resolve() == path.resolve()):
            raise InputError(_("The output would replace {path}. Choose another file.").format(path=path))
