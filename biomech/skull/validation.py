"""Tune the regression, and measure it on subjects whom neither the tuning nor the fit has seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array
from biomech.skull.rays import Region, bone_rays
from biomech.skull.regression import MOST_COMPONENTS, Configuration, Subject, fit

INNER_FOLDS, MOST_OUTER_FOLDS = 6, 30  # with more subjects than that, several are left out at a time
TUNED, BASELINE = "tuned", "mean_thickness"


@dataclass(frozen=True)
class Tuning:
    """`Tuning` holds the cross-validated error of each configuration and number of components."""

    errors_mm: dict[Configuration, Array]  # by the number of components, from 0

    def components(self, configuration: Configuration) -> int:
        """Return the number of components that gave this configuration its least error."""
        return int(self.errors_mm[configuration].argmin())

    @property
    def best(self) -> Configuration:
        """Return the configuration with the least error."""
        return min(self.errors_mm, key=lambda configuration: self.errors_mm[configuration].min())


def tune(subjects: Sequence[Subject]) -> Tuning:
    """Cross-validate every configuration with every number of components."""
    most = max(min(MOST_COMPONENTS, len(subjects) // 2 - 1), 0)
    errors = {}
    for configuration in Configuration:
        rows = []
        for training, held_out in folds(subjects, INNER_FOLDS):
            model = fit(training, configuration, most)
            for subject in held_out:
                predicted = (model.thickness_mm(subject.head, count) for count in range(most + 1))
                rows.append([np.nanmean(np.abs(thickness - subject.thickness_mm)) for thickness in predicted])
        errors[configuration] = np.mean(rows, axis=0)
    return Tuning(errors)


def folds(subjects: Sequence[Subject], most: int) -> Iterator[tuple[list[Subject], list[Subject]]]:
    """Yield the training and the held-out subjects of each fold, of which there are at most `most`."""
    count = min(most, len(subjects))
    for fold in range(count):
        training = [subject for index, subject in enumerate(subjects) if index % count != fold]
        yield training, list(subjects[fold::count])


def predictions(training: Sequence[Subject], held_out: Sequence[Subject]) -> list[dict[str, Array]]:
    """Predict each held-out subject's thickness by every configuration, by the best one, and by the baseline."""
    tuning = tune(training)
    models = {
        configuration: fit(training, configuration, tuning.components(configuration)) for configuration in Configuration
    }
    return [
        {
            TUNED: models[tuning.best].thickness_mm(subject.head),
            **{str(configuration): model.thickness_mm(subject.head) for configuration, model in models.items()},
            BASELINE: models[tuning.best].thickness_mm(subject.head, 0),
        }
        for subject in held_out
    ]


def by_region(errors_mm: Array) -> dict[str, float | None]:
    """Average errors (subjects, rays) over each region's rays, and then over the subjects.

    An error is NaN where nothing was measured, and a region with no measurement gets None.
    """
    regions = {"all": np.ones(errors_mm.shape[1], bool)}
    regions |= {str(region): bone_rays().regions == region for region in Region}
    means = {}
    for name, rays in regions.items():
        rows = [np.nanmean(row) for row in errors_mm[:, rays] if np.isfinite(row).any()]
        means[name] = round(float(np.mean(rows)), 2) if rows else None
    return means
