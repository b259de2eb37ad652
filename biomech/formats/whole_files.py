"""Read and write whole files, with a limit on size and errors that a user can act on."""

from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from biomech.formats._drafts import drafted


def read_bytes(path: Path, most_bytes: float) -> bytes:
    """Read a whole file. Raises InputError if it cannot be read, or is larger than `most_bytes`."""
    try:
        with path.open("rb") as file:
            # Reading reserves all the memory that it is asked for. A pipe or a device states no size.
            size = path.stat().st_size
            content = file.read(size + 1) if size <= most_bytes else None
            if content is not None and len(content) > size:
                content += file.read(int(most_bytes) - size)
    except OSError as error:
        raise InputError(
            _("{path} cannot be read: {reason}. Check its name.").format(path=path, reason=error.strerror)
        ) from None
    if content is None or len(content) > most_bytes:
        message = _("{path} is larger than the limit of {most:.0f} MB. Split it.")
        raise InputError(message.format(path=path, most=most_bytes / 1e6))
    return content


def write_whole(path: Path, content: bytes, private: bool = False) -> None:
    """Write a file in one step: what was at `path` stays until all of the new content is written."""
    with drafted(path, private) as draft:
        draft.write_bytes(content)


def keep_inputs(out: Path | None, *inputs: Path) -> None:
    """Raise InputError if writing `out` would overwrite one of the command's input files."""
    if not out:
        return
    for path in inputs:
        same = out.samefile(path) if out.exists() and path.exists() else out.resolve() == path.resolve()
        if same:
            raise InputError(_("The output would replace {path}. Choose another file.").format(path=path))
