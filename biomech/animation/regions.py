"""Find independent kinematic regions (Lucero and Munhall): a few markers whose moves span those of all the others."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import linalg

from biomech.arrays import Array, checked

AT_A_TIME = 500  # this many frames are factorised together, so that they stay in the processor's cache


class Selection(StrEnum):
    """`Selection` names a way to choose the markers."""

    QR = "qr"  # the most independent markers, in that order
    FORWARD = "forward"  # those that leave the least residual, by forward selection with sequential replacement


@dataclass(frozen=True)
class Regions:
    """`Regions` holds the chosen markers, and how every marker follows them."""

    markers: Array  # (k,) indices
    weights: Array  # (k, m): each chosen marker's region
    smallest_singular_value: float
    residual: float  # the Frobenius norm of what the chosen markers leave unexplained

    def animated(self, chosen_moves: Array) -> Array:
        """Reconstruct every marker's moves (t, m, 3) from those of the chosen ones alone (t, k, 3)."""
        return np.asarray(self.weights.T @ chosen_moves)


def find_regions(moves: Array, count: int, selection: Selection = Selection.QR) -> Regions:
    """Choose `count` markers, and fit all the markers' moves as weighted sums of theirs.

    `moves` (t, m, 3) are from rest, in the head's own frame.
    """
    moves = checked("moves", moves, None, None, 3)
    if not 1 <= count <= moves.shape[1]:
        raise ValueError(f"count must be from 1 to {moves.shape[1]}, got {count}")
    # The triangular factor has the same lengths and angles as the tall matrix, and is all that the rest needs.
    columns = np.empty((0, moves.shape[1]))
    for start in range(0, len(moves), AT_A_TIME):
        rows = moves[start : start + AT_A_TIME].transpose(0, 2, 1).reshape(-1, moves.shape[1])
        columns = np.asarray(np.linalg.qr(np.vstack([columns, rows]), "r"))
    if selection is Selection.QR:
        markers = linalg.qr(columns, mode="r", pivoting=True)[1][:count]
    else:
        markers = _forward(columns, count)
    weights, _residuals, _rank, values = np.linalg.lstsq(columns[:, markers], columns)
    smallest = float(values[-1]) if len(values) == count else 0.0
    return Regions(markers, weights, smallest, float(np.linalg.norm(columns[:, markers] @ weights - columns)))


def _forward(columns: Array, count: int) -> Array:
    """Choose markers one by one. After each, swap any chosen marker for a better one until none improves."""
    chosen: list[int] = []
    while len(chosen) < count:
        chosen.append(int(_gains(columns, chosen).argmax()))
        replaced = True
        while replaced:
            replaced = False
            for place, marker in enumerate(chosen):
                gains = _gains(columns, chosen[:place] + chosen[place + 1 :])
                if gains.max() > gains[marker] + 1e-12 * np.sum(columns**2):
                    chosen[place] = int(gains.argmax())
                    replaced = True
    return np.array(chosen)


def _gains(columns: Array, chosen: list[int]) -> Array:
    """Return how much of the squared residual each further marker (m,) would remove. Those already chosen get -1."""
    basis = linalg.orth(columns[:, chosen]) if chosen else columns[:, :0]
    residual = columns - basis @ (basis.T @ columns)
    products = residual.T @ residual
    gains = np.sum(products**2, axis=0) / (np.diag(products) + 1e-14 * np.sum(columns**2) + 1e-300)
    gains[chosen] = -1
    return np.asarray(gains)
