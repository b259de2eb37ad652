"""The work of `mimique skull`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.meshes import mesh_unit_mm, read_mesh, write_mesh
from biomech.formats.whole_files import write_whole
from biomech.geometry.closest_points import nearest_on
from biomech.skull import validation
from biomech.skull.generic import generic_skull
from biomech.skull.prediction import deformed_skull, predict_skull
from biomech.skull.rays import bone_rays
from biomech.skull.regression import Subject, fit, load_model
from biomech.skull.scans import BONE_LABELS, find_scans, subject_of
from biomech.skull.solids import MeshSolid
from engine.render.export import skull_parts
from game.cli.output import keep_inputs, note, print_json, print_table, with_progress
from game.clinic.storage.skull_model import clinic_skull_model, own_skull_model_path

LEAST_SUBJECTS = 3


def predict_file(head_mesh: Path, out: Path, model: Path | None) -> None:
    mesh_unit_mm(out)
    keep_inputs(out, head_mesh)
    head, skull_model = MeshSolid(*read_mesh(head_mesh)), load_model(model) if model else clinic_skull_model()
    try:
        skull = predict_skull(head, skull_model)
    except InputError as error:
        raise InputError(f"{head_mesh}: {error}") from None
    write_mesh(out, skull_parts(skull))
    note(
        _("Wrote {path}. It is an estimate, learned from {count} people.").format(path=out, count=skull_model.subjects)
    )


def train_on(folder: Path, out: Path | None, bone_labels: Sequence[int] | None, as_json: bool) -> None:
    scans, subjects, left_out = find_scans(folder), [], {}
    for scan in with_progress(scans, _("Sampling the scans"), len(scans)):
        try:
            subjects.append(subject_of(scan.name, *scan.solids(bone_labels or BONE_LABELS)))
        except InputError as error:
            left_out[scan.name] = str(error)
            note(_("{name} is left out. {reason}").format(name=scan.name, reason=error))
    if len(subjects) < LEAST_SUBJECTS:
        message = _("{path} holds {count} usable scans, and {least} are needed. The model in use is kept. See --help.")
        raise InputError(message.format(path=folder, count=len(subjects), least=LEAST_SUBJECTS))
    errors, tuning = _cross_validate(subjects), validation.tune(subjects)
    model = fit(subjects, tuning.best, tuning.components(tuning.best))
    out = out or own_skull_model_path()
    write_whole(out, model.encoded())
    measured = float(np.mean([np.isfinite(each.thickness_mm).sum() for each in subjects]) / bone_rays().on_bone.sum())
    report = {
        "model": str(out),
        "subjects": len(subjects),
        "left_out": left_out,
        "configuration": tuning.best,
        "components": tuning.components(tuning.best),
        "rays_measured_fraction": round(measured, 3),
        "error_mm": errors,
    }
    if as_json:
        print_json(report)
        return
    print_table(
        (_("Mean error, mm"), *errors[validation.TUNED]), ([name, *row.values()] for name, row in errors.items())
    )
    print(_("{subjects} subjects, {configuration} with {components} components: {model}").format(**report))


def _cross_validate(subjects: Sequence[Subject]) -> dict[str, dict[str, float | None]]:
    errors: dict[str, list[Array]] = defaultdict(list)
    folds = list(validation.folds(subjects, validation.MOST_OUTER_FOLDS))
    for training, held_out in with_progress(folds, _("Cross-validating"), len(folds)):
        for subject, predicted in zip(held_out, validation.predictions(training, held_out), strict=True):
            for name, thickness_mm in predicted.items():
                errors[name].append(np.abs(thickness_mm - subject.thickness_mm))
            for name in (validation.TUNED, validation.BASELINE):
                errors[f"{name}_mesh"].append(_from_mesh(subject, predicted[name]))
    return {name: validation.by_region(np.array(rows)) for name, rows in errors.items()}


def _from_mesh(subject: Subject, thickness_mm: Array) -> Array:
    """How far the true bone on each ray lies from the finished skull."""
    head, measured = subject.head, np.isfinite(subject.thickness_mm)
    bone = head.placement.centre_mm + (head.radii_mm - subject.thickness_mm)[:, None] * head.placement.directions
    distances = np.full(len(measured), np.nan)
    distances[measured] = nearest_on(deformed_skull(head, thickness_mm), generic_skull().triangles, bone[measured])[0]
    return distances
