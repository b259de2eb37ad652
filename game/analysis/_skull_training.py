"""Learn a skull model from a folder of scans, and cross-validate it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.geometry.closest_points import nearest_on
from biomech.skull import validation
from biomech.skull.generic import generic_skull
from biomech.skull.prediction import deformed_skull
from biomech.skull.rays import bone_rays
from biomech.skull.regression import SkullModel, Subject, fit
from biomech.skull.scans import BONE_LABELS, find_scans, subject_of
from game.analysis._listener import Listener
from game.analysis._report import Report, report_of

LEAST_SUBJECTS = 3


def train_skull_model(folder: Path, bone_labels: Sequence[int] | None, listener: Listener) -> Report[SkullModel]:
    """Fit a model to the usable scans. The report says which those were, and how far off the model is."""
    scans = find_scans(folder)
    subjects: list[Subject] = []
    left_out: dict[str, str] = {}
    for scan in listener.progress(scans, _("Sampling the scans"), len(scans)):
        try:
            subjects.append(subject_of(scan.name, *scan.solids(bone_labels or BONE_LABELS)))
        except InputError as error:
            left_out[scan.name] = str(error)
            listener.warn(_("{name} is left out. {reason}").format(name=scan.name, reason=error))
    if len(subjects) < LEAST_SUBJECTS:
        message = _("{path} holds {count} usable scans, and {least} are needed. The model in use is kept. See --help.")
        raise InputError(message.format(path=folder, count=len(subjects), least=LEAST_SUBJECTS))
    errors = _cross_validate(subjects, listener)
    tuning = validation.tune(subjects)
    components = tuning.components(tuning.best)
    measured_rays = np.mean([np.isfinite(subject.thickness_mm).sum() for subject in subjects])
    values = {
        "subjects": len(subjects),
        "left_out": left_out,
        "configuration": tuning.best,
        "components": components,
        "rays_measured_fraction": round(float(measured_rays / bone_rays().on_bone.sum()), 3),
        "error_mm": errors,
    }
    return report_of(values, fit(subjects, tuning.best, components))


def _cross_validate(subjects: Sequence[Subject], listener: Listener) -> dict[str, dict[str, float | None]]:
    """Return each configuration's error in millimetres by region, on subjects that were held out of its training."""
    errors: dict[str, list[Array]] = defaultdict(list)
    folds = list(validation.folds(subjects, validation.MOST_OUTER_FOLDS))
    for training, held_out in listener.progress(folds, _("Cross-validating"), len(folds)):
        for subject, predicted in zip(held_out, validation.predictions(training, held_out), strict=True):
            for name, thickness_mm in predicted.items():
                errors[name].append(np.abs(thickness_mm - subject.thickness_mm))
            for name in (validation.TUNED, validation.BASELINE):
                errors[f"{name}_mesh"].append(_from_mesh(subject, predicted[name]))
    return {name: validation.by_region(np.array(rows)) for name, rows in errors.items()}


def _from_mesh(subject: Subject, thickness_mm: Array) -> Array:
    """Return how far the true bone on each ray lies from the skull mesh that `thickness_mm` gives.

    The distances are in millimetres, and NaN on a ray where the bone was not measured.
    """
    head = subject.head
    measured = np.isfinite(subject.thickness_mm)
    bone = head.placement.centre_mm + (head.radii_mm - subject.thickness_mm)[:, None] * head.placement.directions
    distances = np.full(len(measured), np.nan)
    distances[measured] = nearest_on(deformed_skull(head, thickness_mm), generic_skull().triangles, bone[measured])[0]
    return distances
