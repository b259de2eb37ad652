"""What healthy people and repeated takes measure. `mimique accuracy --norms FILE` works it out again."""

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
    people: int  # whose smiles gave the next two
    even_ratio: float  # the weaker side over the stronger, which 85 healthy smiles in 100 reach
    even_shortfall_mm: float  # what the weaker side lacks, within which 90 in 100 stay
    filmed_still_mm: Mapping[str, float]  # by movement: the RMS that a resting face reads through a video
    photographed_still_mm: Mapping[str, float]  # the same, from one photo to another
    restless_mm: float  # the largest RMS of any resting take and movement, which a visit cannot be told from
    side_noise: float  # the standard deviation of the ratio between the sides from take to take, as a part of it
    take_noise: float  # that of a movement's size

    def encoded(self) -> bytes:
        stored = {"version": FORMAT_VERSION, "measure_version": MEASURE_VERSION, **asdict(self)}
        return f"{json.dumps(stored, indent=2)}\n".encode()


@cache
def norms() -> Norms:
    stored = json.loads(PATH.read_bytes())
    return Norms(**{name: stored[name] for name in Norms.__dataclass_fields__})
