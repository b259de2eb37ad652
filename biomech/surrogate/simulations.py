"""Run many simulations in parallel, and keep each on disk so that a training can be resumed."""

import hashlib
import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.versioned_npz import packed, unpacked
from biomech.formats.whole_files import write_whole
from biomech.surrogate.face import LOAD_STEPS, template_face
from biomech.surrogate.solver import NotConvergedError
from biomech.surrogate.tissue import SKIN

FORMAT_VERSION = 1


def simulate_all(
    runs: Array, coarseness: float = 1.0, folder: Path | None = None, jobs: int | None = None
) -> Iterator[Array | None]:
    """Simulate each run (muscles, 2), and yield the skin's moves (steps, n, 3) in the order of the runs.

    A run that did not converge yields None. Results are kept in `folder`, if one is given, and reused from there.
    """
    work = partial(_simulated, coarseness, folder, fingerprint(coarseness))
    jobs = jobs or os.cpu_count() or 1
    if jobs == 1:
        yield from map(work, runs)
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        yield from pool.map(work, runs)
    finally:
        pool.shutdown(cancel_futures=True)


def fingerprint(coarseness: float) -> Array:
    """Summarise the forces in one strained state, which any change to the mesh, material or muscles would alter."""
    face = template_face(coarseness)
    face.activate(np.full_like(face.activations, 0.5))
    energy, forces = face.solver.energy(face.rest_mm * (1.01, 0.97, 1.0))
    return np.array([len(forces), energy, np.abs(forces).sum()])


def _simulated(coarseness: float, folder: Path | None, model: Array, activations: Array) -> Array | None:
    """Return one run's moves of the skin, from `folder` if they were stored with the same fingerprint `model`."""
    from threadpoolctl import threadpool_limits  # importing it sets an environment variable

    path = folder and folder / f"{hashlib.sha256(activations.round(6).tobytes()).hexdigest()[:20]}.npz"
    if path and path.exists():
        with suppress(InputError), unpacked(path.read_bytes(), FORMAT_VERSION, path, "") as file:
            if np.allclose(file["model"], model, rtol=1e-6):
                return np.asarray(file["moves_mm"], float)
    try:
        with threadpool_limits(1):
            moves_mm = template_face(coarseness).simulate(activations, LOAD_STEPS)[:, SKIN].astype(np.float32)
    except NotConvergedError:
        return None
    if path:
        write_whole(path, packed(FORMAT_VERSION, model=model, moves_mm=moves_mm))
    return moves_mm.astype(float)
