"""Read marker files (TRC, C3D, and CSV with NAME_x, NAME_y and NAME_z columns), and write them as CSV."""

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.number_tables import MOST_BYTES, at_line, number_at, read_table, read_text
from biomech.formats.whole_files import read_bytes, write_whole
from biomech.markers import Markers

MOST_MARKERS = 1000
_LEAP = 3.0  # a zero further from a marker's track than this many of its quick steps is a gap, not a real place
COLUMN = re.compile(r"(.+?)[_. :]([xyz])(?: ?[(\[]\w+[)\]])?", re.IGNORECASE)


def read_markers(path: Path) -> Markers:
    """Read a marker file in the format that its suffix names. Raises InputError with the line and the cause."""
    read = {".c3d": _c3d, ".trc": _trc}.get(path.suffix.lower(), _csv)
    markers = read(path)
    if len(markers.names) > MOST_MARKERS:
        raise InputError(
            _("{path} has more than {most} markers. Keep those of the face.").format(path=path, most=MOST_MARKERS)
        )
    markers = _with_zeros_as_gaps(markers)
    if not np.isfinite(markers.places).all(axis=2).any():
        raise InputError(_("No marker was ever seen in {path}. Export it again.").format(path=path))
    return markers


def write_markers(path: Path, markers: Markers) -> None:
    """Write markers as CSV, with empty cells for their gaps."""
    frames = np.arange(len(markers.places)) if markers.frames is None else markers.frames
    leading = {"frame": frames} | ({} if markers.times_s is None else {"time_s": markers.times_s})
    names = (f"{name}_{axis}".replace('"', '""') for name in markers.names for axis in "xyz")
    header = ",".join([*leading, *(f'"{name}"' if re.search('[,"]', name) else name for name in names)])
    rows = np.column_stack([*leading.values(), markers.places.reshape(len(frames), -1)])
    text = io.StringIO()
    np.savetxt(text, rows, "%.8g", ",")
    write_whole(path, f"{header}\n{text.getvalue().replace('nan', '')}".encode())


def _with_zeros_as_gaps(markers: Markers) -> Markers:
    """Turn places of 0, 0, 0 into gaps, since many capture programs write a hidden marker that way.

    A marker that really passes through the origin is kept.
    """
    places = markers.places.copy()
    zeroed = []
    at_origin = (places == 0).all(axis=2)
    seen = np.isfinite(places).all(axis=2) & ~at_origin
    if not (seen.any() and at_origin.any()):
        return markers
    origin_outside_face = bool(np.any((places[seen].min(axis=0) > 0) | (places[seen].max(axis=0) < 0)))
    for marker in np.flatnonzero(at_origin.any(axis=0)):
        zero_rows, seen_rows = np.flatnonzero(at_origin[:, marker]), np.flatnonzero(seen[:, marker])
        track = places[seen_rows, marker]
        if len(track) > 1:
            quick_step = np.percentile(np.linalg.norm(np.diff(track, axis=0), axis=1), 95)
            distances = np.interp(zero_rows, seen_rows, np.linalg.norm(track, axis=1))
            hidden_rows = zero_rows[distances > _LEAP * quick_step]
        else:
            hidden_rows = zero_rows if origin_outside_face else zero_rows[:0]
        if hidden_rows.size:
            places[hidden_rows, marker] = np.nan
            zeroed.append(markers.names[marker])
    return replace(markers, places=places, zeroed=tuple(zeroed))


def _csv(path: Path) -> Markers:
    """Read markers from a table with NAME_x, NAME_y and NAME_z columns."""

    def is_header(cells: Sequence[str]) -> bool:
        return sum(bool(COLUMN.fullmatch(cell)) for cell in cells) >= 2

    table = read_table(path, is_header, _("No header with columns such as NAME_x, NAME_y and NAME_z was found."))
    columns: dict[str, dict[str, int]] = {}
    for index, cell in enumerate(table.header):
        if found := COLUMN.fullmatch(cell):
            axes = columns.setdefault(found[1], {})
            axis = found[2].lower()
            if axis in axes:
                raise at_line(path, table.header_line, _("Two columns are called “{name}”.").format(name=cell))
            axes[axis] = index
    for name, axes in columns.items():
        for axis in sorted(set("xyz") - axes.keys()):
            raise at_line(path, table.header_line, _("The column {name} is missing.").format(name=f"{name}_{axis}"))

    def optional(*names: str) -> Array | None:
        found = [index for index, cell in enumerate(table.header) if cell.lower() in names]
        return table.numbers(found[:1])[:, 0] if found else None

    places = table.numbers([axes[axis] for axes in columns.values() for axis in "xyz"])
    return Markers(
        tuple(columns), places.reshape(len(places), -1, 3), optional("frame", "frame#"), optional("time_s", "time")
    )


def _trc(path: Path) -> Markers:
    """Read markers from a TRC file."""
    lines = read_text(path).split("\n")
    start = next((index for index, line in enumerate(lines[:20]) if line.strip().lower().startswith("frame#")), None)
    if start is None:
        raise at_line(path, 4, _("The row that starts with Frame# and names the markers is missing."))
    separator = "\t" if "\t" in lines[start] else None
    names = tuple(filter(None, map(str.strip, lines[start].split(separator)[2:])))
    rows = []
    width = 2 + 3 * len(names)
    for number, line in enumerate(lines[start + 2 :], start + 3):
        if line.strip():
            cells = line.split(separator)
            # Markers that are missing at the end of a row may be left off, but only whole.
            filled = max(index for index, cell in enumerate(cells, 1) if cell.strip())
            if filled > width or filled % 3 != 2:
                message = _("It has {count} cells, and the header has {wanted}.")
                raise at_line(path, number, message.format(count=filled, wanted=width))
            rows.append([number_at(path, number, cell) for cell in (cells + [""] * width)[:width]])
    if not (rows and names):
        raise at_line(path, start + 1, _("No row follows the header."))
    values = np.array(rows)
    return Markers(names, values[:, 2:].reshape(len(rows), -1, 3), values[:, 0], values[:, 1])


def _c3d(path: Path) -> Markers:
    """Read markers from a C3D file."""
    import c3d

    content = read_bytes(path, MOST_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = c3d.Reader(io.BytesIO(content))
            points = np.array([points[:, :4] for _number, points, _analog in reader.read_frames()], float)
            names = [name.strip() for name in reader.point_labels][: points.shape[1]]
            rate = float(reader.point_rate)
            whole = len(points) == reader.frame_count and len(names) == points.shape[1] and rate > 0
    except Exception:  # the parser raises many kinds of error for a damaged file
        whole = False
    if not whole:
        raise InputError(_("{path} is not a whole C3D file. Export it again.").format(path=path))
    places = np.where(points[..., 3:] < 0, np.nan, points[..., :3])  # a negative residual marks a gap
    return Markers(tuple(names), places, None, np.arange(len(points)) / rate)
