"""Locate the product's shaders, translations and third-party files."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
THIRD_PARTY = FOLDER / "third_party"


class MissingAssetError(FileNotFoundError):
    """A file that the build should have packed is not there."""


def third_party(name: str) -> Path:
    """Return the path of a fetched file or folder, given its name in `third_party.json`."""
    path = THIRD_PARTY / name
    if not path.exists():
        raise MissingAssetError(
            f"The data file {name} is missing. Reinstall Mimique, or run `python -m assets.fetch` in a checkout."
        )
    return path
