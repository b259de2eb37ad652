"""Replace a file in one step, so that it is never found half written."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from assets.text import _
from biomech.errors import InputError


@contextmanager
def drafted(path: Path, private: bool = False) -> Iterator[Path]:
    """Yield an empty draft file, which replaces `path` if the block succeeds. Raises InputError if writing fails.

    It lies beside `path`. On Windows, a file that is moved out of a temporary folder keeps that folder's owner-only
    rights, so colleagues could not open it on a shared drive.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.parent / f".{path.name}.draft"
        try:
            draft.touch(0o600 if private else 0o666)
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        message = _("{path} cannot be written: {reason}. Choose another place.")
        raise InputError(message.format(path=path, reason=error.strerror)) from None
