"""Load the norms: what healthy people and repeated takes measure. `mimique accuracy --norms FILE` rebuilds them."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache

from assets import FOLDER

PATH = FOLDER / "fitted" / "healthy.json"
FORMAT_VERSION = 1
# Stored with each result. Raise it whenever the same face would read differently, and measure the norms again.
MEASURE_VERSION = 2


@dataclass(frozen=True)
class Norms:
    """`Norms` holds how even healthy smiles are, and how much noise the measures have."""

    people: int  # how many people's smiles gave the next two values
    even_ratio: float  # the weaker side over the stronger, which 85 healthy smiles in 100 reach
    even_shortfall_mm: float  # how far the weaker side falls short, at most, in 90 healthy smiles of 100
    filmed_still_mm: Mapping[str, float]  # by movement: the RMS that a resting face reads through a video
    photographed_still_mm: Mapping[str, float]  # the same, from one photo to another
    restless_mm: float  # the largest RMS of any resting take and movement; a visit below it cannot be told from rest
    side_noise: float  # the relative standard deviation of the ratio between the sides, from take to take
    take_noise: float  # the same for a movement's size

    def encoded(self) -> bytes:
        """Return the contents of the JSON file that `norms` reads."""
        stored = {"version": FORMAT_VERSION, "measure_version": MEASURE_VERSION, **asdict(self)}
        return f"{json.dumps(stored, indent=2)}\n".encode()


@cache
def norms() -> Norms:
    """Load the shipped norms."""
    stored = json.loads(PATH.read_bytes())
    return Norms(**{name: stored[name] for name in Norms.__dataclass_fields__})
