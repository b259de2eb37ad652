"""Predict the thickness of a head's soft tissue along each ray from its surface, by partial least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import Path

import numpy as np

from assets import FOLDER
from assets.text import _
from biomech.arrays import Array
from biomech.formats.versioned_npz import MOST_BYTES, packed, unpacked
from biomech.formats.whole_files import read_bytes
from biomech.skull.rays import COUNT, bone_rays, skin_rays
from biomech.skull.registration import SampledHead

FORMAT_VERSION = 1
SHIPPED = FOLDER / "fitted" / "skull.npz"
MOST_COMPONENTS = 20
PRIOR_SUBJECTS = 1.0  # the literature's depth counts as this many subjects in each ray's mean
THINNEST_MM = 2.0


class Configuration(StrEnum):
    """`Configuration` names what the thickness is predicted from."""

    POINTS = "points"
    POINTS_VOLUME = "points_volume"
    DISTANCES = "distances"
    DISTANCES_VOLUME = "distances_volume"

    def predictors(self, head: SampledHead) -> Array:
        """Return the regression's inputs for a head: its skin's points or distances, and its volume if that is used."""
        on_head = skin_rays().on_head
        placement = head.placement
        radii = head.radii_mm[on_head]
        if self in (Configuration.POINTS, Configuration.POINTS_VOLUME):
            values = (radii[:, None] * (placement.directions @ placement.rotation)[on_head]).ravel()
        else:
            values = radii
        volume_cm3 = 4 * np.pi / 3 * np.sum(radii**3) / COUNT / 1000
        with_volume = self in (Configuration.POINTS_VOLUME, Configuration.DISTANCES_VOLUME)
        return np.append(values, volume_cm3) if with_volume else np.asarray(values)


@dataclass(frozen=True)
class Subject:
    """`Subject` holds one scanned person's head and measured soft-tissue thickness, for training."""

    name: str
    head: SampledHead
    thickness_mm: Array  # (rays,), NaN where it was not measured


@dataclass(frozen=True)
class SkullModel:
    """`SkullModel` holds a fitted regression from a head's surface to its soft-tissue thickness."""

    configuration: Configuration
    mean_predictors: Array  # (p,)
    mean_thickness_mm: Array  # (rays,)
    rotations: Array  # (p, k)
    loadings: Array  # (k, rays)
    score_limits: Array  # (k,); scores are clipped to these, so as not to extrapolate far from the training heads
    subjects: int

    def thickness_mm(self, head: SampledHead, components: int | None = None) -> Array:
        """Predict the thickness along each ray (rays,).

        With 0 components it is the mean, and with None all are used.
        """
        scores = (self.configuration.predictors(head) - self.mean_predictors) @ self.rotations
        scores = np.clip(scores, -self.score_limits, self.score_limits)[:components]
        return np.asarray(np.maximum(self.mean_thickness_mm + scores @ self.loadings[:components], THINNEST_MM))

    def encoded(self) -> bytes:
        """Return the contents of the file that `load_model` reads."""
        arrays = {name: np.asarray(value, np.float32) for name, value in vars(self).items() if name != "configuration"}
        return packed(FORMAT_VERSION, configuration=str(self.configuration), **arrays)


@cache
def shipped_model() -> SkullModel:
    return load_model(SHIPPED)


def load_model(path: Path) -> SkullModel:
    """Read a model from a file. Raises InputError if it is no skull model."""
    damaged = _("{path} is no skull model. Make one with `mimique skull train`.").format(path=path)
    with unpacked(read_bytes(path, MOST_BYTES), FORMAT_VERSION, path, damaged) as file:
        names = ("mean_predictors", "mean_thickness_mm", "rotations", "loadings", "score_limits")
        predictors, thickness, rotations, loadings, limits = (file[name].astype(float) for name in names)
        configuration = Configuration(str(file["configuration"]))
        return SkullModel(configuration, predictors, thickness, rotations, loadings, limits, int(file["subjects"]))


def fit(subjects: Sequence[Subject], configuration: Configuration, components: int) -> SkullModel:
    """Fit the regression to the subjects, with at most this many components.

    A ray that a subject lacks counts as average there, so it pulls the regression nowhere.
    """
    from sklearn.cross_decomposition import PLSRegression  # slow to import, and only training needs it

    predictors = np.array([configuration.predictors(subject.head) for subject in subjects])
    thickness = np.array([subject.thickness_mm for subject in subjects])
    measured = np.isfinite(thickness).sum(axis=0)
    mean = (np.nansum(thickness, axis=0) + PRIOR_SUBJECTS * bone_rays().thickness_mm) / (measured + PRIOR_SUBJECTS)
    x = predictors - predictors.mean(axis=0)
    y = np.nan_to_num(thickness - mean)
    # Both lie in a space no larger than the number of subjects, in which PLS gives the same answer far sooner.
    x_axes, y_axes = _row_space(x), _row_space(y)
    components = min(components, len(x_axes), len(y_axes))
    rotations, loadings = np.zeros((x.shape[1], 0)), np.zeros((0, COUNT))
    if components:
        pls = PLSRegression(components, scale=False, max_iter=5000, tol=1e-5).fit(x @ x_axes.T, y @ y_axes.T)
        rotations, loadings = x_axes.T @ pls.x_rotations_, pls.y_loadings_.T @ y_axes
    limits = 1.25 * np.abs(x @ rotations).max(axis=0)
    return SkullModel(configuration, predictors.mean(axis=0), mean, rotations, loadings, limits, len(subjects))


def _row_space(rows: Array) -> Array:
    """Return orthonormal axes (r, d) that span the rows (n, d)."""
    values, vectors = np.linalg.eigh(rows @ rows.T)
    kept = values > 1e-9 * max(values.max(), 1.0)
    return np.asarray((vectors[:, kept] / np.sqrt(values[kept])).T @ rows)
