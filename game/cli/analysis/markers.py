"""The work of `mimique drive`, `retarget`, `regions` and `animation-accuracy`."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TypeVar

import numpy as np
import trimesh

from assets.text import _
from biomech.animation.driving import Driver
from biomech.animation.local_tangents import Method
from biomech.animation.regions import Selection, find_regions
from biomech.animation.retargeting import retarget
from biomech.arrays import Array
from biomech.errors import InputError, unknown_name
from biomech.formats.marker_files import read_markers, write_markers
from biomech.formats.meshes import MESH_UNITS_MM, read_mesh, write_mesh
from biomech.geometry.closest_points import nearest_on
from biomech.markers import Markers
from biomech.measures import landmarks as lm
from engine.sources.recording import SUFFIX, RecordingSource
from game.cli.output import keep_inputs, note, print_json, print_table, with_progress
from game.research.accuracy import animation_methods

E = TypeVar("E", bound=StrEnum)
OFF_THE_MESH = 0.06  # of the mesh's size; markers that lie further off are in another frame or unit


def drive_mesh(mesh: Path, path: Path, out: Path, frame: int | None, rest: range | None, method: str) -> None:
    keep_inputs(out, mesh, path)
    (points, triangles), markers = read_mesh(mesh), _usable(path)
    merged, owners = np.unique(points.round(5), axis=0, return_inverse=True)  # an STL file shares no points
    resting = markers.rest(rest)
    distances, pins = nearest_on(merged, owners[triangles], resting)
    if np.median(distances) > OFF_THE_MESH * np.ptp(points, axis=0).max() or np.ptp(resting, axis=0).max() > 2 * np.ptp(
        points
    ):
        message = _("At rest the markers lie {distance:.3g} from the mesh. Give both in the same frame and unit.")
        raise InputError(message.format(distance=np.median(distances)))
    driver, moves = Driver(merged, owners[triangles], pins, _one_of(Method, method)), markers.places - resting
    rows, single = np.flatnonzero(markers.whole).tolist(), out.suffix.lower() in MESH_UNITS_MM
    if frame is not None and frame not in rows:
        raise InputError(_("{path} has no frame {frame} with all its markers.").format(path=path, frame=frame))
    if single or frame is not None:
        rows = [max(rows, key=lambda row: np.sum(moves[row] ** 2)) if frame is None else frame]
    for row in with_progress(rows, _("Driving"), len(rows)):
        moved = trimesh.Trimesh(points + driver.moves(moves[row])[owners], triangles, process=False)
        write_mesh(out if single else out / f"{row:05}{mesh.suffix}", {"face": moved})
    note(_("Frames written to {path}: {count}.").format(path=out, count=len(rows)))


def retarget_file(source_path: Path, labels_path: Path, out: Path, method: str) -> None:
    keep_inputs(out, source_path, labels_path)
    source, labels = _usable(source_path), _read(labels_path)
    names = [name for name in source.names if name in labels.names]
    if not names:
        raise InputError(_("The two files have no marker's name in common."))
    places, known = (each.places[:, [each.names.index(name) for name in names]] for each in (source, labels))
    numbers = np.arange(len(places)) if source.frames is None else source.frames
    if labels.frames is None and len(known) != len(places):
        raise InputError(_("{path} needs a frame column, or as many rows as the source.").format(path=labels_path))
    given, seen = np.isfinite(known).all(axis=(1, 2)), np.flatnonzero(source.whole)
    rows = dict(zip(numbers[seen].tolist(), range(len(seen)), strict=True))
    wanted = (numbers if labels.frames is None else labels.frames)[given].tolist()
    for frame in sorted(set(wanted) - rows.keys()):
        raise InputError(
            _("{path} has no frame {frame} with all its markers.").format(path=source_path, frame=f"{frame:g}")
        )
    if len(set(wanted)) < 2:
        raise InputError(_("{path} needs at least two frames with all their markers.").format(path=labels_path))
    target = np.full_like(places, np.nan)
    target[seen] = retarget(
        places[seen], np.array([rows[frame] for frame in wanted]), known[given], _one_of(Method, method)
    )
    write_markers(out, replace(source, names=tuple(names), places=target))
    note(_("Frames written to {path}: {count}.").format(path=out, count=len(seen)))


def find_in_file(
    path: Path, count: int, method: str, rest: range | None, steady: bool, out: Path | None, as_json: bool
) -> None:
    keep_inputs(out, path)
    markers, moved = _usable(path).steadied(rest) if steady else (_usable(path), False)
    if count > len(markers.names):
        raise InputError(
            _("--count is {count}, and {path} has {most} usable markers.").format(
                count=count, path=path, most=len(markers.names)
            )
        )
    moves = markers.places - (resting := markers.rest(rest))
    if not np.nanmax(np.abs(moves)):
        raise InputError(_("Nothing moves in {path}.").format(path=path))
    regions = find_regions(moves[markers.whole], count, _one_of(Selection, method))
    names = [markers.names[index] for index in regions.markers]
    if out:
        write_markers(out, replace(markers, places=resting + regions.animated(moves[:, regions.markers])))
    figures = {"smallest_singular_value": regions.smallest_singular_value, "residual": regions.residual}
    figures |= {"frames": int(markers.whole.sum()), "head_motion_removed": moved}
    if as_json:
        weights = {
            name: dict(zip(markers.names, row.round(4).tolist(), strict=True))
            for name, row in zip(names, regions.weights, strict=True)
        }
        print_json({"markers": names, **figures, "weights": weights})
    else:
        print_table((_("Figure"), ""), [("markers", ", ".join(names)), *figures.items()])


def compare_methods(paths: Sequence[Path], as_json: bool) -> None:
    captures = {path.name: _usable(path).steadied()[0] for path in paths}
    note(_("Driving"))
    expressions = animation_methods.template_expressions()
    sets = {"template": expressions, "simulated": animation_methods.simulated_expressions()}
    driving = {name: animation_methods.driving_errors(each) for name, each in sets.items()}
    performances = {
        "template": list(animation_methods.template_performances(expressions, animation_methods.EXPRESSIONS)),
        "captured": [
            pair
            for each in captures.values()
            for pair in animation_methods.captured_performances(each.places[each.whole], each.names)
        ],
    }
    cases = [(name, labels) for name, some in performances.items() if some for labels in animation_methods.LABELS]
    retargeting = {
        f"{name}, {labels}": animation_methods.retargeting_errors(performances[name], labels)
        for name, labels in with_progress(cases, _("Retargeting"), len(cases))
    }
    regions = {
        f"{name}, {selection}": animation_methods.selection_figures(each.places[each.whole] - each.rest(), selection)
        for name, each in captures.items()
        for selection in Selection
    }
    tables = {"driving_rms_mm": driving, "retargeting_rms": retargeting, "regions": regions}
    if as_json:
        print_json(tables)
        return
    for title, table in tables.items():
        if table:
            print_table(
                (title, *next(iter(table.values()))),
                ((name, *(f"{each:.3g}" for each in row.values())) for name, row in table.items()),
            )


def _read(path: Path) -> Markers:
    if path.suffix.lower() != SUFFIX:
        markers = read_markers(path)
        if markers.zeroed:
            message = _("In {path}, 0, 0, 0 is taken as a gap in these markers: {names}.")
            note(message.format(path=path, names=", ".join(markers.zeroed)))
        return markers
    recording = RecordingSource.of_file(path).recording
    times_s, moves_mm = recording.seen()
    places: Array = recording.rest.shape_mm[: lm.SKIN_COUNT] + moves_mm
    return Markers(tuple(f"landmark{index}" for index in range(lm.SKIN_COUNT)), places, None, times_s)


def _usable(path: Path) -> Markers:
    whole = _read(path)
    markers = whole.usable()
    if left_out := [name for name in whole.names if name not in markers.names]:
        note(_("These markers are mostly missing, and are left out: {names}.").format(names=", ".join(left_out)))
    if not markers.whole.any():
        raise InputError(_("No frame of {path} has all the markers.").format(path=path))
    return markers


def _one_of(kind: type[E], name: str) -> E:
    if name.lower() not in list(kind):
        raise InputError(unknown_name(_("Unknown method “{name}”."), name, list(kind)))
    return kind(name.lower())
