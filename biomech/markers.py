"""Hold motion-capture markers over time, fill their gaps, and take the head's own motion out of them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError

LONGEST_GAP = 12  # gaps of up to this many frames are bridged by a straight line
LEAST_SEEN = 0.5  # a marker is kept if it is seen in this share of the frames that have any marker
RIGID_SHARE = 0.25  # this share of the markers is taken to move only with the head
LEAST_RIGID = 4  # but never fewer than this many
HEAD_MOVED = 3.5  # the head moved if aligning the frames makes the stillest markers this many times stiller


@dataclass(frozen=True)
class Markers:
    """`Markers` holds the names of a recording's markers and their places in every frame."""

    names: tuple[str, ...]
    places: Array  # (t, m, 3) in the file's own unit, NaN where a marker was not seen
    frames: Array | None = None  # (t,), if the file numbers them
    times_s: Array | None = None
    zeroed: tuple[str, ...] = ()  # the markers whose gaps the file wrote as 0, 0, 0

    def usable(self) -> Self:
        """Return a copy without the markers that are mostly missing, and with short gaps bridged."""
        seen = np.asarray(np.isfinite(self.places).all(axis=2))
        kept = seen.sum(axis=0) >= max(LEAST_SEEN * seen.any(axis=1).sum(), 1)
        places = self.places[:, kept].copy()
        rows = np.arange(len(seen))
        seen = seen[:, kept]
        for marker, known in enumerate(map(np.flatnonzero, seen.T)):
            after = np.searchsorted(known, rows).clip(1, max(len(known) - 1, 1)) % len(known)
            bridged = (rows > known[0]) & (rows < known[-1]) & (known[after] - known[after - 1] <= LONGEST_GAP + 1)
            for axis in range(3):
                places[bridged, marker, axis] = np.interp(rows[bridged], known, places[known, marker, axis])
        return replace(self, names=tuple(np.array(self.names)[kept].tolist()), places=places)

    @property
    def whole(self) -> Array:
        """Return a mask (t,) of the frames that have every marker."""
        return np.asarray(np.isfinite(self.places).all(axis=(1, 2)) & bool(self.names))

    def rest(self, frames: range | None = None) -> Array:
        """Return the markers' resting places (m, 3): the mean of the complete frames among `frames`.

        Without `frames`, the first complete frame is used. Raises InputError if there is none.
        """
        whole = np.flatnonzero(self.whole)
        chosen = whole[:1] if frames is None else whole[(whole >= frames.start) & (whole < frames.stop)]
        if not len(chosen):
            raise InputError(_("No frame of the rest has all the markers. Choose other frames with --rest."))
        return np.asarray(self.places[chosen].mean(axis=0))

    def steadied(self, rest_frames: range | None = None) -> tuple[Self, bool]:
        """Return the markers with the head's motion taken out, and whether the head had moved at all."""
        whole = self.whole
        if len(self.names) < LEAST_RIGID or whole.sum() < 2:
            return self, False
        places = self.places[whole]
        rest = self.rest(rest_frames)
        rigid = _most_rigid(places[:: max(len(places) // 300, 1)])
        aligned = _aligned(places, rigid, rest)
        before, after = (np.quantile(np.sqrt(version.var(axis=0).sum(axis=1)), 0.1) for version in (places, aligned))
        if before <= HEAD_MOVED * after + 1e-9 * np.ptp(rest):
            return self, False
        steady = np.full_like(self.places, np.nan)
        steady[whole] = aligned
        return replace(self, places=steady), True


def _most_rigid(places: Array) -> Array:
    """Return the indices of the markers that best keep their distances from each other.

    One that lies far from the others is preferred.
    """
    lengths = np.array([np.linalg.norm(places - places[:, [marker]], axis=2) for marker in range(places.shape[1])])
    spread = lengths.std(axis=1) / np.sqrt(lengths.mean(axis=1) + 1e-12)
    kept = list(range(len(spread)))
    while len(kept) > max(LEAST_RIGID, RIGID_SHARE * len(spread)):
        kept.pop(int(spread[np.ix_(kept, kept)].mean(axis=1).argmax()))
    return np.array(kept)


def _aligned(places: Array, rigid: Array, rest: Array) -> Array:
    """Turn and shift every frame (t, m, 3) so that its `rigid` markers lie on their places at rest."""
    centred = places - places[:, rigid].mean(axis=1, keepdims=True)
    centre = rest[rigid].mean(axis=0)
    left, _values, right = np.linalg.svd(centred[:, rigid].transpose(0, 2, 1) @ (rest[rigid] - centre))
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[:, None]  # never a reflection
    return np.asarray(centred @ left @ right + centre)
