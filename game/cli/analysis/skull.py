"""`mimique skull` writes the skull inside a head mesh, or a model that was learned from scans."""

from collections.abc import Sequence
from pathlib import Path

import mimique
from assets.text import _
from biomech.formats.meshes import mesh_unit_mm, write_mesh
from biomech.formats.whole_files import keep_inputs, write_whole
from biomech.skull import validation
from biomech.skull.regression import load_model
from engine.render.export import skull_parts
from game.analysis._skull_training import train_skull_model
from game.cli.output import TERMINAL, note, print_json, print_table
from game.clinic.storage.skull_model import clinic_skull_model, own_skull_model_path


def predict_file(head_mesh: Path, out: Path, model: Path | None) -> None:
    """Estimate the skull inside a head mesh, and write it to the mesh file `out`."""
    mesh_unit_mm(out)  # an unknown format is refused before the long work
    keep_inputs(out, head_mesh)
    skull_model = load_model(model) if model else clinic_skull_model()
    write_mesh(out, skull_parts(mimique.predict_skull(head_mesh, skull_model=skull_model)))
    message = _("Wrote {path}. It is an estimate, learned from {count} people.")
    note(message.format(path=out, count=skull_model.subjects))


def train_on(folder: Path, out: Path | None, bone_labels: Sequence[int] | None, as_json: bool) -> None:
    """Learn a skull model from the scans in `folder`, save it, and print its cross-validated errors."""
    trained = train_skull_model(folder, bone_labels, TERMINAL)
    out = out or own_skull_model_path()
    write_whole(out, trained.details.encoded())
    report = {"model": str(out), **trained}
    errors = trained["error_mm"]
    if as_json:
        print_json(report)
        return
    print_table(
        (_("Mean error, mm"), *errors[validation.TUNED]), ([name, *row.values()] for name, row in errors.items())
    )
    print(_("{subjects} subjects, {configuration} with {components} components: {model}").format(**report))
