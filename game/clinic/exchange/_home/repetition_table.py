"""Pack repetitions into a table of whole numbers, which is what keeps a year's file small, and turn it into rows.

The table has a row for each repetition. Its columns are the side, the time, the two peaks, the two synkineses, and then
the left and the right value of each muscle's strain and of each group's activation.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from biomech.sides import Side, Sides
from game.clinic.results import Repetition

_SIDES = (None, Side.LEFT, Side.RIGHT)
_PER_S = 1000
_PER_MM = 100  # the tracker's noise is ten times as large
_PER_SHARE = 10_000  # as the muscles' values are stored
_MOST = 32_767  # of anything but the time
_MOST_TIME = 86_400 * _PER_S
_MISSING = -_MOST - 1
_FIXED_COLUMNS = 6
_CELL = np.dtype("<i4")


@dataclass(frozen=True)
class RepetitionTable:
    """Holds the repetitions of many attempts, one attempt after another."""

    muscles: tuple[str, ...]
    groups: tuple[str, ...]
    cells: NDArray[np.int32]

    @classmethod
    def of(cls, repetitions: Sequence[Repetition], muscles: tuple[str, ...], groups: tuple[str, ...]) -> Self:
        """Round the repetitions into a table. A value that no face gives, or that is not a number, is missing."""
        rows = [
            [
                _SIDES.index(repetition.side),
                round(repetition.time_s, 3) * _PER_S,
                *(round(mm, 2) * _PER_MM for mm in repetition.peak_mm.both),
                *(round(mm, 2) * _PER_MM for mm in (repetition.synkinesis_mm or Sides(np.nan, np.nan)).both),
                *_shares(repetition.strains, muscles),
                *_shares(repetition.activations, groups),
            ]
            for repetition in repetitions
        ]
        values = np.array(rows, float).reshape(len(rows), _width(muscles, groups)).round()
        values[:, 1] = np.nan_to_num(values[:, 1]).clip(0, _MOST_TIME)
        values[:, 2:4] = np.nan_to_num(values[:, 2:4]).clip(-_MOST, _MOST)
        optional = values[:, 4:]
        optional[~(np.abs(optional) <= _MOST)] = _MISSING
        return cls(muscles, groups, values.astype(np.int32))

    def encoded(self) -> bytes:
        """Lay the table out so that it compresses well.

        Each column is written as its steps from row to row, with the sign in the lowest bit, and the bytes of equal
        weight stand together.
        """
        steps = np.diff(self.cells.T, prepend=0).astype(_CELL)
        folded = np.ascontiguousarray((steps << 1) ^ (steps >> 31), _CELL)
        return folded.view(np.uint8).reshape(-1, _CELL.itemsize).T.tobytes()

    @classmethod
    def decoded(cls, content: bytes, count: int, muscles: tuple[str, ...], groups: tuple[str, ...]) -> Self:
        """Read what `encoded` wrote. Raises ValueError unless it is `count` rows of values that are in range."""
        planes = np.frombuffer(content, np.uint8).reshape(_CELL.itemsize, _width(muscles, groups), count)
        folded = np.ascontiguousarray(planes.transpose(1, 2, 0)).view("<u4")[..., 0]
        steps = (folded >> 1).astype(np.int32) ^ -(folded & 1).astype(np.int32)
        cells = steps.cumsum(axis=1, dtype=np.int32).T
        limits = ((cells[:, :1], 0, 2), (cells[:, 1:2], 0, _MOST_TIME), (cells[:, 2:4], -_MOST, _MOST))
        for columns, least, most in (*limits, (cells[:, 4:], _MISSING, _MOST)):
            if ((columns < least) | (columns > most)).any():
                raise ValueError("A repetition is out of range.")
        return cls(muscles, groups, cells)

    def rows(self, first: int, count: int, attempt_id: str) -> Iterator[dict[str, Any]]:
        """Yield one attempt's rows for the table of repetitions, with the muscles' values as JSON text already."""
        groups_from = _width(self.muscles, ())
        for number, cells in enumerate(self.cells[first : first + count].tolist(), 1):
            side, time, left, right, unasked_left, unasked_right = cells[:_FIXED_COLUMNS]
            unasked_seen = _MISSING not in (unasked_left, unasked_right)
            yield {
                "attempt_id": attempt_id,
                "number": number,
                "side": _SIDES[side],
                "time_s": time / _PER_S,
                "left_mm": left / _PER_MM,
                "right_mm": right / _PER_MM,
                "synkinesis_left_mm": unasked_left / _PER_MM if unasked_seen else None,
                "synkinesis_right_mm": unasked_right / _PER_MM if unasked_seen else None,
                "strains": _pairs_text(self.muscles, cells[_FIXED_COLUMNS:groups_from]),
                "activations": _pairs_text(self.groups, cells[groups_from:]),
            }


def _width(muscles: tuple[str, ...], groups: tuple[str, ...]) -> int:
    return _FIXED_COLUMNS + 2 * (len(muscles) + len(groups))


def _shares(pairs: Mapping[str, Sides[float]] | None, names: Sequence[str]) -> list[float]:
    known = dict(pairs or {})
    return [share * _PER_SHARE for name in names for share in (known[name].both if name in known else (np.nan, np.nan))]


def _pairs_text(names: tuple[str, ...], cells: Sequence[int]) -> str:
    """Write the muscles' pairs as JSON. The `json` module takes several times as long over a year's million values."""
    if _MISSING in cells:
        known = {name: pair for name, *pair in zip(names, cells[::2], cells[1::2], strict=True) if _MISSING not in pair}
        return _pairs_text(tuple(known), [*chain(*known.values())])
    return _pattern(names) % tuple(map(_share_text, cells))


@lru_cache
def _pattern(names: tuple[str, ...]) -> str:
    """Return the JSON of these muscles, with a place for each value."""
    pairs = ", ".join(f'"{name}": [%s, %s]' for name in names)
    return f"{{{pairs}}}" if pairs else "null"


@cache
def _share_text(cell: int) -> str:
    return repr(cell / _PER_SHARE)
