"""Retarget a whole performance to another face, given a few frames of that face's own.

"The paper" is Zhang, Li and Liang (2018).
"""

import numpy as np
from scipy import sparse
from scipy.interpolate import RBFInterpolator

from biomech.animation.local_tangents import Labelled, Method, alignment, laplacian
from biomech.arrays import Array, checked

WINDOW = 9  # frames in a neighbourhood
CURVE = 2  # the dimension of the tangent space; a point that follows two muscles at once moves in a plane
AT_A_TIME = 60_000  # about this many coordinates share one sparse system, in which the points stay independent
LOOSE = 1e-4  # a pull toward not moving, which decides what the labels leave open


def retarget(source: Array, frames: Array, labels: Array, method: Method = Method.TANGENT) -> Array:
    """Return the target's performance (t, m, 3), from the source's and the target's `labels` (k, m, 3) at `frames`.

    As in the paper, each point is retargeted by itself.
    """
    source = checked("source", source, None, None, 3)
    labels = checked("labels", labels, len(frames), source.shape[1], 3)
    count = len(source)
    size = min(WINDOW, len(source))
    if method is Method.RBF:
        return np.stack(
            [_by_rbf(source[:, point], frames, labels[:, point]) for point in range(source.shape[1])], axis=1
        )
    selection = sparse.csr_array((np.ones(len(frames)), (np.arange(len(frames)), frames)), (len(frames), count))
    chain = sparse.csr_array(sparse.eye_array(count, k=1) + sparse.eye_array(count, k=-1))
    if method is Method.LAPLACIAN:
        label_offsets = (labels - source[frames]).reshape(len(frames), -1)
        offsets = Labelled(laplacian(chain).T @ laplacian(chain), selection).solve(label_offsets)
        return np.asarray(source + offsets.reshape(source.shape))
    windows = np.arange(count - size + 1)[:, None] + np.arange(size)
    steps = sparse.diags_array(chain.sum(axis=1)) - chain
    targets = []
    for points in np.array_split(np.arange(source.shape[1]), min(source.size // AT_A_TIME + 1, source.shape[1])):
        paths = source[:, points].transpose(1, 0, 2).reshape(-1, 3)
        known = labels[:, points].transpose(1, 0, 2).reshape(-1, 3)
        each_point = sparse.eye_array(len(points))
        starts = count * np.arange(len(points))[:, None, None]
        neighbourhoods = (starts + windows).reshape(-1, size)
        energy = alignment(paths, [neighbourhoods], CURVE) + LOOSE * sparse.kron(each_point, steps)
        solved = Labelled(energy, sparse.kron(each_point, selection, "csr")).solve(known)
        targets.append(solved.reshape(len(points), count, 3))
    return np.concatenate(targets).transpose(1, 0, 2)


def evenly_spread(frames: int, count: int) -> Array:
    """Return the indices of up to `count` frames, spread evenly from the first to the last."""
    return np.unique(np.linspace(0, frames - 1, count).round().astype(int))


def _by_rbf(path: Array, frames: Array, labels: Array) -> Array:
    """Retarget one point's path (t, 3) with radial basis functions through its labelled frames."""
    smoothing = 1e-6 * (np.ptp(path) + 1e-6)
    return np.asarray(RBFInterpolator(path[frames], labels, kernel="linear", smoothing=smoothing)(path))
