"""`mimique drive`, `retarget` and `regions` write and print what the library makes of marker files."""

from pathlib import Path

import trimesh

import mimique
from assets.text import _
from biomech.errors import InputError
from biomech.formats.marker_files import write_markers
from biomech.formats.meshes import MESH_UNITS_MM, write_mesh
from biomech.formats.whole_files import keep_inputs
from game.cli.output import TERMINAL, note, print_json, print_table, with_progress


def drive_mesh(mesh: Path, path: Path, out: Path, frame: int | None, rest: range | None, method: str) -> None:
    """Write every frame into the folder `out`, or one frame if `out` is a mesh file or a `frame` is named."""
    keep_inputs(out, mesh, path)
    driven = mimique.drive(mesh, path, rest=rest, method=method, listener=TERMINAL)
    to_one_file = out.suffix.lower() in MESH_UNITS_MM
    if frame is None:
        frames = [driven.peak_frame] if to_one_file else driven.whole_frames
    elif frame in driven.whole_frames:
        frames = [frame]
    else:
        raise InputError(_("{path} has no frame {frame} with all its markers.").format(path=path, frame=frame))
    for number in with_progress(frames, _("Driving"), len(frames)):
        moved = trimesh.Trimesh(driven[number], driven.triangles, process=False)
        write_mesh(out if to_one_file else out / f"{number:05}{mesh.suffix}", {"face": moved})
    note(_("Frames written to {path}: {count}.").format(path=out, count=len(frames)))


def retarget_file(source_path: Path, labels_path: Path, out: Path, method: str) -> None:
    """Carry the source's performance over to the face of the labels, and write the markers to `out`."""
    keep_inputs(out, source_path, labels_path)
    target = mimique.retarget(source_path, labels_path, method=method, listener=TERMINAL)
    write_markers(out, target)
    note(_("Frames written to {path}: {count}.").format(path=out, count=target.whole.sum()))


def find_in_file(
    path: Path, count: int, method: str, rest: range | None, steady: bool, out: Path | None, as_json: bool
) -> None:
    """Print the `count` most independent markers. `out` gets all the markers, as the chosen ones alone move them."""
    keep_inputs(out, path)
    report = mimique.regions(path, count, method=method, rest=rest, steady=steady, listener=TERMINAL)
    if out:
        write_markers(out, report.details)
    if as_json:
        print_json(report)
        return
    figures = {name: value for name, value in report.items() if name != "weights"}
    print_table((_("Figure"), ""), (figures | {"markers": ", ".join(report["markers"])}).items())
